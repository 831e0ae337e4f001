"""Expected values are worked out by hand from the Annex, unless a test names another source."""

from fractions import Fraction

import pytest
from scipy import stats

from railcst.method.averages import mwa_years, nrv_years, weighted_average
from railcst.method.decision import Outcome, Result
from railcst.method.evidence import Recorded
from railcst.method.figures import Accident, Category
from railcst.method.indicators import INDICATORS, observe
from railcst.method.poisson import Reading, accident_trend
from tests.support.figures import BILLION, employees, finding

STEADY, SURGE = (10,) * 7, (10,) * 6 + (30,)
ALWAYS_HIGH = [9] * 7


def steps(found):
    return "".join(outcome[0].upper() for outcome in found.steps)


def accident(year, killed, name=""):
    return Accident("SE", year, name, {"employees_killed": Fraction(killed)})


@pytest.mark.parametrize(
    ("observations", "expected"),
    [
        ([1, 2, 3, 4, 10], Fraction(106, 27)),  # the 4 lies on AV, and weighs 1 ÷ 0.04
        ([0, 0, 0, 0, 0], 0),
        ([7, 7, 7, 7], 7),
        ([0, 0, 0, 0, 5], Fraction(5, 17)),  # weights 1, 1, 1, 1 and 1/4
    ],
)
def test_weighted_average(observations, expected):
    assert weighted_average(list(map(Fraction, observations))).value == expected


def test_windows():
    assert [mwa_years(y) for y in (2010, 2011, 2012, 2026)] == [
        range(2005, 2009),
        range(2006, 2010),
        range(2006, 2011),
        range(2020, 2025),
    ]
    assert [nrv_years(2009), nrv_years(2011)] == [range(2004, 2008), range(2004, 2010)]


@pytest.mark.parametrize(
    ("row", "code", "expected"),
    [
        ({"passengers_killed": 1, "passengers_injured": 5, "passenger_train_km": 3}, "1.1", "1/2"),
        ({"passengers_killed": 1, "passengers_injured": 5, "passenger_km": 30}, "1.2", "1/20"),
        ({"employees_killed": 0, "employees_injured": 0}, "2", 0),
        ({"employees_killed": 0, "train_km": 5}, "2", None),
        ({"employees_killed": 1, "employees_injured": 0, "train_km": 0}, "2", None),
        ({"others_killed": 1, "others_injured": 0}, "4", None),
        ({"total_killed": 3, "total_injured": 0, "others_killed": 9, "train_km": 6}, "6", "1/2"),
    ],
)
def test_observation(row, code, expected):
    value = observe({k: Fraction(v) for k, v in row.items()}, 2024, INDICATORS[code]).value
    assert value == (None if expected is None else Fraction(expected))


def test_indicator_3_2_and_society_as_the_sum_of_its_parts():
    row = {f"{c}_{h}": Fraction(1) for c in list(Category)[:5] for h in ("killed", "injured")}
    row |= {"train_km": Fraction(100), "level_crossings": Fraction(4), "track_km": Fraction(8)}
    assert observe(row, 2024, INDICATORS["3.2"]).value == Fraction(11, 500)  # 1.1 ÷ 50
    assert observe(row, 2024, INDICATORS["6"]).value == Fraction(55, 1000)
    del row["others_injured"]
    assert observe(row, 2024, INDICATORS["6"]).value is None


