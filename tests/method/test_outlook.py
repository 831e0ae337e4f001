"""The outlook is held against `assess` itself, and against trying every tenth."""

import csv
import io
import json
from fractions import Fraction
from itertools import count

import pytest
from hypothesis import given
from hypothesis import strategies as st

import railcst
from railcst.method.decision import Outcome, Result
from railcst.method.evidence import Evidence, Recorded
from railcst.method.figures import Category
from railcst.method.outlook import outlook
from railcst.method.poisson import relevant_accidents
from railcst.resources import EXAMPLE_FIGURES
from tests.support.figures import bundled_rows, changed, employees, finding, references, write_rows


@pytest.fixture(scope="module")
def bundled():
    return railcst.outlook(EXAMPLE_FIGURES)


def case_of(found, state, category):
    return next(c for c in found["outlook"] if (c["state"], c["category"]) == (state, category))


def small(rows, nrvs=None, **evidence):
    sets = references({"2": 5} if nrvs is None else nrvs)
    cases = outlook(Evidence({"SE": rows}, sets, **evidence), 2027, ["SE"]).cases
    return next(case for case in cases if case.category is Category.EMPLOYEES)


@pytest.mark.parametrize(
    ("state", "category", "fwsi", "accidents"),
    [("SE", "employees", 0.4, 54), ("DE", "others", 3.4, 344), ("AT", "employees", 65.6, 62)],
)
def test_cases_worked_out_apart(bundled, state, category, fwsi, accidents):
    case = case_of(bundled, state, category)
    assert (bundled["format"], bundled["year"], len(bundled["outlook"])) == (1, 2027, 156)
    assert (case["passing_fwsi"], case["most_accidents"]) == (fwsi, accidents)


@pytest.mark.parametrize(("more_tenths", "more_accidents"), [(0, 1), (1, 0), (1, 1)])
def test_assess_tips_just_where_the_outlook_says(bundled, tmp_path, more_tenths, more_accidents):
    rows = bundled_rows(since=2019)
    coming = {row["state"]: row | {"year": "2025"} for row in rows if row["year"] == "2024"}
    for case in bundled["outlook"]:
        name = case["category"].replace("society", "total")
        killed, injured = divmod(round(case["passing_fwsi"] * 10) + more_tenths, 10)
        coming[case["state"]] |= {f"{name}_killed": killed, f"{name}_injured": injured}
        if case["most_accidents"] is not None:
            counted = relevant_accidents(Category(case["category"]))
            coming[case["state"]][counted] = case["most_accidents"] + more_accidents
    table = write_rows(tmp_path / "coming.csv", [*rows, *coming.values()])
    for found in railcst.assess(table, 2027).findings:
        case = case_of(bundled, found.state, found.category)
        if more_tenths:
            assert (found.steps["2"], found.steps["3"]) == (case["step2_above"], case["step3"])
            assert found.result == case["result_above_both" if more_accidents else "result_above"]
        else:
            assert "passed" in (found.steps["1"], found.steps["2"])
            assert found.result == "acceptable"


@given(st.lists(st.integers(0, 40), min_size=4, max_size=4), st.integers(1, 15))
def test_no_lower_tenth_fails(tenths, limit):
    earlier, nrvs = [each / 10 for each in tenths], {"2": limit / 10}

    def fails(coming):
        rows = employees([*earlier, coming / 10], last_year=2025)
        return finding(rows, nrvs, year=2027).steps[1] is Outcome.FAILED

    first = next(filter(fails, count()))
    assert small(employees(earlier), nrvs).passing_fwsi == Fraction(first - 1, 10)


def test_the_coming_years_own_traffic_prevails():
    rows = employees([50] * 4)
    assert small(rows).passing_fwsi == 5
    assert small(rows | {2025: {"train_km": Fraction(2 * 10**9)}}).passing_fwsi == 10


def test_a_gap_leaves_only_the_latest_observation():
    case = small(employees([1, None, 1, 1], accidents=(10, None, 10, 10)))
    assert (case.passing_fwsi, case.step2_above, case.most_accidents) == (5, "unknown", None)
    assert case.result_above is case.result_above_both is Result.NOT_ASSESSED


def test_without_a_limit_nothing_is_said_to_pass():
    assert small(employees([1] * 4), {"2": None}).passing_fwsi is None


def test_a_recorded_failure_counts_in_step_3():
    rows, failed = employees([1] * 7), Recorded(Outcome.FAILED, Result.ACCEPTABLE)
    assert small(rows).step3 is Outcome.PASSED
    assert small(rows, recorded={(2026, "SE", Category.EMPLOYEES): failed}).step3 is Outcome.FAILED


def test_the_three_formats_agree_and_start_at_the_edge(cli, tmp_path):
    table = write_rows(tmp_path / "se.csv", bundled_rows("SE"))
    printed = json.loads(cli("outlook", table, "--format", "json").out)
    assert printed == railcst.outlook(table) == json.loads(railcst.outlook(table).to_json())
    first = next(csv.DictReader(io.StringIO(cli("outlook", table, "--format", "csv").out)))
    assert list(first) == list(railcst.outlook(table).to_frame().columns)
    assert (first["category"], first["passing_fwsi"]) == ("employees", "0.4")
    out = cli("outlook", table).out
    row = next(line for line in out.splitlines() if line.startswith("SE"))
    assert " ".join(row.split()) == "SE employees 0 + 4 0.4 (2.4) 54 (55) failed possible probable"
    assert "incomplete" not in out


def test_in_the_autumn_the_figures_so_far_are_set_against_it(cli, tmp_path):
    rows = bundled_rows("SE")
    rows.append(dict.fromkeys(rows[0], "") | {"state": "SE", "year": "2025"})
    so_far = {"employees_killed": 1, "employees_injured": 2, "accidents": 40}
    run = cli("outlook", write_rows(tmp_path / "se.csv", changed(rows, "SE", 2025, **so_far)))
    assert "Taking 2027 as the year" in run.err
    assert "SE employees 0 + 4 0.4 (2.4) 54 (55) ! 1.2 40 failed" in " ".join(run.out.split())
    assert "The figures of 2025 are taken to be incomplete" in run.out


def test_only_the_traffic_of_the_coming_year_is_doubted(cli, tmp_path):
    (tmp_path / "coming.csv").write_text("state,year,accidents,train_km\nSE,2025,3,165\n")
    run = cli("outlook", "coming.csv", write_rows(tmp_path / "se.csv", bundled_rows("SE")))
    assert [line.split(":")[1] for line in run.err.splitlines() if "WARNING" in line] == [
        " Train-km"
    ]
