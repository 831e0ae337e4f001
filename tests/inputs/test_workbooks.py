"""What a workbook's values conceal: dummy results, errors, and hidden parts."""

import io
from datetime import date
from pathlib import Path

import pytest
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow

import railcst
from railcst import InputError
from railcst.inputs.cells.workbooks.dummies import is_above_zero
from railcst.resources import EXAMPLE_FIGURES
from tests.support.reading import problems, read
from tests.support.saving import by_openpyxl, by_xlsxwriter, read_named
from tests.support.tools import run_tool

KINDS = ["xlsx", "ods", "xls"]
HEADER = ["state", "year", "employees_killed", "employees_injured", "accidents", "train_km"]
# Sweden's employees, whose assessment of 2026 is worked through in docs/method.md.
SWEDEN = [
    HEADER,
    ["SE", 2018, "=2+0", "=1+0", 35, 160_100_000],
    ["SE", 2019, "=2+0", "=1+0", 45, 162_700_000],
    ["SE", 2020, "=SUM(C2:C2)", "=0+0", 31, 147_800_000],
    ["SE", 2021, "=C2-C3", "=D2*0", 29, 155_400_000],
    ["SE", 2022, "=1+0", "=1+0", 31, 165_800_000],
    ["SE", 2023, "=2+0", "=4+0", 49, 159_900_000],
    ["SE", 2024, "=2+0", "=4+0", 55, 164_826_286],
]


def hide(book):
    book["Old"].sheet_state = "hidden"
    sheet = book["New"]
    for row in (3, 4, 9):  # the last is empty
        sheet.row_dimensions[row].hidden = True
    for column in "CH":
        sheet.column_dimensions[column].hidden = True


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """Workbooks that LibreOffice has opened and saved, by name and kind."""
    folder = tmp_path_factory.mktemp("libreoffice")
    top = ["state", "year", "accidents"]
    books = {
        "calculated": by_openpyxl({"Figures": SWEDEN}),
        "dummies": by_xlsxwriter(SWEDEN),
        "zeros": by_openpyxl({"Figures": [top, ["SE", 2024, "=1-1"]]}),
        "error": by_openpyxl({"Figures": [top, ["SE", 2023, "=NA()"], ["SE", 2024, "=1/0"]]}),
        "hidden": by_openpyxl(
            {
                "New": [top, ["SE", 2022, 2], ["SE", 2023, 3], ["SE", date(2024, 12, 31), 4]],
                "Old": [top, ["SE", 2021, 1]],
            },
            hide,
        ),
    }
    for name, content in books.items():
        (folder / f"{name}.xlsx").write_bytes(content)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    for kind in KINDS:
        convert = ("--headless", "--convert-to", kind, "--outdir", folder / "saved")
        run_tool("soffice", profile, *convert, *folder.glob("*.xlsx"))
    return lambda name, kind: folder / "saved" / f"{name}.{kind}"


def sweden(path):
    return next(f.result for f in railcst.assess(path).findings if f.category == "employees")


@pytest.mark.parametrize("kind", KINDS)
def test_calculated_formulas_are_read_even_where_they_give_zero(saved, kind):
    assert sweden(saved("calculated", kind)) == "probable_deterioration"
    figures, notes = read_named("f", saved("zeros", kind).read_bytes())
    assert figures == {"SE": {2024: {"accidents": 0}}}
    assert "every formula in it gives 0" in notes[-1]


@pytest.mark.parametrize("kind", ["xlsx", "ods"])
def test_dummies_that_libreoffice_saves_again_never_clear_a_state(saved, kind):
    try:
        assert sweden(saved("dummies", kind)) == "probable_deterioration"  # if it recalculated
    except InputError as error:
        assert "cell C2: holds a formula that was never calculated" in str(error)


def by_xlwt():
    book, stream = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Figures")
    for column, cells in enumerate(
        [("state", "SE"), ("year", 2024), ("accidents", xlwt.Formula("1+1"))]
    ):
        for row, cell in enumerate(cells):
            sheet.write(row, column, cell)
    book.save(stream)
    return stream.getvalue()


