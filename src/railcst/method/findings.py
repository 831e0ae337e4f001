"""Point 3.2.1: the four steps for one state and one risk category, with their whole trace."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from railcst.method import poisson
from railcst.method.averages import FIRST_ASSESSMENT, Series, mwa_years, series
from railcst.method.decision import Outcome, Result, decide, passed_if_any
from railcst.method.figures import Accident, Category, Figures
from railcst.method.indicators import Indicator, indicators_of, lacking_columns
from railcst.method.limits import Limit, ReferenceSets, ReferenceValues, set_in_force
from railcst.method.poisson import AccidentTrend, Reading
from railcst.method.single_accident import SingleAccident, WorstAccident, single_accident
from railcst.method.steps import step_1, step_2, step_3

YEARS_LOOKED_BACK = 2  # point 3.2.4


class Recorded(NamedTuple):
    """What an earlier assessment found."""

    step2: Outcome
    result: Result


@dataclass(frozen=True)
class Evidence:
    """All that an assessment rests on."""

    figures: Figures
    references: ReferenceSets
    accidents: Sequence[Accident] = ()
    recorded: Mapping[tuple[int, str, Category], Recorded] = field(default_factory=dict)
    reading: Reading = Reading.PREDICTION
    confidence: float = poisson.DEFAULT_CONFIDENCE
    _levels: dict[tuple[str, Category, int], "Levels"] = field(
        default_factory=dict, init=False, repr=False, compare=False
    )

    def levels(self, state: str, category: Category, year: int) -> "Levels":
        """Steps 1 and 2, worked out once: step 3 of each later year asks for them again."""
        key = (state, category, year)
        if key not in self._levels:
            self._levels[key] = steps_1_and_2(self, *key)
        return self._levels[key]

    def reference(self, year: int) -> ReferenceValues:
        return self.references[set_in_force(year)]

    def was_assessed(self, state: str, year: int) -> bool:
        return year >= FIRST_ASSESSMENT and state in self.reference(year).states


@dataclass(frozen=True)
class IndicatorTrace:
    indicator: Indicator
    limit: Limit | None
    series: Series
    step1: Outcome = Outcome.NOT_REACHED
    step2: Outcome = Outcome.NOT_REACHED
    after_exclusion: Series | None = None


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


@dataclass(frozen=True)
class EarlierStep2:
    year: int
    outcome: Outcome
    recalculated: bool


@dataclass(frozen=True)
class Finding:
    state: str
    category: Category
    result: Result
    steps: tuple[Outcome, ...]
    levels: Levels
    earlier: tuple[EarlierStep2, ...]
    trend: AccidentTrend | None
    by_reading: Mapping[Reading, Result]
    missing: Mapping[str, tuple[int, ...]]  # by column, the years that left the result open

    @property
    def provisional(self) -> bool:
        """Step 2 failed, and the details that could change that are still to be asked for."""
        return self.levels.step2 is Outcome.FAILED and self.levels.single_accident.details_lacking

    @property
    def sensitive(self) -> bool:
        """Another reading of step 4 gives another result."""
        return any(result is not self.result for result in self.by_reading.values())

    @property
    def first_failure(self) -> bool:
        """Step 2 failed for the first time, so that a repeat within two years fails step 3."""
        return self.steps[1:3] == (Outcome.FAILED, Outcome.PASSED)

    @property
    def lacks_limit(self) -> bool:
        limits = [trace.limit.value for trace in self.levels.indicators if trace.limit]
        return not limits or None in limits


def find(evidence: Evidence, state: str, category: Category, year: int) -> Finding:
    levels = evidence.levels(state, category, year)
    earlier = _earlier_step_2(evidence, state, category, year)
    trend = None
    if Outcome.PASSED in (levels.step1, levels.step2):
        later = dict.fromkeys(Reading, (Outcome.NOT_REACHED, Outcome.NOT_REACHED))
    else:
        figures, window = evidence.figures[state], mwa_years(year)
        trend = poisson.accident_trend(figures, category, window, evidence.confidence)
        third = step_3(assessment.outcome for assessment in earlier)
        later = {reading: (third, poisson.step_4(trend, reading)) for reading in Reading}
    steps = {reading: (levels.step1, levels.step2, *later[reading]) for reading in Reading}
    by_reading = {reading: decide(steps[reading]) for reading in Reading}
    result, chosen = by_reading[evidence.reading], steps[evidence.reading]
    missing = {}
    if result is Result.NOT_ASSESSED:
        missing = _missing_figures(evidence, state, category, year, chosen, earlier)
    return Finding(state, category, result, chosen, levels, earlier, trend, by_reading, missing)


def steps_1_and_2(evidence: Evidence, state: str, category: Category, year: int) -> Levels:
    reference, window = evidence.reference(year), mwa_years(year)
    accidents = [accident for accident in evidence.accidents if accident.state == state]
    worst = single_accident(accidents, category, window, reference.years)
    measured = [
        (i, reference.limit(state, i.code), series(evidence.figures[state], i, window))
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


def _earlier_step_2(
    evidence: Evidence, state: str, category: Category, year: int
) -> tuple[EarlierStep2, ...]:
    """Reading: recorded results prevail; other years are recalculated from today's figures."""
    earlier = []
    for past in range(year - YEARS_LOOKED_BACK, year):
        if recorded := evidence.recorded.get((past, state, category)):
            earlier.append(EarlierStep2(past, recorded.step2, recalculated=False))
        elif evidence.was_assessed(state, past):
            outcome = evidence.levels(state, category, past).step2
            earlier.append(EarlierStep2(past, outcome, recalculated=True))
    return tuple(earlier)


def _missing_figures(
    evidence: Evidence,
    state: str,
    category: Category,
    year: int,
    steps: Sequence[Outcome],
    earlier: Sequence[EarlierStep2],
) -> dict[str, tuple[int, ...]]:
    figures = evidence.figures[state]
    assessments = [year]
    if steps[2] is Outcome.UNKNOWN:
        assessments += [e.year for e in earlier if e.recalculated and e.outcome is Outcome.UNKNOWN]
    lacking = {
        (column, obs.year)
        for assessment in assessments
        for trace in evidence.levels(state, category, assessment).deciding
        for obs in trace.series.observations
        if obs.value is None
        for column in lacking_columns(figures.get(obs.year, {}), trace.indicator)
    }
    if steps[3] is Outcome.UNKNOWN:
        lacking.update(poisson.lacking_figures(figures, category, mwa_years(year)))
    return {
        column: tuple(sorted(y for c, y in lacking if c == column))
        for column in sorted({column for column, _ in lacking})
    }
