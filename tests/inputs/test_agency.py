"""The Agency's layout: coded rows, a year column, the states across."""

from pathlib import Path

import pytest

from railcst import InputError
from railcst.inputs.figures.agency.codes import unmapped_report
from tests.support.reading import problems, read
from tests.support.saving import by_openpyxl, read_named

HEADER = "Code,CSI,Year,AT,SE\n"
TOP = ["Code", "CSI", "Year", "AT", "SE", "EU-27"]
WORKBOOK = by_openpyxl(
    {
        "Contents": [["Common safety indicators"]],
        "Table 1": [
            ["Table 1"],
            TOP,
            ["N00", "Significant accidents", 2023, 5, 4, 9],
            [None, None, 2024, 0, "n/a", 9],
            ["X10", "Employees killed", 2024, 1, 2, 3],
        ],
        "Table 2": [["Table 2"], TOP, ["R01", "Train-km in millions", 2024, None, 164.826286]],
    }
)


def test_the_two_known_codes_are_read_from_every_sheet():
    figures, notes = read_named("csi.xlsx", WORKBOOK)
    assert figures == {
        "AT": {2023: {"accidents": 5}, 2024: {"accidents": 0}},
        "SE": {2023: {"accidents": 4}, 2024: {"train_km": 164_826_286}},
    }
    assert notes[0] == (
        "csi.xlsx: taken for the Agency's common safety indicators, with N00 as accidents, R01 "
        "as train_km (millions). Not mapped, and not read: X10."
    )


def test_import_names_the_other_codes_and_the_settings_map_them(cli):
    Path("csi.xlsx").write_bytes(WORKBOOK)
    out = cli("import", "csi.xlsx", "--out", "a.csv").out
    assert "  X10  Employees killed\n" in out
    assert "[input.indicators]" in out
    Path("railcst.toml").write_text('[input.indicators]\nx10 = "Employees killed"\nR01 = ""\n')
    assert "  R01  Train-km" in cli("import", "csi.xlsx", "--out", "b.csv").out
    assert read(Path("b.csv").read_bytes()).figures["SE"] == {
        2023: {"accidents": 4},
        2024: {"employees_killed": 2},
    }


def test_a_code_of_the_user_takes_the_place_of_a_known_one():
    table = HEADER + "R01,All trains,2024,1,1\nR09,Corrected in thousands,2024,,3\n"
    assert read(table, indicators={"R09": "train_km (thousands)"}).figures == {
        "SE": {2024: {"train_km": 3000}}
    }


def test_a_name_that_states_another_unit_is_pointed_out():
    notes = []
    read(
        HEADER + "R02,Passenger-km (millions),2024,1,1\n", notes, indicators={"R02": "passenger_km"}
    )
    assert "row 2: R02 is read as passenger_km, but its name is" in notes[0]


def test_a_code_never_reaches_the_rows_of_another_indicator():
    table = (
        f"{HEADER}N00,Accidents,2021,1,1\n,Suicides,2022,9,9\n,,2023,9,9\n"
        "N00,Accidents,2022,2,2\nCode,CSI,Year,SE,AT\n,,2023,9,9\nN00,Accidents,2024,4,\n"
    )
    figures, notes = read_named("f.csv", table)
    assert figures == {
        "AT": {2021: {"accidents": 1}, 2022: {"accidents": 2}},
        "SE": {2021: {"accidents": 1}, 2022: {"accidents": 2}, 2024: {"accidents": 4}},
    }
    assert "for want of a code: row 3, 4, 7" in notes[0]


def test_the_codes_are_found_without_a_header_and_states_by_name():
    figures, notes = read_named("f.csv", "No;;;Jahr;Sverige;Swdn\n1;Unfälle;N00;2024;55;3\n")
    assert figures == {"SE": {2024: {"accidents": 55}}}
    assert "column A: 'No' is not a state" in notes[0]
    assert "column F: 'Swdn' is not a state" in notes[1]


def test_the_columns_may_stand_in_any_order():
    figures, _ = read_named("f.csv", "NO,SE,Year,CSI,Code,AT\n1,2,2024,Accidents,N00,3\n")
    assert figures == {s: {2024: {"accidents": n}} for s, n in (("NO", 1), ("SE", 2), ("AT", 3))}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (HEADER + "N00,,2024,1.5,1\n", "row 2, column AT: 1.5 is not a whole number"),
        (HEADER + "N00,,2024,1,1\n,,2024,1,2\n", "SE 2024 is 2 here but 1"),
        (HEADER + "N00,,,1,1\n", "row 2, column year: the year is missing"),
        (HEADER + "R01,,2024,164,8,150\n", "row 2: the row has 6 cells"),
        (HEADER + "R01,,2024,164.826,\n", "is ambiguous"),
        (HEADER + "X10,Employees killed,2024,1,2\n", "not read:\n  X10  Employees killed"),
        ("Year,AT,SE\n2024,1,2\n", "no column says which figure"),
    ],
)
def test_faults(content, message):
    assert message in problems(content)[0]


@pytest.mark.parametrize(
    ("indicators", "message"),
    [
        ({"X1": "employes_killed"}, "input.indicators.X1: .* Did you mean employees_killed"),
        ({"X1": "train_km (miles)"}, "the unit in 'train_km \\(miles\\)'"),
        ({"X1": "accidents", "X2": "accidents"}, "X2: X1 is accidents already"),
        ({"X1": "accidents", "x1": "train_km"}, "X1 is mapped twice"),
    ],
)
def test_faults_of_the_mapping(indicators, message):
    with pytest.raises(InputError, match=message):
        read(WORKBOOK, indicators=indicators)


def test_hundreds_of_codes_are_listed_briefly():
    names = {f"X{n:03}": "Broken rails" for n in range(250)} | {"Z01": "Passengers killed"}
    lines = unmapped_report(names).splitlines()
    assert len(lines) < 50
    assert "  Z01  Passengers killed" in lines
    assert all(code in "".join(lines) for code in names)


def test_a_mapped_code_that_the_file_lacks_is_named():
    notes = []
    read(WORKBOOK, notes, indicators={"X1O": "employees_killed"})
    assert "these mapped codes are not in it: X1O." in notes[1]


def test_a_figure_that_slipped_under_no_state_is_refused():
    book = by_openpyxl({"a": [TOP[:5], ["N00", "Accidents", 2024, None, 38, 55]]})
    assert "row 2, column F: '55' stands under no state" in problems(book)[0]
