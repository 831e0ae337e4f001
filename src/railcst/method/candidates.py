"""Step 2 without each of the accidents that a year's victims could make.

The MWA does not fall steadily as an observation falls, so every one has to be tried. A year with
hundreds of victims allows thousands, so they are tried a range at a time, and a range is halved
until exact bounds show that all of it passes or all of it fails.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil, floor

from railcst.method.bounds import whole_numbers, within_throughout
from railcst.method.decision import Outcome, passed_if_any
from railcst.method.indicators import SERIOUS_INJURY_WEIGHT
from railcst.method.levels import IndicatorTrace
from railcst.method.single_accident import without
from railcst.method.steps import at_most

_UNIT = SERIOUS_INJURY_WEIGHT
_UNITS_IN_A_DEATH = int(1 / _UNIT)


@dataclass(frozen=True)
class Candidates:
    """The FWSI that an accident of one year can have, counted in tenths."""

    year: int
    killed: int
    injured: int
    least: int
    most: int

    @classmethod
    def of(cls, year: int, killed: int, injured: int) -> "Candidates":
        most = killed * _UNITS_IN_A_DEATH + injured
        return cls(year, killed, injured, 0, most).between(1, most)

    @classmethod
    def exactly(cls, year: int, fwsi: Fraction) -> "Candidates":
        units = int(fwsi / _UNIT)
        return cls(year, 0, units, units, units)

    def __bool__(self) -> bool:
        return self.least <= self.most

    def above(self, fwsi: Fraction, or_equal: bool = False) -> "Candidates":
        least = ceil(fwsi / _UNIT) if or_equal else floor(fwsi / _UNIT) + 1
        return self.between(max(least, self.least), self.most)

    def between(self, least: int, most: int) -> "Candidates":
        while least <= most and not self._can_make(least):
            least += 1
        while least <= most and not self._can_make(most):
            most -= 1
        return replace(self, least=least, most=most)

    def halves(self) -> tuple["Candidates", "Candidates"]:
        middle = (self.least + self.most) // 2
        return self.between(self.least, middle), self.between(middle + 1, self.most)

    def _can_make(self, units: int) -> bool:
        killed = min(self.killed, units // _UNITS_IN_A_DEATH)
        return units - killed * _UNITS_IN_A_DEATH <= self.injured


def step_2_without_each(candidates: Candidates, traces: Sequence[IndicatorTrace]) -> set[Outcome]:
    outcomes: set[Outcome] = set()
    untried = [candidates] if candidates else []
    # It either passes or has the outcome that it has with nothing excluded: there is no third.
    while untried and len(outcomes) < 2:
        part = untried.pop()
        each = [_same_for_all(part, trace) for trace in traces]
        if Outcome.PASSED in each or None not in each:
            outcomes.add(passed_if_any(filter(None, each)))
        else:
            untried += part.halves()
    return outcomes


def _same_for_all(part: Candidates, trace: IndicatorTrace) -> Outcome | None:
    """One indicator's step 2, if it can be shown to be the same without each of these."""
    limit = trace.limit.with_tolerance if trace.limit else None
    if limit is None or trace.series.weighted is None:
        return Outcome.UNKNOWN
    lowest = without(part.year, part.most * _UNIT, trace.series)
    if part.least == part.most:
        return at_most(lowest.weighted, limit)
    highest = without(part.year, part.least * _UNIT, trace.series)
    rates = (obs.value or Fraction(0) for each in (lowest, highest) for obs in each.observations)
    *values, tolerated = whole_numbers(*rates, limit)
    count = len(lowest.observations)
    return within_throughout(values[:count], values[count:], tolerated)
