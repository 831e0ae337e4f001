"""Point 3.2.3: what the safety authority has yet to say, and what step 2 can still be.

All of this is a reading.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction

from railcst.method.candidates import Candidates, step_2_without_each
from railcst.method.decision import Outcome
from railcst.method.figures import HARMS, Category, StateFigures
from railcst.method.indicators import victims
from railcst.method.levels import Levels
from railcst.method.single_accident import SingleAccident


@dataclass(frozen=True)
class Questions:
    """The years and periods of which the worst accident is not known."""

    years: tuple[int, ...] = ()
    nrv_periods: tuple[range, ...] = ()  # two only where step 3 reaches back to the first set


@dataclass(frozen=True)
class Inquiry:
    """The inquiry into one window."""

    outcomes: frozenset[Outcome]  # everything that step 2 can still be
    needed: bool = False
    open_years: tuple[int, ...] = ()
    open_period: range | None = None  # the NRV's years, while they have no row

    @property
    def unfinished(self) -> bool:
        return bool(self.open_years or self.open_period)


def questions(inquiries: Iterable[Inquiry]) -> Questions:
    years, periods = set[int](), set[range]()
    for window in inquiries:
        years.update(window.open_years)
        periods.update(filter(None, [window.open_period]))
    return Questions(tuple(sorted(years)), tuple(sorted(periods, key=tuple)))


def inquiry(levels: Levels, figures: StateFigures, category: Category, own_window: bool) -> Inquiry:
    """A window needs the inquiry if, with nothing excluded, it fails steps 1 and 2."""
    known = levels.single_accident
    passes_anyway = any(
        trace.step2 is Outcome.PASSED and not trace.after_exclusion for trace in levels.deciding
    )
    failed = levels.step2 is Outcome.FAILED or (levels.excluded and not passes_anyway)
    if not failed or not known.recent_years:
        return Inquiry(frozenset({levels.step2}))

    # A table without categories lists the worst accident of the assessment's whole window.
    closed = own_window and known.recent and known.recent.of_whole_window
    unlisted = [] if closed else list(_above_the_worst_row(known, figures, category))
    return Inquiry(
        frozenset(_step_2_can_be(levels, unlisted)),
        needed=True,
        open_years=tuple(candidates.year for candidates in unlisted),
        open_period=None if known.earlier else known.nrv_years,
    )


def _above_the_worst_row(
    known: SingleAccident, figures: StateFigures, category: Category
) -> Iterator[Candidates]:
    """For each open year, the accidents that its victims could make and that would rank first."""
    for year in known.recent_years:
        killed, injured = (int(victims(figures[year], category, harm) or 0) for harm in HARMS)
        candidates = Candidates.of(year, killed, injured)
        if worst := known.recent:
            candidates = candidates.above(worst.fwsi, or_equal=year > worst.year)
        if candidates and year not in known.answered:
            yield candidates


def _step_2_can_be(levels: Levels, unlisted: Iterable[Candidates]) -> set[Outcome]:
    known, traces = levels.single_accident, levels.deciding
    outcomes = {levels.step2}
    if known.recent and not known.earlier:
        worst = Candidates.exactly(known.recent.year, known.recent.fwsi)
        outcomes |= step_2_without_each(worst, traces)
    # An accident that is not excluded changes nothing: the worst row, being less, is not either.
    to_exceed = known.earlier.fwsi if known.earlier else Fraction(0)
    for candidates in unlisted:
        if len(outcomes) == 1:  # it passes or it does not: there is no third to be found
            outcomes |= step_2_without_each(candidates.above(to_exceed), traces)
    return outcomes
