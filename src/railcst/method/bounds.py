"""Exact bounds show whether the MWA is within a limit for a whole range of one year's FWSI.

The MWA does not move steadily with an observation, so the two ends of a range say nothing by
themselves. All is worked out in whole numbers, which are many times quicker than fractions.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import lcm

from railcst.method.averages import SMALLEST_DIFFERENCE
from railcst.method.decision import Outcome

_SHARE, _WHOLE = SMALLEST_DIFFERENCE.as_integer_ratio()


def whole_numbers(*rates: Fraction) -> list[int]:
    """These stand in the same proportions as the rates."""
    common = lcm(*(rate.denominator for rate in rates))
    return [rate.numerator * (common // rate.denominator) for rate in rates]


def within_throughout(lows: Sequence[int], highs: Sequence[int], limit: int) -> Outcome | None:
    """It gives the outcome that holds from the one series to the other, if the bounds show one.

    The MWA is within the limit exactly if the sum of W × (OBS − limit) is not above zero. Each
    OBS and its distance from AV move in a straight line, so the two ends bound every term.
    """
    count, low_sum, high_sum = len(lows), sum(lows), sum(highs)
    if not low_sum:
        return None
    least, most = [], []
    for low, high in zip(lows, highs, strict=True):
        ends = ((count * low - low_sum) * _WHOLE, (count * high - high_sum) * _WHOLE)
        nearest = max(0 if min(ends) < 0 < max(ends) else min(map(abs, ends)), _SHARE * low_sum)
        farthest = max(*map(abs, ends), _SHARE * high_sum)
        least.append((low - limit, farthest if low > limit else nearest))
        most.append((high - limit, nearest if high > limit else farthest))
    if _is_positive(least):
        return Outcome.FAILED
    return None if _is_positive(most) else Outcome.PASSED


def _is_positive(quotients: Iterable[tuple[int, int]]) -> bool:
    numerator, denominator = 0, 1
    for above, below in quotients:
        numerator, denominator = numerator * below + above * denominator, denominator * below
    return numerator > 0
