"""What a finding depends on. The cases and their results are those of docs/method.md."""

from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pandas
import pytest
from hypothesis import given
from hypothesis import strategies as st

import railcst
from railcst.method.assessment import assess
from railcst.method.averages import weighted_average
from railcst.method.decision import Outcome, Result
from railcst.method.evidence import Evidence, Recorded
from railcst.method.figures import Accident, Category, Cell
from railcst.method.provenance import CheckedFigure, Provenance
from railcst.method.scope import Scope
from railcst.resources import EXAMPLE_FIGURES
from tests.support.figures import bundled_rows, changed, employees, references, write_rows
from tests.support.tools import eurostat_samples

PROBABLE, POSSIBLE = "probable_deterioration", "possible_deterioration"
# Eurostat, rail_tf_trainmv, in thousands.
ROMANIA = {
    2010: 86272,
    2011: 92556,
    2012: 90125,
    2013: 82431,
    2014: 77802,
    2015: 79941,
    2016: 80828,
}


def one(results, state, category):
    return next(f for f in results.findings if (f.state, f.category) == (state, category))


def of_kind(finding, kind):
    return [(d.get("column"), d["result"]) for d in finding.depends_on if d["kind"] == kind]


def table(state, year=2024, **cells):
    return write_rows(Path("f.csv"), changed(bundled_rows(state, since=2018), state, year, **cells))


def checked(*rows):
    Path("c.csv").write_text("\n".join(["state,year,figure,value,reason", *rows]))
    return "c.csv"


def small(rows, **evidence):
    given = Evidence({"SE": rows}, references({"2": 5}), **evidence)
    return assess(given, 2026, Scope(("SE",), (), (), ()), {})


def test_no_bundled_finding_hangs_on_a_doubtful_figure():
    jumps = set()
    for year in range(2018, 2027):
        results = railcst.assess(EXAMPLE_FIGURES, year)
        assert not any(of_kind(f, "doubtful_figure") for f in results.findings)
        assert all(f.final == f.firm for f in results.findings)
        warned = (w for w in results.warnings if w["code"] == "count_jump")
        jumps |= {(c["state"], w["column"], c["year"]) for w in warned for c in w["cases"]}
    assert jumps == {("HU", "accidents_to_persons", 2020)}


def test_swedens_probable_holds_only_for_our_baseline_and_recalculated_years():
    finding = one(railcst.assess(EXAMPLE_FIGURES, states="SE"), "SE", "employees")
    assert (finding.result, finding.final) == (PROBABLE, True)
    assert finding.depends_on == [
        {"kind": "step4_baseline", "result": POSSIBLE},
        {"kind": "recalculated_year", "result": POSSIBLE},
    ]


def test_bulgarias_result_turns_on_whose_train_km_are_taken():
    download = eurostat_samples() / "rail_tf_traveh_2025.tsv.gz"
    finding = one(railcst.assess([EXAMPLE_FIGURES, download], 2026, states="BG"), "BG", "employees")
    other = {"kind": "other_source", "column": "train_km", "source": download.name}
    assert (finding.result, finding.final) == (POSSIBLE, False)
    assert other | {"result": PROBABLE} in finding.depends_on


def test_a_mistyped_count_holds_up_the_finding_until_it_is_checked():
    figures = table("BE", accidents=300)
    finding = one(railcst.assess(figures), "BE", "others")
    assert (finding.result, finding.firm, finding.final) == (PROBABLE, True, False)
    assert of_kind(finding, "doubtful_figure") == [("accidents", POSSIBLE)]
    for value, result in ((300, PROBABLE), (30, POSSIBLE)):
        results = railcst.assess(figures, checked=checked(f"BE,2024,accidents,{value},Asked"))
        finding = one(results, "BE", "others")
        assert (finding.result, finding.final) == (result, True)
        assert "count_jump" not in {warning["code"] for warning in results.warnings}


def test_halved_train_km_hold_up_two_findings():
    results = railcst.assess(table("SK", train_km=26_000_000))
    for category, without in (("employees", POSSIBLE), ("others", "acceptable")):
        finding = one(results, "SK", category)
        assert (finding.result, finding.final) == (PROBABLE, False)
        assert of_kind(finding, "doubtful_figure") == [("train_km", without)]


@pytest.mark.parametrize(
    ("counts", "warned"),
    [
        ((10, 10, 10, 30), True),  # three times, and twenty more
        ((10, 10, 10, 29), False),
        ((5, 5, 5, 24), False),  # nearly five times, but only nineteen more
        ((60, 60, 60, 21), False),
        ((20, 20, 20, 0), True),
        ((None, 10, 10, 300), False),  # only three years are known
    ],
)
def test_where_a_count_jumps(counts, warned):
    doubts = small(employees([0] * 4, counts)).doubts
    assert ("count_jump" in {doubt.kind for doubt in doubts}) == warned


