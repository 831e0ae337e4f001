"""Saved and typed tables: the same figures as the clean table, or a message."""

import csv
import io
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import railcst
from railcst import InputError
from railcst.resources import ADOPTED_VALUES, EXAMPLE_FIGURES
from railcst.states import known_states, recognise_state, state_name
from tests.support.reading import problems, read, spreadsheet
from tests.support.saving import read_named

HEADER = "state,year,accidents,track_km\n"
GRID = [["Figures"], [], ["Year", "State", "Track km"], [2024, "Österreich", 1.27], ["Source: x"]]


def track_km(*cells, **dialect):
    rows = "".join(f"SE;{2020 + n};{cell}\n" for n, cell in enumerate(cells))
    return [
        row.get("track_km")
        for row in read("state;year;track_km\n" + rows, **dialect).figures["SE"].values()
    ]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1.270", "2.5"], ["1.27", "2.5"]),
        (["1.270", "2,5"], [1270, "2.5"]),
        (["1,270", "1,234,567"], [1270, 1234567]),
        (["1.270", "1.234.567,5"], [1270, "1234567.5"]),
        (["1 270", "1\u00a0270", "1\u202f270", "1'270", "1’270"], [1270] * 5),
        (["1,5E+3", "2e3", "0,270"], [1500, 2000, "0.27"]),
        ([":", "n/a", "–", "-", "", ": c", "0"], [None] * 6 + [0]),
    ],
)
def test_numbers(cells, expected):
    assert track_km(*cells) == [None if value is None else Fraction(value) for value in expected]


def test_an_ambiguous_number_names_the_option_that_settles_it():
    with pytest.raises(
        InputError, match=r"row 2, column track_km: '1.270' is ambiguous.*--decimal"
    ):
        track_km("1.270")
    assert track_km("1.270", decimal="comma") == [1270]
    assert track_km("1.270", decimal="point") == [Fraction("1.27")]


@pytest.mark.parametrize(
    ("cells", "decimal"), [(["1.270", "2.5", "2,5"], None), (["1.270", "2.5"], "comma")]
)
def test_contradictory_evidence_is_never_guessed_away(cells, decimal):
    with pytest.raises(InputError, match="cannot be read safely"):
        track_km(*cells, decimal=decimal)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        *(
            ("gr", "EL"),
            ("GB", "UK"),
            (" se ", "SE"),
            ("Griechenland", "EL"),
            ("Paesi Bassi", "NL"),
        ),
        *(("Csehország", "CZ"), ("Oostenrijk", "AT"), ("Czech Republic", "CZ"), ("ITALIË", "IT")),
        ("Germany (until 1990 former territory of the FRG)", "DE"),
        *(("SWE", "SE"), ("grc", "EL"), ("GBR", "UK"), ("ROU", "RO"), ("CHE", "CH")),
        *(("Sverige", "SE"), ("ΕΛΛΑΔΑ", "EL"), ("България", "BG"), ("Suomi", "FI")),
        *(("Slovensko", "SK"), ("Slovenija", "SI"), ("Česká republika", "CZ"), ("Norge", "NO")),
        *(("Éire/Ireland", "IE"), ("Pays-Bas", "NL"), ("Tyskland", "DE"), ("Hrvatska", "HR")),
    ],
)
def test_states(text, code):
    assert list(read(f"{HEADER}{text},2024.0,1,2\n").figures) == [code]


def test_no_name_in_any_of_the_languages_is_taken_for_another_state():
    languages = {language for state in known_states().values() for language in state.languages}
    for code in known_states():
        assert {recognise_state(state_name(code, language)) for language in languages} == {code}


@pytest.mark.parametrize("text", ["DDR", "YUG", "and", "Sweden/Norway"])
def test_what_is_no_state(text):
    assert "is not a state" in problems(f"{HEADER}{text},2024,1,2\n")[0]


@pytest.mark.parametrize(
    ("name", "code", "code_page"),
    [("Česko", "CZ", "cp1250"), ("България", "BG", "cp1251"), ("Ελλάδα", "EL", "cp1253")],
)
def test_a_state_in_its_own_code_page(name, code, code_page):
    assert list(read(f"{HEADER}{name},2024,1,2\n".encode(code_page)).figures) == [code]


@pytest.mark.parametrize(
    "day",
    [
        *("2024-12-31", "2024-07-01 00:00:00", "2024-12-31 23:59:59.999999999"),
        *("31.12.2024", "31-Dec-2024", "12/31/2024", "2024. 06. 30.", "2024-01-01T00:00:00+01:00"),
    ],
)
def test_a_year_saved_as_a_date(day):
    content = f"{HEADER}SE,{day},7,\nUpdated,2025-03-01\n"
    assert read(content).figures == {"SE": {2024: {"accidents": 7}}}


@pytest.mark.parametrize(
    "day",
    [
        "1905-07-16",  # the number 2024, formatted as a date
        "1970-01-01 00:00:00.000002024",  # what pandas.to_datetime makes of it
        "2023-12-31T23:00:00Z",  # New Year in Brussels
        "2024-02-30",
        "31.12.24",
    ],
)
def test_a_date_that_gives_no_certain_year(day):
    assert "column year" in problems(f"{HEADER}SE,{day},7,\n")[0]


