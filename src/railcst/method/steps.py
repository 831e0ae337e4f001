"""Points 3.2.2 to 3.2.4: steps 1, 2 and 3."""

from collections.abc import Iterable
from fractions import Fraction

from railcst.method.averages import Series
from railcst.method.decision import Outcome, passed_if_any
from railcst.method.limits import Limit
from railcst.method.single_accident import WorstAccident, without


def at_most(value: Fraction | None, limit: Fraction | None) -> Outcome:
    """An exact comparison: a value on the limit passes."""
    if value is None or limit is None:
        return Outcome.UNKNOWN
    return Outcome.PASSED if value <= limit else Outcome.FAILED


def step_1(series: Series, limit: Limit) -> Outcome:
    """Point 3.2.2: the latest observation or the MWA is within the limit."""
    latest = at_most(series.latest, limit.value)
    if latest is Outcome.PASSED:
        return latest
    return passed_if_any([latest, at_most(series.weighted, limit.value)])


def step_2(
    series: Series, limit: Limit, excludable: WorstAccident | None
) -> tuple[Outcome, Series | None]:
    """Point 3.2.3: the MWA is within the tolerance, if need be without one accident.

    Also gives the series without that accident. Reading: only the MWA is tested again.
    """
    outcome = at_most(series.weighted, limit.with_tolerance)
    if outcome is not Outcome.FAILED or excludable is None:
        return outcome, None
    reduced = without(excludable.year, excludable.fwsi, series)
    return at_most(reduced.weighted, limit.with_tolerance), reduced


def step_3(earlier_step_2: Iterable[Outcome]) -> Outcome:
    """Point 3.2.4: step 2 fails for the first time in three years."""
    earlier = set(earlier_step_2)
    if Outcome.FAILED in earlier:
        return Outcome.FAILED
    return Outcome.UNKNOWN if Outcome.UNKNOWN in earlier else Outcome.PASSED