def by_odfpy():
    book, table, stream = OpenDocumentSpreadsheet(), Table(name="Figures"), io.BytesIO()
    table.addElement(TableRow())
    table.addElement(row := TableRow())
    row.addElement(TableCell(numbercolumnsrepeated=2))
    row.addElement(TableCell(formula="of:=MAX(1;2)", valuetype="float", value=0))
    book.spreadsheet.addElement(table)
    book.write(stream)
    return stream.getvalue()


@pytest.mark.parametrize(
    "write",
    [lambda: by_xlsxwriter(SWEDEN), lambda: by_openpyxl({"a": SWEDEN}), by_xlwt, by_odfpy],
)
def test_formulas_that_were_never_calculated(write):
    assert "cell C2: holds a formula that was never calculated" in problems(write())[0]


@pytest.mark.parametrize(
    ("table", "grid"),
    [
        ("accidents", [HEADER[:3], ["SE", 2024, "=1+1"]]),
        ("reference", [["state", "indicator", "value"], ["SE", "2", "=2.86*1E-9"]]),
    ],
)
def test_the_other_tables_are_checked_in_the_same_way(table, grid):
    Path("table.xlsx").write_bytes(by_xlsxwriter(grid))
    with pytest.raises(InputError, match="never calculated"):
        railcst.assess(EXAMPLE_FIGURES, states="SE", **{table: "table.xlsx"})


def test_a_workbook_without_formulas_needs_no_calculation():
    book = by_xlsxwriter([HEADER[:3], ["SE", 2024, 0]])
    assert read_named("f", book) == ({"SE": {2024: {"employees_killed": 0}}}, [])


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        *((f, True) for f in ("2+0", "A1", "SUM($A$1:B1)", "(A1+B1)*1E6", "'Raw data'!A1/2")),
        *((f, False) for f in ("0+0", "B1", "A1*B1", "A1-A1", "A1+C1", "SUM(B1,D1:E1)", "Z99")),
        *((f, False) for f in ("IF(A1>1,0,1)", "INT(0.5)", "SUM(A1:A2*B1:B2)", "Other!A1")),
    ],
)
def test_which_formulas_cannot_give_zero(formula, expected):
    grid = [[3.0, 0.0, -3.0, "text", True], [0.0, 1.0]]
    assert is_above_zero(formula, grid, {"Raw data": [[1.0]]}) is expected


@pytest.mark.parametrize("kind", KINDS)
def test_an_error_is_refused_but_not_available_is_unknown(saved, kind):
    (problem,) = problems(saved("error", kind).read_bytes())
    assert "cell C3: shows the error #DIV/0!" in problem


@pytest.mark.parametrize("kind", KINDS)
def test_hidden_parts_are_read_and_named(saved, kind):
    figures, notes = read_named("f", saved("hidden", kind).read_bytes())
    notes = notes[kind == "xls" :]  # without that on its formatting
    assert figures == {"SE": {2020 + n: {"accidents": n} for n in (1, 2, 3, 4)}}
    assert [note.partition(": ")[0] for note in notes] == [
        "f, sheet 'Old'",
        "f, sheet 'New', rows 3–4",
        "f, sheet 'New', column C",
    ]
    assert all("hidden" in note for note in notes)


def test_true_is_not_the_number_one():
    with pytest.raises(InputError, match="row 2, column employees_injured: 'True' is not a number"):
        read(by_openpyxl({"a": [HEADER, ["SE", 2024, 1, True]]}))


@pytest.mark.parametrize(("times", "refused"), [(1_600, False), (1_700, True)])
def test_a_shared_text_counts_wherever_it_stands(times, refused):
    """30,000 characters, 1,700 times, are 51 MB. The texts before it run over several records."""
    book, stream = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Figures")
    for row, cells in enumerate([["state", "year", "accidents"], ["SE", 2024, 7, "x" * 9000]]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    sheet.write_rich_text(0, 3, ["no", ("te", xlwt.easyfont("bold on"))])
    sheet.write(2, 3, "ő" * 9000)
    for row in range(3, 3 + times):
        sheet.write(row, 3, "y" * 30_000)
    book.save(stream)
    if refused:
        assert "the limit of 50 MB" in problems(stream.getvalue())[0]
    else:
        assert read(stream.getvalue()).figures == {"SE": {2024: {"accidents": 7}}}