def test_two_dates_in_a_year_are_not_annual_data():
    assert "not annual" in problems(f"{HEADER}SE,2024-03-31,7,\nSE,2024-06-30,7,\n")[0]


def test_every_fault_is_reported_with_its_place():
    rows = "SE,2020,-1,1\nSE,2021,1.5,1\n\nSE,2022,two,1\n"
    rows += "Swedn,2023,1,1\nSE,24,1,1\nFI,2020,1,1\nFI,2020,2,1\n"
    expected = [
        "f.csv, row 2, column accidents: -1 is negative",
        "f.csv, row 3, column accidents: 1.5 is not a whole number",
        "f.csv, row 5, column accidents: 'two' is not a number",
        "f.csv, row 6, column state: 'Swedn' is not a state. Write a code or a name, such as SE",
        "f.csv, row 7, column year: '24' is not a year",
        "f.csv, row 9, column accidents: FI 2020 is 2 here but 1 in f.csv, row 8",
    ]
    found = problems(HEADER + rows)
    assert [p[: len(e)] for p, e in zip(found, expected, strict=True)] == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            "state,year,acidents\nSE,2024,1\n",
            "column C: 'acidents' is not a known column. Rename it to accidents",
        ),
        ("state,yaer,accidents\nSE,2024,1\n", "no column year. If 'yaer' is meant"),
        ("state,year,accidents,Accidents\nSE,2024,1,2\n", "a second column for accidents"),
        ("state,year,train_km (miles)\nSE,2024,1\n", "the unit in 'train_km (miles)'"),
        (
            "state,year,track_km,level_crossings\nSE,2023,5,\nSE,2024,70532,964,\n",
            "row 3: the row has 5 cells",
        ),
        (HEADER + "SE,2023,5,\nSE,2024,7\n", "row 3: the row has 3 cells"),
        ('state,year,accidents,note\nSE,2023,1,"open\nSE,2024,2,\n', "row 2: a quotation mark"),
        (HEADER + ",2024,1,1\n", "row 2, column state: the state is missing"),
        (
            "state,year,note\nÖsterreich,2024,\nSE,2024,".encode() + b"\xe4",
            "row 3: this row is not in UTF-8",
        ),
        (
            "stat,year,accidents\nSE,2024,3\nstate,year,train_km\nSE,2024,9\n",
            "row 2: these figures stand above",
        ),
        ("state,year,accidents\nSE,2023,2\nSE;2024;3\n", "row 3: 'SE;2024;3' is not divided"),
        (
            "state,year,train_km,passenger_km,note\nSE,2024,164,8,13500,\n",
            "row 2: the row has 6 cells",
        ),
        (
            HEADER + "SE,2023,2,4\nstate,yaer,track_km,accidents\nSE,2024,9,1\n",
            "row 3: this looks like a second header",
        ),
        (HEADER + "SE,2023,2,4\nSE,2024,4\n", "row 3: the row has 3 cells"),
        ("", "the file is empty"),
        (HEADER + "SE,2024,1\0,1\n", "row 2: the text is damaged by a zero byte"),
        (HEADER, "there are no figures"),
        ("country,2023,2024\nSE,159.9,164.8\n", "nothing says which figure this is"),
    ],
)
def test_faults_of_the_table(content, message):
    assert message in "\n".join(problems(content))


def test_a_strange_column_is_never_dropped_in_silence():
    notes = []
    read("state,year,accidents,weather,\nSE,2024,1,2,3\n", notes)
    assert "'weather' is not a known column" in notes[0]
    assert "column E: this column has no header" in notes[1]


@pytest.mark.parametrize(
    "rows", ["SE,2024,7,,\n", "SE,2024,7\n", "SE,2024,7,\nSource: Eurostat, ERA, 2025\n"]
)
def test_harmless_row_ends_and_notes(rows):
    assert read(HEADER + rows).figures == {"SE": {2024: {"accidents": 7}}}


def test_a_single_figure_with_years_across_the_top():
    figures = read(",train_km (millions),2023,2024,Note\n,SE,159.9,164.826286,x\n").figures
    assert figures == {"SE": {2023: {"train_km": 159_900_000}, 2024: {"train_km": 164_826_286}}}


@pytest.mark.parametrize(
    ("row", "fault"),
    [("Swedn,1", "the row has 2 cells"), ("passenger_km,,", "'passenger_km' begins another")],
)
def test_no_row_below_years_across_the_top_is_lost(row, fault):
    assert f"row 3: {fault}" in problems(f"accidents,2023,2024\nAT,1,2\n{row}\nDE,3,4\n")[0]


def test_the_states_may_stand_behind_their_years():
    assert read("2024,accidents\n38,AT\n").figures == {"AT": {2024: {"accidents": 38}}}


