"""The real figures, against results calculated apart from this program."""

import json
from collections import Counter
from functools import cache

import pandas
import pytest
from hypothesis import given
from hypothesis import strategies as st

import railcst
from railcst.resources import EXAMPLE_FIGURES

ADVERSE_2026 = {
    ("DE", "others"): "probable_deterioration",
    ("SE", "employees"): "probable_deterioration",
    ("BE", "others"): "possible_deterioration",
    ("PT", "others"): "possible_deterioration",
    ("BG", "employees"): "possible_deterioration",
    ("SK", "employees"): "possible_deterioration",
}
FRAME = pandas.read_csv(EXAMPLE_FIGURES)
STATES = sorted(set(FRAME.state))


@cache
def assessed(year=2026):
    return railcst.assess(EXAMPLE_FIGURES, year=year)


def findings_of(state):
    return [finding for finding in assessed().findings if finding.state == state]


def test_2026():
    findings = assessed().findings
    assert {
        (f.state, f.category): f.result for f in findings if f.result != "acceptable"
    } == ADVERSE_2026
    assert Counter(finding.result for finding in findings)["acceptable"] == 150


def test_the_worked_example():
    findings = json.loads(assessed().to_json())["findings"]
    (found,) = (f for f in findings if (f["state"], f["category"]) == ("SE", "employees"))
    indicator = found["indicators"]["2"]
    rates = [obs["value"] * 1e9 for obs in indicator["observations"]]
    assert rates == pytest.approx([13.5318, 0, 6.6345, 15.0094, 14.5608], abs=5e-5)
    averages = [indicator[key] * 1e9 for key in ("mean", "mwa", "limit", "limit_with_tolerance")]
    assert averages == pytest.approx([9.9473, 10.8600, 2.86, 3.432], abs=5e-5)
    assert found["steps"] == dict.fromkeys("1234", "failed")
    assert found["step4"]["bound_by_reading"] == {
        "prediction": 49,
        "known_rate": 47,
        "tolerance": 53,
    }
    assert (found["provisional"], found["sensitive"]) == (True, False)


def test_the_reading_of_step_4_changes_5_of_98_findings_in_ten_years():
    findings = [finding for year in range(2017, 2027) for finding in assessed(year).findings]
    assert sum(finding.steps["2"] == "failed" for finding in findings) == 98
    assert sum(finding.sensitive for finding in findings) == 5


def test_the_adopted_sets_and_the_cst_as_limit():
    def limit(state, year):
        rows = FRAME[FRAME.state == state].assign(year=lambda frame: frame.year - 10)
        return railcst.assess(rows, year=year).findings[0].indicators["1.1"].limit

    assert limit("DE", 2011) == 10.9e-9  # Decision 2010/409/EU
    assert limit("DE", 2012) == 8.13e-9  # Decision 2013/753/EU
    assert limit("BG", 2012) == 170e-9  # the CST; the NRV is 207


def test_who_is_assessed():
    sweden = FRAME[FRAME.state == "SE"]
    rows = pandas.concat(
        [sweden.assign(state=code) for code in ("SE", "NO", "UK", "CH", "EU28", "MT")]
    )
    states = json.loads(railcst.assess(rows, year=2021).to_json())["states"]
    assert (states["members"], states["non_members"]) == (["SE"], ["NO"])
    assert states["passed_over"] == ["CH", "MT", "UK"]
    assert len(states["absent"]) == 24
    assert json.loads(railcst.assess(rows, year=2020).to_json())["states"]["members"] == [
        "SE",
        "UK",
    ]


def test_the_real_faults_are_found_and_the_czech_one_comes_first():
    warnings = assessed().warnings
    cases = {
        (w["code"], w["column"]): {(c["state"], c["year"]) for c in w["cases"]} for w in warnings
    }
    first = warnings[0]
    assert (first["code"], first["column"], first["cases"][0]["state"]) == (
        "base_jump",
        "train_km",
        "CZ",
    )
    assert cases["zero_everywhere", "others_injured"] == {(state, 2023) for state in STATES}
    assert [year for _, year in cases["total_differs", "total_injured"]] == [2023] * 9
    assert cases["total_differs", "total_killed"] == {("IT", 2019)}
    assert ("DK", 2023) in cases["part_above_whole", "passenger_train_km"]
    assert cases["victims_without_accident", "accidents"] == {("IE", 2020)}
    serious = [case["year"] for w in warnings if w["level"] == "serious" for case in w["cases"]]
    assert 2020 not in serious
    assert len(serious) <= 3
    assert [w["code"] for w in warnings].count("common_jump") == 1


def test_all_18_rows_with_more_passenger_trains_than_trains_are_found():
    found = {
        (case["state"], case["year"])
        for year in (2018, 2026, 2022)
        for warning in assessed(year).warnings
        if warning["code"] == "part_above_whole" and warning["column"] == "passenger_train_km"
        for case in warning["cases"]
    }
    assert (len(found), {state for state, _ in found}) == (18, {"DE", "DK", "IE"})


@pytest.mark.parametrize("divisor", [10**3, 10**6])
@pytest.mark.parametrize("years", [[2024], range(2010, 2025)])
def test_a_unit_slip_is_pointed_out(divisor, years):
    rows = FRAME[FRAME.state == "DE"].astype({"train_km": float})
    rows.loc[rows.year.isin(years), "train_km"] /= divisor
    first = railcst.assess(rows).warnings[0]
    assert (first["code"], first["column"]) == ("unit_slip", "train_km")


def test_one_state_alone_is_not_blamed_for_the_pandemic():
    warnings = railcst.assess(FRAME[FRAME.state == "CZ"]).warnings
    assert [(w["level"], w["column"]) for w in warnings] == [
        ("serious", "train_km"),
        ("note", "passenger_km"),
    ]


def test_years_out_of_use_raise_no_warning():
    rows = FRAME[FRAME.state == "FI"].copy()
    rows.loc[rows.year == 2017, "train_km"] = 48
    assert all(case["year"] > 2017 for w in railcst.assess(rows).warnings for case in w["cases"])


@given(st.lists(st.sampled_from(STATES), min_size=1, max_size=3, unique=True), st.integers(0, 999))
def test_row_order_and_other_states_change_nothing(states, seed):
    rows = FRAME[FRAME.state.isin(states)].sample(frac=1, random_state=seed)
    assert railcst.assess(rows, states=states[0]).findings == findings_of(states[0])


@given(
    st.sampled_from(["SE", "DE", "BE", "DK", "NO", "SK", "EL", "HU"]),
    # A hidden total is not unknown: the law's sum takes its place, and here they can differ.
    st.lists(
        st.tuples(
            st.integers(2018, 2024),
            st.sampled_from([c for c in FRAME.columns[2:] if not c.startswith("total")]),
        ),
        min_size=1,
        max_size=25,
    ),
)
def test_hiding_figures_gives_the_same_result_or_none(state, hidden):
    rows = FRAME[FRAME.state == state].astype(object)
    for year, column in hidden:
        rows.loc[rows.year == year, column] = None
    for fewer, full in zip(railcst.assess(rows, 2026).findings, findings_of(state), strict=True):
        assert fewer.result in (full.result, "not_assessed")
