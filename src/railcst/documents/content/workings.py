"""A notice prints these terms, so that its reader can repeat the calculation by hand."""

from fractions import Fraction
from typing import NamedTuple

from railcst.documents.rounding import PER_BILLION, decimals_that_tell_apart, half_up
from railcst.method.assessment import Assessment
from railcst.method.averages import Series

_WEIGHT_DIGITS = 5
_CHANCE_DECIMALS = 4


class Term(NamedTuple):
    observation: Fraction
    weight: Fraction  # for observations per billion, as they are printed
    decimals: int  # of the weight


class Chance(NamedTuple):
    shown: Fraction
    tiny: bool  # it is less than is shown
    significance: Fraction


class Traffic(NamedTuple):
    latest: Fraction
    earlier: Fraction


def weighted_terms(series: Series) -> list[Term]:
    """There are none where an observation is unknown, or all are zero."""
    weights = [weight / PER_BILLION for weight in series.average.weights] if series.average else []
    return [
        Term(observation.value or Fraction(0), weight, _decimals(weight))
        for observation, weight in zip(series.observations, weights, strict=False)
    ]


def _decimals(weight: Fraction) -> int:
    decimals = 0
    while weight * 10**decimals < 10 ** (_WEIGHT_DIGITS - 1):
        decimals += 1
    return decimals


def shown_chance(probability: float, confidence: float) -> Chance:
    """A probability that passes never looks like the level at which the step fails."""
    exact, significance = Fraction(probability), 1 - Fraction(str(confidence))
    decimals = decimals_that_tell_apart([(exact, significance)], _CHANCE_DECIMALS)
    least = Fraction(1, 10**decimals)
    return Chance(max(Fraction(half_up(exact, decimals)), least), exact < least, significance)


def train_km(assessment: Assessment, state: str) -> Traffic:
    """Step 4 compares these two. They are known wherever that step has an outcome."""
    figures = assessment.evidence.figures[state]
    *earlier, latest = (figures[year]["train_km"] for year in assessment.window)
    return Traffic(latest, sum(earlier, Fraction(0)))
