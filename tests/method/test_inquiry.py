"""When a result is final. The small cases are worked out by hand, on a limit of 5 (6 with the
tolerance) and a billion train-km a year."""

from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import railcst
from railcst.method.candidates import Candidates, step_2_without_each
from railcst.method.decision import Outcome, Result
from railcst.method.evidence import Recorded
from railcst.method.figures import Accident, Category
from railcst.resources import EXAMPLE_FIGURES
from tests.support.figures import BILLION, employees, finding

NRV_YEARS = range(2004, 2010)
YEARS = range(2018, 2025)
STEADY, SURGE = (10,) * 7, (10,) * 6 + (30,)


def row(year, killed, injured=0, category=Category.EMPLOYEES):
    victims = {"employees_killed": Fraction(killed), "employees_injured": Fraction(injured)}
    if year == NRV_YEARS:
        return Accident("SE", 2004, "", victims, category, last_year=2009)
    return Accident("SE", year, "", victims, category)


HEADER = "state,year,name,passengers_killed,employees_killed,employees_injured\n"
ONE_WINDOW = "BG,2005,Halt,0,1,0\nBG,2024,Yard,0,4,0\n"
ALL_WINDOWS = ONE_WINDOW + "BG,2018,Depot,0,3,0\nBG,2023,Junction,0,3,0\n"
OTHER_CATEGORY = "DE,2005,Halt,0,1,0\nDE,2023,Yard,0,2,1\nDK,2005,Depot,1,0,0\nDK,2022,Bend,0,1,1\n"


@pytest.mark.parametrize(
    ("rows", "state", "category", "expected"),
    [
        ("", "BE", "others", ("possible_deterioration", True, True)),
        ("", "DE", "others", ("probable_deterioration", True, True)),
        ("", "PT", "others", ("possible_deterioration", True, True)),
        ("", "SE", "employees", ("probable_deterioration", True, True)),
        ("", "SK", "employees", ("possible_deterioration", True, True)),
        ("", "BG", "employees", ("possible_deterioration", True, False)),
        (ONE_WINDOW, "BG", "employees", ("possible_deterioration", True, False)),
        (ALL_WINDOWS, "BG", "employees", ("acceptable", False, True)),
        (OTHER_CATEGORY, "DE", "others", ("probable_deterioration", True, True)),
        (OTHER_CATEGORY, "DK", "employees", ("acceptable", True, True)),
    ],
)
def test_the_cases_of_2026(tmp_path, rows, state, category, expected):
    (tmp_path / "a.csv").write_text(HEADER + rows)
    results = railcst.assess(EXAMPLE_FIGURES, states=state, accidents=tmp_path / "a.csv")
    (found,) = (f for f in results.findings if f.category == category)
    assert (found.result, found.provisional, found.firm) == expected
    assert found.steps["2"] == "failed"


class TestOpenYears:
    HIGH = employees([9, 9, 9, 0, 9, 12, 9])

    def test_without_a_row_every_year_with_victims_is_open(self):
        found = finding(self.HIGH)
        assert found.inquiry.open_years == (2020, 2022, 2023, 2024)
        assert found.questions.years == (2018, 2019, 2020, 2022, 2023, 2024)
        assert found.questions.nrv_periods == (NRV_YEARS,)

    def test_only_a_year_that_could_outrank_the_worst_row_stays_open(self):
        # 2020 could only tie, and the later year wins a tie: so 2024 stays open, and 2020 does not.
        found = finding(self.HIGH, accidents=[row(2022, 9), row(NRV_YEARS, 1)])
        assert found.inquiry.open_years == (2023, 2024)
        assert found.questions.nrv_periods == ()

    def test_a_row_without_category_closes_its_own_window_alone(self):
        found = finding(self.HIGH, accidents=[row(2024, 2, category=None), row(2005, 1)])
        assert (found.inquiry.open_years, found.inquiry.unfinished) == ((), False)
        assert found.outstanding.years == (2018, 2019, 2020, 2022, 2023)

    def test_a_row_of_another_category_closes_nothing(self):
        others = [Accident("SE", y, "", {"others_killed": Fraction(1)}) for y in (2005, 2023)]
        assert finding(self.HIGH, accidents=others).questions == finding(self.HIGH).questions

    def test_recorded_years_are_not_asked_about(self):
        failed = Recorded(Outcome.FAILED, Result.ACCEPTABLE)
        recorded = {(year, "SE", Category.EMPLOYEES): failed for year in (2024, 2025)}
        assert finding(self.HIGH, recorded=recorded).questions.years == (2020, 2022, 2023, 2024)

    def test_step_3_can_reach_back_to_the_years_of_the_first_set(self):
        found = finding(employees([9] * 7, last_year=2010), year=2012)
        assert found.questions.years == (2008, 2009, 2010)
        assert found.questions.nrv_periods == (range(2004, 2008), NRV_YEARS)


