"""Footnote marks, struck-out text and merged cells, in every table that is read."""

import io
from pathlib import Path

import pandas
import pytest
import xlsxwriter
from odf import style, text
from odf.office import Annotation
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableColumn, TableRow
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.formatting.rule import CellIsRule
from openpyxl.styles import Font

import railcst
from railcst import InputError
from railcst.earlier_releases import Rules
from railcst.inputs.accidents.reading import read_accidents
from railcst.inputs.cells.opening import open_sheets
from railcst.inputs.checked import read_checked
from railcst.inputs.figures.reading import read_figures
from railcst.inputs.files import InputFile
from railcst.inputs.log import Log
from railcst.inputs.reference import read_reference
from railcst.inputs.sheets import Dialect
from tests.support.reading import problems, read, spreadsheet
from tests.support.saving import by_openpyxl, read_named
from tests.support.tools import run_tool

TOP = ["state", "year", "accidents"]
VICTIMS = ["state", "year", "category", "name", "employees_killed", "employees_injured"]
STRUCK, RAISED, LOWERED = {"strike": True}, {"vertAlign": "superscript"}, {"vertAlign": "subscript"}
MARK = "has raised or lowered text, such as a footnote mark."


def rich(*runs):
    """Each run is a text, or a text and its font."""
    blocks = (r if isinstance(r, str) else TextBlock(InlineFont(**r[1]), r[0]) for r in runs)
    return CellRichText(*blocks)


def book(grid, merged=(), **fonts):
    def change(workbook):
        for address, font in fonts.items():
            workbook["a"][address].font = Font(**font)
        for cells in merged:
            workbook["a"].merge_cells(cells)

    return by_openpyxl({"a": grid}, change)


def accidents(sheets, dialect, log):
    return [row.accident for row in read_accidents(sheets, range(2004, 2010), dialect, log)]


def outcome(content, reader=read_figures, rules=Rules()):  # noqa: B008
    """What was read, and where each fault lies with its text."""
    log = Log()
    sheets = open_sheets(InputFile(Path("f"), content, rules=rules), Dialect(), log)
    found = reader(sheets, Dialect(), log)
    return found, [f"{fault.place}: {fault.text}" for fault in dict.fromkeys(log.problems)]


