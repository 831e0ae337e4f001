"""Point 3.2.5, step 4: has the number of significant accidents risen significantly?

Reading: the law asks for an upper Poisson tolerance bound, and names neither its level nor its
baseline. The bound here is one-sided and rests on the other years of the window.
"""

from bisect import bisect_left
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction

from railcst.method.decision import Outcome
from railcst.method.figures import Category, StateFigures

DEFAULT_CONFIDENCE = 0.95


class Reading(StrEnum):
    PREDICTION = "prediction"  # allows for chance in the earlier years too
    KNOWN_RATE = "known_rate"  # takes the earlier rate as exact
    TOLERANCE = "tolerance"  # takes the earlier rate at its upper confidence limit


def relevant_accidents(category: Category) -> str:
    """Points 3.2.5(a) to (f): the column that is counted."""
    return {
        Category.LEVEL_CROSSING_USERS: "level_crossing_accidents",
        Category.UNAUTHORISED: "accidents_to_persons",
    }.get(category, "accidents")


@dataclass(frozen=True)
class AccidentTrend:
    latest: int  # k
    earlier: int  # b
    traffic_ratio: Fraction  # r: the latest year's train-km over that of the other years
    probabilities: Mapping[Reading, float]  # of k accidents or more
    bounds: Mapping[Reading, int]  # the highest k that passes

    @property
    def expected(self) -> Fraction:
        return self.earlier * self.traffic_ratio


def lacking_figures(
    figures: StateFigures, category: Category, window: Sequence[int]
) -> list[tuple[str, int]]:
    counted = relevant_accidents(category)
    return [(counted, year) for year in window if counted not in figures.get(year, {})] + [
        ("train_km", year) for year in window if not figures.get(year, {}).get("train_km")
    ]


def accident_trend(
    figures: StateFigures, category: Category, window: Sequence[int], confidence: float
) -> AccidentTrend | None:
    if lacking_figures(figures, category, window):
        return None
    *earlier_counts, latest = (int(figures[year][relevant_accidents(category)]) for year in window)
    *earlier_traffic, latest_traffic = (figures[year]["train_km"] for year in window)
    earlier, ratio = sum(earlier_counts), Fraction(latest_traffic, sum(earlier_traffic))
    tails = {reading: _tail(reading, earlier, ratio, confidence) for reading in Reading}
    return AccidentTrend(
        latest,
        earlier,
        ratio,
        probabilities={reading: tail(latest) for reading, tail in tails.items()},
        bounds={reading: _upper_bound(tail, confidence) for reading, tail in tails.items()},
    )


def step_4(trend: AccidentTrend | None, reading: Reading) -> Outcome:
    if trend is None:
        return Outcome.UNKNOWN
    return Outcome.PASSED if trend.latest <= trend.bounds[reading] else Outcome.FAILED


def _tail(
    reading: Reading, earlier: int, ratio: Fraction, confidence: float
) -> Callable[[int], float]:
    """The chance of k accidents or more in the latest year, if the rate has not risen."""
    # SciPy is slow to import, and most commands never come here.
    from scipy.special import betainc, gammainc, gammaincinv

    if reading is Reading.PREDICTION:
        # P(X >= k) for X ~ Binomial(k + b, r / (1 + r))
        share = float(ratio / (1 + ratio))
        return lambda k: float(betainc(k, earlier + 1, share)) if k else 1.0
    baseline = earlier if reading is Reading.KNOWN_RATE else gammaincinv(earlier + 1, confidence)
    # P(X >= k) for X ~ Poisson(baseline * r)
    return lambda k: float(gammainc(k, baseline * float(ratio))) if k else 1.0


def _upper_bound(tail: Callable[[int], float], confidence: float) -> int:
    significance = float(1 - Fraction(str(confidence)))
    # The tail falls as k grows, so the first k that is too unlikely is found by halving.
    ceiling = 16
    while ceiling < 2**53 and tail(ceiling) > significance:
        ceiling *= 4
    return bisect_left(range(ceiling), True, key=lambda k: tail(k) <= significance) - 1
