"""Points 3.2.2 and 3.2.3 for a whole category: steps 1 and 2 on each of its indicators."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from railcst.method.averages import Series, series
from railcst.method.decision import Outcome, passed_if_any
from railcst.method.figures import Accident, Category, StateFigures
from railcst.method.indicators import Indicator, indicators_of
from railcst.method.limits import Limit, ReferenceValues
from railcst.method.single_accident import SingleAccident, WorstAccident, single_accident
from railcst.method.steps import step_1, step_2


@dataclass(frozen=True)
class IndicatorTrace:
    indicator: Indicator
    limit: Limit | None
    series: Series
    step1: Outcome = Outcome.NOT_REACHED
    step2: Outcome = Outcome.NOT_REACHED
    after_exclusion: Series | None = None

    @property
    def excess(self) -> Fraction | None:
        """By what share of the limit the MWA is above it."""
        limit, mwa = self.limit.value if self.limit else None, self.series.weighted
        return mwa / limit - 1 if limit and mwa is not None else None

    def at_latest_traffic(self, rate: Fraction | None) -> Fraction | None:
        """A rate as FWSI a year."""
        base = self.series.observations[-1].base
        return rate * base if base and rate is not None else None


@dataclass(frozen=True)
class Levels:
    """Steps 1 and 2 of a category. One indicator that passes is enough (point 1.2.3)."""

    indicators: tuple[IndicatorTrace, ...]
    single_accident: SingleAccident
    step1: Outcome
    step2: Outcome

    @property
    def deciding(self) -> tuple[IndicatorTrace, ...]:
        return tuple(trace for trace in self.indicators if trace.limit)

    @property
    def excluded(self) -> WorstAccident | None:
        applied = any(trace.after_exclusion for trace in self.indicators)
        return self.single_accident.excludable if applied else None


def steps_1_and_2(
    state: str,
    figures: StateFigures,
    accidents: Sequence[Accident],
    category: Category,
    window: range,
    reference: ReferenceValues,
) -> Levels:
    worst = single_accident(accidents, category, window, reference.years)
    measured = [
        (i, reference.limit(state, i.code), series(figures, i, window))
        for i in indicators_of(category)
    ]
    first = passed_if_any(step_1(values, limit) for _, limit, values in measured if limit)

    traces = []
    for indicator, limit, values in measured:
        if limit is None:
            traces.append(IndicatorTrace(indicator, None, values))
        elif first is Outcome.PASSED:
            traces.append(IndicatorTrace(indicator, limit, values, step_1(values, limit)))
        else:
            outcomes = (step_1(values, limit), *step_2(values, limit, worst.excludable))
            traces.append(IndicatorTrace(indicator, limit, values, *outcomes))
    if first is Outcome.PASSED:
        return Levels(tuple(traces), worst, first, Outcome.NOT_REACHED)
    return Levels(tuple(traces), worst, first, passed_if_any(t.step2 for t in traces if t.limit))