@pytest.mark.parametrize(
    ("fwsi", "accidents", "outcomes", "result"),
    [
        ([9, 9, 9, 9, 9, 9, 1], STEADY, "PNNN", "acceptable"),  # by the latest year
        ([1, 1, 1, 1, 1, 1, 9], STEADY, "PNNN", "acceptable"),  # by the MWA
        ([5.5] * 7, SURGE, "FPNN", "acceptable"),
        ([1, 1, 20, 20, 1, 1, 20], STEADY, "FFPP", "acceptable"),
        ([1, 1, 20, 20, 1, 1, 20], SURGE, "FFPF", "possible_deterioration"),
        (ALWAYS_HIGH, STEADY, "FFFP", "possible_deterioration"),
        (ALWAYS_HIGH, SURGE, "FFFF", "probable_deterioration"),
        # Exactly on each limit, and one serious injury above it.
        ([5] * 7, SURGE, "PNNN", "acceptable"),
        ([9, 9, 9, 9, 9, 9, 5], SURGE, "PNNN", "acceptable"),
        ([5.1] * 7, SURGE, "FPNN", "acceptable"),
        ([6] * 7, SURGE, "FPNN", "acceptable"),
        ([6.1] * 7, SURGE, "FFFF", "probable_deterioration"),
        # Unknowns.
        ([9, 9, None, 9, 9, 9, 1], STEADY, "PNNN", "acceptable"),
        ([1, 1, 1, 1, 1, 1, None], STEADY, "UUPP", "acceptable"),
        ([1, 1, 1, 1, 1, 1, None], SURGE, "UUPF", "not_assessed"),
        ([None, 9, 9, 9, 9, 9, 9], SURGE, "FFFF", "probable_deterioration"),
        ([None, None, 9, 9, 9, 9, 9], SURGE, "FFUF", "not_assessed"),
        (ALWAYS_HIGH, (10,) * 6 + (None,), "FFFU", "not_assessed"),
    ],
)
def test_flowchart(fwsi, accidents, outcomes, result):
    found = finding(employees(fwsi, accidents))
    assert (steps(found), found.result) == (outcomes, result)


def test_a_limit_that_binary_fractions_would_miss():
    # In floating point, 1.2 × 4.5 is 5.3999999999999995.
    assert steps(finding(employees([5.4] * 7), {"2": 4.5})) == "FPNN"


def test_missing_figures_are_named():
    found = finding(employees([None, None, 9, 9, 9, 9, 9], (10,) * 6 + (None,)))
    assert found.missing == {
        "accidents": (2024,),
        "employees_injured": (2018, 2019),
        "employees_killed": (2018, 2019),
    }


def test_the_cst_is_the_limit_where_it_is_lower():
    rows = employees(ALWAYS_HIGH)
    assert finding(rows, {"2": 10}, {"2": 20}).result == "acceptable"
    assert steps(finding(rows, {"2": 10}, {"2": 5})) == "FFFP"


def test_an_open_nrv_accuses_nobody():
    found = finding(employees(ALWAYS_HIGH, SURGE), {"2": None}, {"2": 1})
    assert found.result == "not_assessed"
    assert found.lacks_limit


@pytest.mark.parametrize(
    ("passenger_km", "outcomes"),
    [(9 * BILLION, "PNNN"), (8 * BILLION, "FPNN"), (BILLION, "FFFP"), (None, "UUUP")],
)
def test_one_of_two_indicators_is_enough(passenger_km, outcomes):
    row = {"passengers_killed": 9, "passengers_injured": 0, "accidents": 10, "train_km": BILLION}
    row |= {"passenger_train_km": BILLION, "passenger_km": passenger_km}
    rows = {y: {k: Fraction(v) for k, v in row.items() if v is not None} for y in range(2018, 2025)}
    assert steps(finding(rows, {"1.1": 1, "1.2": 1}, category=Category.PASSENGERS)) == outcomes


