"""Point 3.2.1: the four steps for one state and one risk category, with their whole trace."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import product

from railcst.method import poisson
from railcst.method.averages import mwa_years
from railcst.method.decision import Outcome, Result, decide
from railcst.method.dependence import Dependence, Ground
from railcst.method.evidence import Evidence
from railcst.method.figures import Category
from railcst.method.indicators import lacking_columns
from railcst.method.inquiry import Inquiry, Questions, inquiry, questions
from railcst.method.levels import Levels
from railcst.method.poisson import AccidentTrend, Reading
from railcst.method.steps import step_3

YEARS_LOOKED_BACK = 2  # point 3.2.4


@dataclass(frozen=True)
class EarlierStep2:
    year: int
    outcome: Outcome
    recalculated: bool
    by_exclusion: bool = False  # it passed only without a single accident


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
    inquiry: Inquiry  # into this year's window
    outstanding: Questions  # in this year's window and the recalculated ones behind step 3
    possible_results: frozenset[Result]  # whatever the answers are, this result among them
    unanswered_by: date | None = None  # the date that passed without an answer to the request
    depends_on: tuple[Dependence, ...] = ()

    @property
    def provisional(self) -> bool:
        """Details of single accidents are outstanding, and the safety authority is asked."""
        is_open = self.inquiry.unfinished or len(self.possible_results) > 1
        return is_open and not self.unanswered_by

    @property
    def firm(self) -> bool:
        """No answer can change the result."""
        return len(self.possible_results) == 1 and self.result is not Result.NOT_ASSESSED

    @property
    def doubtful(self) -> list[Dependence]:
        """The result hangs on these figures, which look wrong and which nobody has checked."""
        return [each for each in self.depends_on if each.kind is Ground.DOUBTFUL_FIGURE]

    @property
    def final(self) -> bool:
        """Reading: only a final finding raises a duty under Article 5."""
        return self.firm and not self.doubtful

    @property
    def not_yet_final(self) -> bool:
        return not self.final and self.result is not Result.NOT_ASSESSED

    @property
    def unsettled(self) -> bool:
        """There is a result, but an answer could change it."""
        return not self.firm and self.result is not Result.NOT_ASSESSED

    @property
    def questions(self) -> Questions:
        """What the safety authority is asked."""
        return self.outstanding if self.provisional else Questions()

    @property
    def earlier_open_years(self) -> list[int]:
        """Those that are asked about only for the windows behind step 3."""
        return [year for year in self.questions.years if year not in self.inquiry.open_years]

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
    figures, levels = evidence.figures[state], evidence.levels(state, category, year)
    earlier = earlier_step_2(evidence, state, category, year)
    own = inquiry(levels, figures, category, own_window=True)
    # A pass that rests on an exclusion may yet turn into a failure, and then steps 3 and 4 count.
    goes_on = own.needed or Outcome.PASSED not in (levels.step1, levels.step2)
    trend = None
    if goes_on:
        trend = poisson.accident_trend(figures, category, mwa_years(year), evidence.confidence)

    def steps(reading: Reading, step2: Outcome, past: Iterable[Outcome]) -> tuple[Outcome, ...]:
        return _steps(levels.step1, step2, step_3(past), poisson.step_4(trend, reading))

    past = [assessment.outcome for assessment in earlier]
    by_reading = {reading: decide(steps(reading, levels.step2, past)) for reading in Reading}
    result, chosen = by_reading[evidence.reading], steps(evidence.reading, levels.step2, past)
    missing = {}
    if result is Result.NOT_ASSESSED:
        missing = _missing_figures(evidence, state, category, year, chosen, earlier)

    # Reading: each window is taken by itself, and recorded results stay as they are.
    behind = [
        inquiry(evidence.levels(state, category, e.year), figures, category, own_window=False)
        if e.recalculated
        else Inquiry(frozenset({e.outcome}))
        for e in earlier
        if goes_on
    ]
    possible = {
        decide(steps(evidence.reading, step2, before))
        for step2, *before in product(own.outcomes, *(window.outcomes for window in behind))
    }
    finding = Finding(
        state,
        category,
        result,
        chosen,
        levels,
        earlier,
        None if chosen[3] is Outcome.NOT_REACHED else trend,
        by_reading,
        missing,
        own,
        questions([own, *behind]),
        frozenset({result, *possible}),
    )
    # Reading: once the request has gone unanswered, nothing more is excluded.
    if finding.provisional and (deadline := evidence.unanswered.get((state, category))):
        return replace(finding, possible_results=frozenset({result}), unanswered_by=deadline)
    return finding


def result_alone(evidence: Evidence, state: str, category: Category, year: int) -> Result:
    """As `find` gives it, without the cost of the inquiry."""
    levels = evidence.levels(state, category, year)
    if Outcome.PASSED in (levels.step1, levels.step2):
        return Result.ACCEPTABLE
    figures, earlier = evidence.figures[state], earlier_step_2(evidence, state, category, year)
    trend = poisson.accident_trend(figures, category, mwa_years(year), evidence.confidence)
    third = step_3(assessment.outcome for assessment in earlier)
    return decide((levels.step1, levels.step2, third, poisson.step_4(trend, evidence.reading)))


def _steps(first: Outcome, second: Outcome, *later: Outcome) -> tuple[Outcome, ...]:
    if Outcome.PASSED in (first, second):
        return first, second, Outcome.NOT_REACHED, Outcome.NOT_REACHED
    return first, second, *later


def earlier_step_2(
    evidence: Evidence, state: str, category: Category, year: int
) -> tuple[EarlierStep2, ...]:
    """Reading: recorded results prevail; other years are recalculated from today's figures."""
    earlier = []
    for past in range(year - YEARS_LOOKED_BACK, year):
        if recorded := evidence.recorded.get((past, state, category)):
            earlier.append(EarlierStep2(past, recorded.step2, recalculated=False))
        elif evidence.was_assessed(state, past):
            levels = evidence.levels(state, category, past)
            saved = bool(levels.excluded) and levels.step2 is Outcome.PASSED
            earlier.append(EarlierStep2(past, levels.step2, recalculated=True, by_exclusion=saved))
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