def test_a_heading_below_years_across_the_top_is_named():
    _, notes = read_named("f.csv", "accidents,2024\nAT,1\nTrams only\nDE,3\nSource: ERA, 2025\n")
    assert notes[0] == "f.csv, row 3: passed over as a remark: 'Trams only'."


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_spreadsheets(kind):
    assert read(spreadsheet(kind, GRID)).figures == {"AT": {2024: {"track_km": Fraction("1.27")}}}


class TestOtherTables:
    def assess(self, **tables):
        for name, content in tables.items():
            Path(name).write_bytes(content)
        return railcst.assess(EXAMPLE_FIGURES, states="SE", **{name: name for name in tables})

    def test_an_accident_cannot_exceed_its_year(self):
        with pytest.raises(InputError, match=r"row 3, column employees_killed: .* only 2 "):
            self.assess(accidents=b"state;year;employees_killed\nSE;2023;2\nSE;2024;3\n")

    def test_an_unknown_count_of_victims_is_not_taken_for_none_in_silence(self):
        notes = self.assess(accidents=b"state,year,others_killed\nSE,2005,n/a\nTotal,,0\n").notes
        assert "row 2, column others_killed: counts as no victims" in notes[0]
        assert "row 3: passed over" in notes[1]

    def test_a_value_per_billion_needs_its_scale(self):
        with pytest.raises(InputError, match="give the scale 1e-9"):
            self.assess(reference=b"state,indicator,value\nSE,2,2.86\n")

    def test_a_total_is_not_taken_for_a_target_in_silence(self):
        notes = self.assess(reference=b"state,indicator,value\nSE,2,3e-9\nTotal,2,3e-9\n").notes
        assert "row 3, column state: this row is taken for a CST" in notes[0]

    def test_a_name_whose_code_page_is_unclear(self):
        table = "state;year;name;total_killed\nHU;2021;Győr;1\n".encode("cp1250")
        assert any("'Győr'" in n and "--encoding" in n for n in self.assess(accidents=table).notes)

    def test_the_adopted_values_saved_in_german_are_still_the_adopted_values(self):
        german = ADOPTED_VALUES.read_bytes().replace(b",", b";").replace(b".", b",")
        assert self.assess(reference=german).to_json() == self.assess().to_json()

    @pytest.mark.parametrize(
        ("row", "message"),
        [
            (b"SE,7,1,1e-9", "column indicator"),
            (b"SE,2,-1,1e-9", "column value"),
            (b"SE,2,1,", "column scale"),
            (b"SE,2,1,1e-9\nSE,2,2,1e-9", "row 3, column value"),
        ],
    )
    def test_faulty_reference_values(self, row, message):
        with pytest.raises(InputError, match=message):
            self.assess(reference=b"state,indicator,value,scale\n" + row)


NAMES = {"AT": ["AT", "at", "Österreich"], "EL": ["GR", "Greece", "Görögország"], "BE": ["België"]}


@st.composite
def saved_tables(draw):
    pick = lambda *choices: draw(st.sampled_from(choices))  # noqa: E731
    decimal = pick(".", ",")
    marks = str.maketrans(
        {".": decimal, ",": pick("", " ", "\u00a0", "'", {".": ",", ",": "."}[decimal])}
    )
    values = {"accidents": st.integers(0, 5000), "track_km": st.decimals(1, 10**7, places=3)}
    keys = st.tuples(st.sampled_from(list(NAMES)), st.integers(2010, 2024))
    table = draw(
        st.dictionaries(keys, st.fixed_dictionaries({}, optional=values), min_size=1, max_size=5)
    )
    assume(any(table.values()))
    columns = draw(st.permutations(["state", "year", "", *values]))
    spell, unknown = (
        pick(str, str.upper, lambda c: f" {c.replace('_', ' ').title()}"),
        pick("", ":", "n/a", "–"),
    )
    rows = [["Safety figures, as reported"], []] * pick(0, 1) + [list(map(spell, columns))]
    for (state, year), row in table.items():
        cells = {c: f"{row[c]:,}".translate(marks) if c in row else unknown for c in values}
        cells |= {
            "state": pick(*NAMES[state]),
            "year": pick(str(year), f"{year}{decimal}0"),
            "": "",
        }
        rows += [[cells[column] for column in columns]] + [[]] * pick(0, 1)
    text = io.StringIO()
    writer = csv.writer(
        text,
        delimiter=pick(",", ";", "\t"),
        lineterminator=pick("\n", "\r\n", "\r"),
        quoting=pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL),
    )
    writer.writerows(rows + [["Source: Eurostat"]] * pick(0, 1))
    encoding = pick("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp1250")
    return table, text.getvalue().encode(encoding), "point" if decimal == "." else "comma"


@settings(max_examples=300)
@given(saved_tables())
def test_any_dialect_reads_back_or_is_called_ambiguous(saved):
    table, content, decimal = saved
    try:
        figures = read(content).figures
    except InputError as error:
        assert all("is ambiguous" in problem for problem in error.problems)
        figures = read(content, decimal=decimal).figures
    assert {(s, y): row for s in figures for y, row in figures[s].items()} == {
        key: {column: Fraction(value) for column, value in row.items()}
        for key, row in table.items()
    }