def by_row_and_column():
    """XlsxWriter shares its texts, and gives a cell the format of its row or column."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as workbook:
        sheet, plain = workbook.add_worksheet(), workbook.add_format({"bold": True})
        sheet.set_column(3, 3, None, workbook.add_format({"font_script": 1}))
        sheet.set_row(1, None, workbook.add_format({"font_strikeout": True}))
        sheet.write_row(0, 0, [*TOP, "track_km"], plain)
        sheet.write_row(1, 0, ["SE", 2022, 1])
        sheet.write_row(2, 0, ["SE", 2023, 1, 5])
        sheet.write_row(3, 0, ["SE", 2024])
        sheet.write_rich_string(3, 2, "1", workbook.add_format({"font_script": 1}), "2")
    return stream.getvalue()


def conditional(workbook):
    rule = CellIsRule(operator="equal", formula=["1"], font=Font(strike=True))
    workbook["a"].conditional_formatting.add("C2", rule)


MILLIONS = rich("train_km (10", ("6", RAISED), ")")
BOOKS = {
    "faults": book(
        [
            TOP,
            ["SE", 2018, rich("1", ("1", RAISED))],
            ["SE", 2019, rich(("2", STRUCK), "1")],
            ["SE", 2020, rich("1", ("2", LOWERED))],
            ["SE", 2021, 7],
            ["SE", 2022, 7],
            ["SE", 2023, 7],
            [rich("SE", ("a", RAISED)), rich("2024", ("1", RAISED)), 7],
        ],
        **{"C5": STRUCK, "C6": RAISED} | dict.fromkeys(("A7", "B7", "C7"), STRUCK),
    ),
    "harmless": book(
        [
            [rich(("Draft", STRUCK), " Figures", ("1", RAISED))],
            [*TOP[:2], rich("accidents", ("2", RAISED)), MILLIONS, "note", "area"],
            ["SE", 2023, rich("4", (" ", STRUCK), ""), 2, rich(("was 5", STRUCK), " now 4"), 3],
            ["SE", 2024, rich(("3", {"b": True}), ("8", {"strike": False})), None],
            ["EU", 2024, rich("9", ("1", RAISED))],
            [rich(("1", RAISED), " Provisional")],
        ],
        F3=STRUCK,
        D4=STRUCK,
    ),
    "lines": by_row_and_column(),
    "merged": book(
        [VICTIMS, ["BG", 2024, "employees", "One", 4, 1], [None, None, None, "Two", 1]],
        merged=("A2:A3", "B2:B3", "C2:C3", "F2:F3"),
    ),
    "conditional": by_openpyxl({"a": [TOP, ["SE", 2024, 1]]}, conditional),
}
AS_WRITTEN = "as written"  # LibreOffice neither shows nor saves that a whole cell is raised
SAVINGS = [AS_WRITTEN, "xlsx", "ods"]


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """The workbooks as a library wrote them, and as LibreOffice saves them."""
    folder = tmp_path_factory.mktemp("formatted")
    for name, content in BOOKS.items():
        (folder / f"{name}.xlsx").write_bytes(content)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    for kind in SAVINGS[1:]:
        convert = ("--headless", "--convert-to", kind, "--outdir", folder / "saved")
        run_tool("soffice", profile, *convert, *folder.glob("*.xlsx"))
    return lambda name, kind: (
        BOOKS[name] if kind == AS_WRITTEN else (folder / "saved" / f"{name}.{kind}").read_bytes()
    )


@pytest.mark.parametrize("kind", SAVINGS)
def test_a_mark_or_a_line_is_refused_with_its_cell(saved, kind):
    found, faults = outcome(saved("faults", kind))
    assert len(found.entries) == (kind != AS_WRITTEN)
    assert faults == [
        f"cell C2: '11' {MARK}",
        "cell C3: has struck-out text, and would be read as '21'.",
        f"cell C4: '12' {MARK}",
        "cell C5: has struck-out text, and would be read as '7'.",
        *[f"cell C6: '7' {MARK}"] * (kind == AS_WRITTEN),
        "row 7: this row is struck out, but would be read like any other.",
        f"cell A8: 'SEa' {MARK}",
        f"cell B8: '20241' {MARK}",
    ]


@pytest.mark.parametrize("kind", SAVINGS)
def test_a_title_a_header_a_note_and_a_sum_may_look_as_they_like(saved, kind):
    found, faults = outcome(saved("harmless", kind))
    assert faults == []
    assert found.figures == {
        "SE": {2023: {"accidents": 4, "train_km": 2_000_000}, 2024: {"accidents": 38}}
    }


@pytest.mark.parametrize("kind", SAVINGS)
def test_the_format_of_a_row_or_column_counts(saved, kind):
    assert outcome(saved("lines", kind))[1] == [
        "row 2: this row is struck out, but would be read like any other.",
        *[f"cell D3: '5' {MARK}"] * (kind == AS_WRITTEN),
        f"cell C4: '12' {MARK}",
    ]


@pytest.mark.parametrize("kind", SAVINGS)
def test_a_merged_year_belongs_to_each_row_and_a_merged_count_does_not(saved, kind):
    found, faults = outcome(saved("merged", kind), accidents)
    assert faults == []
    assert [(a.state, a.year, a.category, a.name, a.victims) for a in found] == [
        ("BG", 2024, "employees", "One", {"employees_killed": 4, "employees_injured": 1}),
        ("BG", 2024, "employees", "Two", {"employees_killed": 1}),
    ]


@pytest.mark.parametrize("kind", SAVINGS)
def test_a_conditional_format_is_named(saved, kind):
    (note,) = read_named("f", saved("conditional", kind))[1]
    assert "a conditional format may strike out or raise text" in note


def test_an_xlsx_cell_without_a_style_has_that_of_its_row_or_column():
    def change(workbook):
        workbook["a"].row_dimensions[2].font = Font(**STRUCK)
        workbook["a"].column_dimensions["C"].font = Font(**RAISED)
        workbook["a"]["C4"].font = Font(bold=True)

    grid = [TOP, ["SE", 2022, 1], ["SE", 2023, 2], ["SE", 2024, 3]]
    found, faults = outcome(by_openpyxl({"a": grid}, change))
    assert [fault.partition(":")[0] for fault in faults] == ["row 2", "cell C3"]
    assert found.figures == {"SE": {2024: {"accidents": 3}}}


def test_an_ods_style_is_inherited_and_can_be_undone():
    document, table, stream = OpenDocumentSpreadsheet(), Table(name="a"), io.BytesIO()
    for name, family, parent, looks in (
        ("Gone", "table-cell", None, {"textlinethroughstyle": "solid"}),
        ("Heir", "table-cell", "Gone", {"fontweight": "bold"}),
        ("Back", "table-cell", "Gone", {"textlinethroughstyle": "none"}),
        ("Level", "text", None, {"textposition": "0% 100%"}),
        ("Up", "text", None, {"textposition": "33% 58%"}),
    ):
        own = style.Style(name=name, family=family, **{"parentstylename": parent} if parent else {})
        own.addElement(style.TextProperties(**looks))
        document.styles.addElement(own)
    table.addElement(TableColumn(numbercolumnsrepeated=2))
    table.addElement(TableColumn(defaultcellstylename="Heir"))
    for cells, row_style, span in (
        (TOP, "Back", "Level"),
        (["SE", 2021, 1], None, "Level"),
        (["SE", 2022, 2], "Back", "Level"),
        (["SE", 2023, 3], "Heir", "Level"),
        (["SE", 2024, 4], "Back", "Up"),
    ):
        table.addElement(
            row := TableRow(**{"defaultcellstylename": row_style} if row_style else {})
        )
        for value in cells:
            row.addElement(cell := TableCell(valuetype="string"))
            cell.addElement(comment := Annotation())
            comment.addElement(aside := text.P())
            aside.addElement(text.Span(stylename="Up", text="see"))
            cell.addElement(line := text.P())
            line.addElement(text.Span(stylename=span if value == 4 else "Level", text=str(value)))
    document.spreadsheet.addElement(table)
    document.write(stream)
    found, faults = outcome(stream.getvalue())
    assert [fault.partition(":")[0] for fault in faults] == ["cell C2", "row 4", "cell C5"]
    assert found.figures == {"SE": {2022: {"accidents": 2}}}


X = object()  # the cell under test
TABLES = {
    "accidents": (accidents, [VICTIMS, ["BG", 2024, "employees", "", X, 0]], "E2"),
    "reference": (read_reference, [["state", "indicator", "value"], ["EU", "1.1", X]], "C2"),
    "checked": (
        read_checked,
        [["state", "year", "figure", "value", "reason"], ["BE", 2024, "accidents", X, "Asked"]],
        "D2",
    ),
    "years across": (read_figures, [["accidents", 2023, 2024], ["SE", 5, X]], "C2"),
    "agency": (read_figures, [["Code", "Year", "AT", "SE"], ["N00", 2024, 5, X]], "D2"),
    "columns": (read_figures, [["unit", "geo", "time", "value"], ["MIO_PKM", "SE", 2024, X]], "D2"),
    "bulk": (read_figures, [["unit,geo\\time", 2023, 2024], ["MIO_PKM,SE", 5, X]], "C2"),
    "browser": (
        read_figures,
        [["Unit of measure", "MIO_PKM"], ["TIME", "2024"], ["GEO (Labels)"], ["Sweden", X]],
        "B4",
    ),
    "stacked": (read_figures, [["unit", "MIO_PKM"], ["geo", "SE"], [2024, X]], "B3"),
}


@pytest.mark.parametrize("name", TABLES)
def test_every_table_refuses_a_mark_and_a_line(name):
    reader, grid, address = TABLES[name]

    def faults(cell):
        return outcome(book([[cell if c is X else c for c in row] for row in grid]), reader)[1]

    assert faults(rich("1", ("1", RAISED))) == [f"cell {address}: '11' {MARK}"]
    assert faults(rich(("2", STRUCK), "1")) == [
        f"cell {address}: has struck-out text, and would be read as '21'."
    ]
    assert faults("1¹") == [f"row {address[1]}: '1¹' {MARK}"]


@pytest.mark.parametrize(
    ("name", "address"),
    [
        ("years across", "B1"),
        ("years across", "A2"),
        ("agency", "A2"),
        ("agency", "C1"),
        ("columns", "A2"),
        ("bulk", "A2"),
        ("bulk", "B1"),
        ("browser", "B2"),
        ("stacked", "B2"),
        ("checked", "E2"),
    ],
)
def test_a_struck_label_is_refused_like_a_struck_figure(name, address):
    reader, grid, _ = TABLES[name]
    content = book([[1 if c is X else c for c in row] for row in grid], **{address: STRUCK})
    (fault,) = outcome(content, reader)[1]
    assert fault.startswith(f"cell {address}: has struck-out text")


def test_a_name_keeps_its_raised_text():
    grid = [VICTIMS, ["BG", 2024, "employees", rich("May 1", ("st", RAISED)), 1, 0]]
    (accident,), faults = outcome(book(grid), accidents)
    assert (accident.name, faults) == ("May 1st", [])


def test_a_struck_header_is_named():
    figures, (note,) = read_named("f", book([TOP, ["SE", 2024, 1]], C1=STRUCK))
    assert figures == {"SE": {2024: {"accidents": 1}}}
    assert note.startswith("f, row 1, column C: this header has struck-out text")


@pytest.mark.parametrize("cell", ["1¹", "1²⁾", "1 ¹)", "1₂", "¹"])
def test_a_typed_mark_is_refused_for_what_it_is(cell):
    (fault,) = problems(f"state,year,accidents\nSE,2024,{cell}\n")
    assert f"'{cell}' {MARK}" in fault
    with pytest.raises(InputError, match="footnote mark"):
        railcst.assess(pandas.DataFrame([["SE", 2024, cell]], columns=TOP))


def test_a_typed_power_in_a_header_is_a_unit():
    found = read("state,year,train_km (10⁶),track_km (10³ km)¹,note\nSE,2024,2,3,km²\n")
    assert found.figures == {"SE": {2024: {"train_km": 2_000_000, "track_km": 3000}}}
    assert found.notes == {("SE", 2024): "km²"}
    assert "is not known" in problems("state,year,train_km (10⁻⁶)\nSE,2024,2\n")[0]


def test_an_xls_file_is_said_to_be_read_without_its_formatting():
    (note,) = read_named("f", spreadsheet("xls", [TOP, ["SE", 2024, 1]]))[1]
    assert "in an xls file, a footnote mark or struck-out text is read like any other" in note


@pytest.mark.parametrize("kind", SAVINGS)
def test_what_release_1_1_archived_is_read_as_it_was(saved, kind):
    found, faults = outcome(saved("lines", kind), rules=Rules(inputs=2))
    assert faults == []
    assert found.figures["SE"] == {
        2022: {"accidents": 1},
        2023: {"accidents": 1, "track_km": 5},
        2024: {"accidents": 12},
    }
    assert outcome(saved("merged", kind), accidents, Rules(inputs=2))[1]
    unread = "state,year,accidents,train_km (millions)¹\nSE,2024,1,2\n".encode()
    assert outcome(unread, rules=Rules(inputs=2))[0].figures == {"SE": {2024: {"accidents": 1}}}