class TestSingleAccident:
    # The window is 6, 6, 6, 6, 26: MWA 122/17 = 7.18. Without 20 victims it is 6, on the tolerance.
    rows = employees([6] * 6 + [26])

    def test_a_strictly_worse_accident_is_excluded(self):
        found = finding(self.rows, accidents=[accident(2024, 20), accident(2005, 19)])
        trace = found.levels.indicators[0]
        assert (steps(found), found.provisional) == ("FPNN", False)
        assert trace.series.weighted * BILLION == Fraction(122, 17)
        assert trace.after_exclusion.weighted * BILLION == 6

    def test_an_equal_one_is_not(self):
        found = finding(self.rows, accidents=[accident(2024, 20), accident(2005, 20)])
        assert (steps(found), found.provisional, found.levels.excluded) == ("FFPP", False, None)

    @pytest.mark.parametrize("listed", [[], [2024], [2005], [2005, 2015], [2010, 2024]])
    def test_both_periods_are_needed(self, listed):
        found = finding(self.rows, accidents=[accident(year, 20 - year % 2) for year in listed])
        assert (found.steps[1], found.provisional) == ("failed", True)

    def test_the_later_year_wins_a_tie(self):
        listed = [accident(2023, 5), accident(2021, 5), accident(2005, 1)]
        assert finding(self.rows, accidents=listed).levels.excluded.year == 2023

    def test_worst_is_by_the_categorys_own_victims(self):
        crash = Accident("SE", 2022, "", {"passengers_killed": Fraction(50)})
        listed = [crash, accident(2024, 20), accident(2005, 1)]
        assert finding(self.rows, accidents=listed).levels.excluded.year == 2024

    def test_the_nrvs_own_years_are_never_excluded(self):
        rows = employees([6, 6, 6, 26, 6], last_year=2010)
        found = finding(rows, year=2012, accidents=[accident(2009, 20), accident(2010, 1)])
        assert (found.steps[1], found.levels.excluded) == ("failed", None)


class TestStep3:
    def test_recorded_results_prevail(self):
        passed = Recorded(Outcome.NOT_REACHED, Result.ACCEPTABLE)
        recorded = {(year, "SE", Category.EMPLOYEES): passed for year in (2024, 2025)}
        found = finding(employees(ALWAYS_HIGH), recorded=recorded)
        assert steps(found) == "FFPP"
        assert [e.recalculated for e in found.earlier] == [False, False]

    @pytest.mark.parametrize(("year", "outcome"), [(2023, "passed"), (2024, "failed")])
    def test_only_two_assessments_back_count(self, year, outcome):
        failed = Recorded(Outcome.FAILED, Result.ACCEPTABLE)
        rows = employees([1, 1, 20, 20, 1, 1, 20])
        found = finding(rows, recorded={(year, "SE", Category.EMPLOYEES): failed})
        assert found.steps[2] == outcome

    def test_nothing_comes_before_2010(self):
        found = finding(employees([9] * 4, last_year=2008), year=2010)
        assert (steps(found), found.earlier) == ("FFPP", ())


@pytest.mark.parametrize("confidence", [0.9, 0.95, 0.99])
@pytest.mark.parametrize("each_year", [0, 1, 10, 300])
def test_step_4_bounds_agree_with_scipy_stats(each_year, confidence):
    rows = employees([1] * 5, (each_year,) * 5)
    bounds = accident_trend(rows, Category.EMPLOYEES, range(2020, 2025), confidence).bounds
    b, r = 4 * each_year, 1 / 4
    passing = [k for k in range(500) if stats.binom.sf(k - 1, k + b, r / (1 + r)) > 1 - confidence]
    assert bounds == {
        "prediction": max(passing),
        "known_rate": stats.poisson.ppf(confidence, b * r),
        "tolerance": stats.poisson.ppf(confidence, stats.chi2.ppf(confidence, 2 * b + 2) / 2 * r),
    }


def test_a_finding_is_sensitive_between_the_readings_bounds():
    # Poisson(10) has its 95 % quantile at 15, which 16 exceeds; the other bounds are higher.
    rows = employees(ALWAYS_HIGH, (10,) * 6 + (16,))
    assert (finding(rows).result, finding(rows).sensitive) == ("possible_deterioration", True)
    assert finding(rows, reading=Reading.KNOWN_RATE).result == "probable_deterioration"
    on_the_bound = finding(employees(ALWAYS_HIGH, (10,) * 6 + (15,)), reading=Reading.KNOWN_RATE)
    assert (on_the_bound.steps[3], on_the_bound.sensitive) == ("passed", False)


@pytest.mark.parametrize(
    ("category", "counted"), [("level_crossing_users", 2), ("unauthorised", 3), ("others", 7)]
)
def test_step_4_counts_the_relevant_accidents(category, counted):
    row = {"accidents": 7, "level_crossing_accidents": 2, "accidents_to_persons": 3, "train_km": 1}
    years = range(2020, 2025)
    assert (
        accident_trend(dict.fromkeys(years, row), Category(category), years, 0.95).latest == counted
    )
