"""Points 2.3 and 3.3: the weighted average, and the years that it covers."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from railcst.method.figures import StateFigures
from railcst.method.indicators import Indicator, Observation, observe

FIRST_DERIVATION = 2009
FIRST_SIX_YEAR_DERIVATION = 2011
FIRST_ASSESSMENT = 2010
FIRST_FIVE_YEAR_ASSESSMENT = 2012
REPORTING_DELAY = 2
SMALLEST_DIFFERENCE = Fraction(1, 100)  # as a share of AV


def nrv_years(year: int) -> range:
    """Point 2.3.1: four years at first, six from 2011."""
    return _last_reported_years(year, 6 if year >= FIRST_SIX_YEAR_DERIVATION else 4)


def mwa_years(year: int) -> range:
    """Point 3.3.1: four years at first, five from 2012."""
    return _last_reported_years(year, 5 if year >= FIRST_FIVE_YEAR_ASSESSMENT else 4)


def _last_reported_years(year: int, count: int) -> range:
    latest = year - REPORTING_DELAY
    return range(latest - count + 1, latest + 1)


@dataclass(frozen=True)
class WeightedAverage:
    mean: Fraction  # AV
    weights: tuple[Fraction, ...]  # W, one a year; none where every observation is zero
    value: Fraction


def weighted_average(observations: Sequence[Fraction]) -> WeightedAverage:
    """Points 2.3.1(b) to (e) and 3.3.1(b) to (e)."""
    mean = Fraction(sum(observations), len(observations))
    if mean == 0:
        return WeightedAverage(mean, (), Fraction(0))
    smallest = SMALLEST_DIFFERENCE * mean
    weights = tuple(1 / max(abs(obs - mean), smallest) for obs in observations)
    weighted = sum(weight * obs for weight, obs in zip(weights, observations, strict=True))
    return WeightedAverage(mean, weights, Fraction(weighted, sum(weights)))


@dataclass(frozen=True)
class Series:
    """The observations of some years, and their average if all of them are known."""

    observations: tuple[Observation, ...]

    @cached_property
    def average(self) -> WeightedAverage | None:
        known = [value for obs in self.observations if (value := obs.value) is not None]
        return weighted_average(known) if len(known) == len(self.observations) else None

    @property
    def latest(self) -> Fraction | None:
        return self.observations[-1].value

    @property
    def weighted(self) -> Fraction | None:
        return self.average.value if self.average else None


def series(figures: StateFigures, indicator: Indicator, years: range) -> Series:
    return Series(tuple(observe(figures.get(year, {}), year, indicator) for year in years))