def test_a_pass_by_exclusion_is_not_firm_while_a_worse_accident_could_undo_it():
    # The tolerance is 5.16. 5, 5, 5, 14, 6 gives 5.86, and without 10 in 2023 it gives 5.
    # But 2024 has five times the traffic: a worse accident there, of 11, leaves 3.8 and gives 5.32.
    rows = employees([0, 0, 5, 5, 5, 14, 30], SURGE)
    rows[2024] |= {"train_km": Fraction(5 * BILLION), "accidents": Fraction(200)}
    passed = finding(rows, {"2": 4.3}, accidents=[row(2023, 10), row(NRV_YEARS, 1)])
    assert (passed.result, passed.provisional, passed.firm) == (Result.ACCEPTABLE, True, False)


def test_what_is_not_assessed_is_not_firm():
    found = finding(employees([9, 9, 9, 9, 9, None, 9]))
    assert (found.result, found.provisional, found.firm) == (Result.NOT_ASSESSED, False, False)


def weighted(observations):
    """Point 3.3.1, written out a second time."""
    mean = sum(observations) / len(observations)
    weights = [1 / max(abs(value - mean), mean / 100) for value in observations] if mean else [1]
    return sum(w * value for w, value in zip(weights, observations, strict=False)) / sum(weights)


@settings(max_examples=150)
@given(
    st.lists(st.tuples(st.integers(0, 9), st.integers(0, 12)), min_size=5, max_size=5),
    st.integers(0, 4),
    st.fractions(Fraction(1, 2), Fraction(99, 100), max_denominator=100),
    st.integers(0, 30),
)
def test_trying_ranges_agrees_with_trying_every_accident(victims, index, share, to_exceed):
    yearly = [Fraction(10 * killed + injured, 10) for killed, injured in victims]
    tolerated = weighted(yearly) * share
    traces = finding(employees(yearly), nrvs={"2": tolerated / Fraction(6, 5)}).levels.deciding
    killed, injured = victims[index]
    expected = {
        weighted([*yearly[:index], yearly[index] - fwsi, *yearly[index + 1 :]]) <= tolerated
        for k, i in product(range(killed + 1), range(injured + 1))
        if (fwsi := k + Fraction(i, 10)) > Fraction(to_exceed, 10)
    }
    candidates = Candidates.of(2020 + index, killed, injured).above(Fraction(to_exceed, 10))
    assert {o is Outcome.PASSED for o in step_2_without_each(candidates, traces)} == expected


@st.composite
def worlds(draw):
    """The figures of some true accidents, and every true answer, by the year that it is about."""
    accident = st.tuples(st.integers(0, 7), st.integers(0, 4))
    rows, worst = employees([0] * 7, draw(st.sampled_from([STEADY, SURGE]))), {}
    for year in YEARS:
        accidents = draw(st.lists(accident, min_size=1, max_size=3))
        rows[year] |= {
            "employees_killed": Fraction(sum(killed for killed, _ in accidents)),
            "employees_injured": Fraction(sum(injured for _, injured in accidents)),
            "train_km": Fraction(BILLION * draw(st.integers(8, 14)), 10),
        }
        worst[year] = max(accidents, key=lambda victims: 10 * victims[0] + victims[1])
    answers = {year: row(year, *victims) for year, victims in worst.items()}
    answers[NRV_YEARS] = row(NRV_YEARS, draw(st.integers(0, 4)))
    if draw(st.booleans()):
        year = max(YEARS[2:], key=lambda y: (10 * worst[y][0] + worst[y][1], y))
        answers[year] = row(year, *worst[year], category=None)
    return rows, answers, {"2": draw(st.sampled_from([2, 3, 4, 5]))}


@settings(max_examples=100)
@given(worlds(), st.randoms(use_true_random=False))
def test_no_true_answer_changes_a_firm_result(world, random):
    rows, answers, nrvs = world
    order = random.sample(list(answers.values()), len(answers))
    found = [finding(rows, nrvs, accidents=order[:count]) for count in range(len(order) + 1)]
    for index, earlier in enumerate(found):
        later_results = {later.result for later in found[index:]}
        assert later_results <= earlier.possible_results
        assert not earlier.firm or later_results == {earlier.result}


@settings(max_examples=150)
@given(worlds(), st.sets(st.sampled_from([*YEARS, NRV_YEARS])))
def test_a_state_that_answers_all_that_is_asked_has_nothing_provisional_left(world, known):
    rows, answers, nrvs = world
    asked = finding(rows, nrvs, accidents=[answers[when] for when in known]).questions
    known = {*known, *asked.years, *asked.nrv_periods}
    answered = finding(rows, nrvs, accidents=[answers[when] for when in known])
    assert (answered.provisional, answered.firm) == (False, True)