def test_an_acceptable_result_that_hangs_on_a_doubtful_figure_is_not_final():
    rows = employees([8] * 7)
    rows[2024]["train_km"] *= 2  # 4 per billion passes the limit of 5, and 8 does not
    finding = small(rows).findings[1]
    (doubtful,) = finding.doubtful
    assert (finding.result, finding.firm, finding.final) == ("acceptable", True, False)
    assert (doubtful.years, doubtful.result) == ((2024,), POSSIBLE)


def test_a_series_in_millions_holds_up_all_that_uses_it_and_names_no_other_result():
    rows = [row | {"train_km": int(row["train_km"]) // 10**6} for row in bundled_rows("AT")]
    results = railcst.assess(write_rows(Path("f.csv"), rows))
    assert of_kind(one(results, "AT", "employees"), "doubtful_figure") == [("train_km", None)]
    assert [f.category for f in results.findings if f.final] == ["passengers"]


def test_a_total_above_its_parts_goes_to_the_findings_own_category():
    rows = employees([8] * 6 + [5])
    others = ("passengers", "level_crossing_users", "others", "unauthorised")
    rows[2024] |= {f"{name}_killed": Fraction(0) for name in others} | {"total_killed": Fraction(8)}
    (doubtful,) = small(rows).findings[1].doubtful
    assert (doubtful.column, doubtful.result) == ("total_killed", POSSIBLE)


def test_an_excluded_accident_may_be_the_one_that_fails_step_4():
    # Against 40 accidents in four like years, P(X >= 17) is 0.050 and P(X >= 18) is 0.031.
    rows = employees([9] * 7, (10,) * 6 + (18,))
    accidents = [
        Accident("SE", y, "", {"employees_killed": Fraction(n)}) for y, n in ((2005, 1), (2024, 2))
    ]
    finding = small(rows, accidents=accidents).findings[1]
    assert finding.result == PROBABLE
    assert ("excluded_accident", POSSIBLE) in [(d.kind, d.result) for d in finding.depends_on]


def test_a_recorded_failure_is_not_put_in_question():
    recorded = {(2025, "SE", Category.EMPLOYEES): Recorded(Outcome.FAILED, Result(POSSIBLE))}
    kinds = [
        [each.kind for each in small(employees([9] * 7), recorded=own).findings[1].depends_on]
        for own in ({}, recorded)
    ]
    assert kinds == [["recalculated_year"], []]


@given(
    st.lists(st.integers(0, 12), min_size=7, max_size=7),
    st.lists(st.sampled_from([2, 10, 12, 60, 300]), min_size=7, max_size=7),
    st.lists(
        st.sampled_from([1, 1, 1, 2, Fraction(1, 3), Fraction(1, 10**6)]), min_size=7, max_size=7
    ),
    st.sets(st.tuples(st.integers(2018, 2024), st.sampled_from(["accidents", "train_km"]))),
)
def test_a_checked_figure_is_never_doubtful_and_changes_no_result(fwsi, counts, factors, cells):
    rows = employees(fwsi, counts)
    for row, factor in zip(rows.values(), factors, strict=True):
        row["train_km"] *= factor
    own = {Cell("SE", *cell): CheckedFigure(rows[cell[0]][cell[1]], "Asked") for cell in cells}
    before, after = small(rows), small(rows, provenance=Provenance(checked=own))
    assert after.doubtful_cells.isdisjoint(own)
    assert [replace(f, depends_on=()) for f in after.findings] == [
        replace(f, depends_on=()) for f in before.findings
    ]


def test_the_agencys_report_of_2018_lists_romania_and_slovakia_for_railway_workers():
    eurostat = pandas.DataFrame(
        [{"state": "RO", "year": year, "train_km": km * 1000} for year, km in ROMANIA.items()]
    )
    for sources, mwa, adverse in (
        ([EXAMPLE_FIGURES], 25.24, ["SK"]),
        ([eurostat, EXAMPLE_FIGURES], 28.01, ["RO", "SK"]),
    ):
        results = railcst.assess(sources, 2018, states=["RO", "SK"])
        workers = [f for f in results.findings if f.category == "employees"]
        assert [f.state for f in workers if f.result in (POSSIBLE, PROBABLE)] == adverse
        assert round(workers[0].indicators["2"].mwa * 1e9, 2) == mwa


@pytest.mark.parametrize(
    ("fwsi", "million_km", "adopted"),
    [
        (("2.6", "12.8", "2"), (2404, 2317, 2138), 1.911),
        (("1.4", "2.5", "2"), (2165, 2296, 2264), 0.883),
    ],
    ids=["BG", "SK"],
)
def test_the_agencys_nrvs_of_2013_are_the_weighted_average_of_2007_to_2009(
    fwsi, million_km, adopted
):
    rates = [Fraction(each) * 1000 / km for each, km in zip(fwsi, million_km, strict=True)]
    assert weighted_average(rates).value == pytest.approx(adopted, rel=0.0015)
