"""Rounding for display: half up, once, and never so that a failing value looks like its limit."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from math import floor

from railcst.method.averages import Series
from railcst.method.levels import IndicatorTrace
from railcst.method.limits import TOLERANCE

PER_BILLION = 10**9
_Pair = tuple[Fraction | None, Fraction | None]


def half_up(value: Fraction, decimals: int) -> Decimal:
    return Decimal(f"{floor(value * 10**decimals + Fraction(1, 2))}e-{decimals}")


def decimals_that_tell_apart(pairs: Iterable[_Pair], at_least: int) -> int:
    """Enough decimals for each value that is above its bound to be seen to be."""
    above = [(v, bound) for v, bound in pairs if v is not None and bound is not None and v > bound]
    decimals = at_least
    while any(half_up(value, decimals) <= half_up(bound, decimals) for value, bound in above):
        decimals += 1
    return decimals


def usual_decimals(indicator: str) -> int:
    """Rates per passenger-km are a hundredth of the others, and were adopted with four."""
    return 4 if indicator == "1.2" else 2


def rate_decimals(trace: IndicatorTrace) -> int:
    """For the rates of one indicator in one state, per billion."""
    bounds: list[Fraction | None] = [Fraction(0)]
    if trace.limit:
        bounds += [trace.limit.value, trace.limit.with_tolerance]
    all_series: list[Series] = [trace.series, *filter(None, [trace.after_exclusion])]
    values = [value for series in all_series for value in (series.latest, series.weighted)]
    pairs = [
        (value * PER_BILLION, bound * PER_BILLION)
        for value in values
        for bound in bounds
        if value is not None and bound is not None
    ]
    return decimals_that_tell_apart(pairs, usual_decimals(trace.indicator.code))


def ratio_decimals(ratio: Fraction | None) -> int:
    return decimals_that_tell_apart([(ratio, Fraction(1)), (ratio, TOLERANCE)], 2)


def shown_excess(trace: IndicatorTrace) -> Fraction:
    """In whole per cent, unless that would look like the tolerance."""
    excess = trace.excess or Fraction(0)
    return Fraction(half_up(excess, decimals_that_tell_apart([(excess, TOLERANCE - 1)], 2)))
