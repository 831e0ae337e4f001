"""Which rows of the accidents table count, and for what."""

from pathlib import Path

import pytest

from railcst import InputError
from railcst.inputs.files import InputFile
from railcst.method.figures import Category
from railcst.workflow.assess.assessing import assess_inputs
from railcst.workflow.assess.loading import Inputs
from tests.support.saving import by_xlsxwriter

HEADER = "state,year,category,employees_killed,employees_injured,others_killed\n"
FIGURES = "state,year,employees_killed,employees_injured\n" + "".join(
    f"SE,{year},{killed},{injured}\n"
    for year, killed, injured in [(2021, 0, 0), (2023, 2, 4), (2024, 2, 4)]
)
NRV_FIGURES = FIGURES + "".join(f"SE,{year},{int(year == 2006)},0\n" for year in range(2004, 2010))


def accidents(*tables, figures=FIGURES):
    """The accidents as the method gets them, and the notes on their tables."""

    def file(name, content):
        return InputFile(Path(name), content.encode() if isinstance(content, str) else content)

    notes, given = [], [file(f"t{n}", table) for n, table in enumerate(tables, 1)]
    assessed = assess_inputs(
        Inputs([file("f", figures)], given), lambda note: notes.append(str(note))
    )
    return list(assessed.assessment.evidence.accidents), [n for n in notes if n.startswith("t")]


def counts_for(accident):
    return {str(category) for category in Category if accident.counts_for(category)}


@pytest.mark.parametrize(
    ("row", "categories"),
    [
        ("SE,2024,employees,1,0,", {"employees"}),
        ("SE,2024,Employees,1,0,1", {"employees"}),
        ("SE,2021,employees,0,0,", {"employees"}),
        ("SE,2024,,1,,0", {"employees", "society"}),
        ("SE,2005,,,,", {"employees", "others"}),
    ],
)
def test_the_categories_for_which_a_row_counts(row, categories):
    (accident,), _ = accidents(HEADER + row)
    assert counts_for(accident) == categories


@pytest.mark.parametrize("period", ["2004-2009", "2004–2009", "2004 - 2009"])
def test_a_row_may_cover_the_period_of_the_nrv(period):
    (accident,), notes = accidents(f"{HEADER}SE,{period},employees,1,0,")
    assert (accident.years, notes) == (range(2004, 2010), [])


def test_an_accident_may_be_dated_by_its_day():
    rows, _ = accidents(HEADER + "SE,2024-03-05 14:20,,1,,\nSE,30.11.2024,,,2,\n")
    assert [accident.year for accident in rows] == [2024, 2024]


@pytest.mark.parametrize(
    ("row", "counted", "note"),
    [
        ("SE,2024,employees,,,", 0, "row 2: no victims are entered, so it is unanswered"),
        ("SE,2024,employees,,,1", 0, "only employees_killed and employees_injured count"),
        ("SE,2024,employees,1,0,1", 1, "only employees_killed and employees_injured count"),
        ("SE,2024,employees,1,,", 1, "column employees_injured: counts as none"),
        ("SE,2024,,0,0,0", 0, "counts only in the years of the NRV, 2004-2009"),
        ("SE,2004-2007,employees,1,0,", 1, "no answer for the period of the NRVs in force"),
        ("SE,2005,,0,0,", 1, "have victims among employees in 2006"),
    ],
)
def test_nothing_is_left_out_in_silence(row, counted, note):
    rows, notes = accidents(HEADER + row, figures=NRV_FIGURES)
    assert len(rows) == counted
    assert note in notes[0]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("SE,2024,employes,1,0,", "column category: .* Did you mean employees"),
        ("SE,2004-2009,,1,0,", "column year: a period needs a category"),
        ("SE,2020-2024,employees,1,0,", "column year: .* is the NRV's, 2004-2009"),
        ("SE,2024,employees,3,0,", "employees_killed: .* all of 2024 has only 2"),
        ("SE,2004-2009,employees,2,0,", "no year of 2004-2009 has more than 1"),
        ("SE,2024,employees,0,0,", "no such accident, but .* employees in 2024"),
        ("SE,2005,employees,0,0,", "no such accident, but .* employees in 2006"),
        ("SE,2024,employees,one,0,", "column employees_killed: 'one' is not a number"),
    ],
)
def test_faults(row, message):
    with pytest.raises(InputError, match=f"t1, row 2, .*{message}"):
        accidents(HEADER + row, figures=NRV_FIGURES)


def test_a_reply_form_is_read_as_it_is():
    form = [
        ["Den allvarligaste olyckan per år"],
        ["Sverige, bedömning 2026"],
        [],
        ["Land", "Jahr", "Kategorie", "Unfall", "Employee killed", "Verletzte"],
        ["state", "year", "category", "name", "employees_killed", "employees_injured"],
        ["SE", "2004-2009", "employees", "Exempelby", 1, 0],
        ["SE", 2023, "employees"],
        ["SE", 2024, "employees", "", 2, 1],
    ]
    rows, notes = accidents(by_xlsxwriter(form))
    assert [(a.year, a.name, sum(a.victims.values())) for a in rows] == [
        (2004, "Exempelby", 1),
        (2024, "", 3),
    ]
    assert notes == ["t1, row 7: no victims are entered, so it is unanswered."]


def test_the_first_table_prevails_and_the_row_it_overrides_stops_nothing():
    first = HEADER + "SE,2024,employees,1,0,\nSE,2004-2009,employees,1,0,\n"
    second = HEADER + "SE,2024,employees,9,0,\nSE,2005,employees,4,0,\nSE,2023,employees,2,0,\n"
    rows, notes = accidents(first, second)
    assert [(a.year, a.victims["employees_killed"]) for a in rows] == [
        (2024, 1),
        (2004, 1),
        (2023, 2),
    ]
    assert "t2, row 2: the worst accident of SE employees in 2024 differs" in notes[0]
    assert "2004-2009 differs from that in t1, row 3" in notes[1]


def test_rows_without_a_category_add_to_each_other_but_not_twice():
    rows, _ = accidents(HEADER + "SE,2024,,1,,\n", HEADER + "SE,2024,,1,,\nSE,2024,,,2,\n")
    assert len(rows) == 2
