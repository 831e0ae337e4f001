"""An assessment selected, counted and grouped as the templates show it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from railcst.method.assessment import Assessment, PastResult, years_in_use
from railcst.method.decision import Outcome, Result
from railcst.method.figures import COLUMNS, Category, YearFigures
from railcst.method.findings import Finding
from railcst.method.indicators import INDICATORS
from railcst.method.levels import IndicatorTrace

if TYPE_CHECKING:  # `assess` comes here for its warnings, and compares nothing
    from railcst.results.changes import Correction

# Wanted only by indicator 3.2, whose own section says when it cannot be calculated.
_OPTIONAL_COLUMNS = ("track_km", "level_crossings")


@dataclass(frozen=True)
class Standing:
    """One state on one indicator."""

    finding: Finding
    trace: IndicatorTrace

    @property
    def state(self) -> str:
        return self.finding.state

    @cached_property
    def ratio(self) -> Fraction | None:
        return self._to_limit(self.trace.series.weighted)

    @cached_property
    def latest_ratio(self) -> Fraction | None:
        return self._to_limit(self.trace.series.latest)

    @property
    def passed_by_other(self) -> bool:
        """Only the category's other indicator passed the step that ended the procedure."""
        own = (self.trace.step1, self.trace.step2)
        steps = self.finding.steps[:2]
        return Outcome.PASSED in steps and own[steps.index(Outcome.PASSED)] is not Outcome.PASSED

    def _to_limit(self, value: Fraction | None) -> Fraction | None:
        limit = self.trace.limit.value if self.trace.limit else None
        return value / limit if value is not None and limit else None


class Timeline(NamedTuple):
    state: str
    category: Category
    results: Mapping[int, PastResult]


class FlagGroup(NamedTuple):
    flag: str
    column: str
    years: dict[str, list[int]]  # by state


@dataclass(frozen=True)
class View:
    assessment: Assessment

    def having(self, result: str) -> list[Finding]:
        return [finding for finding in self.assessment.findings if finding.result == result]

    @property
    def adverse(self) -> list[Finding]:
        return [finding for finding in self.assessment.findings if finding.result.adverse]

    @property
    def asked(self) -> list[Finding]:
        """Those on which the safety authority is asked for details."""
        return [finding for finding in self.assessment.findings if finding.provisional]

    def withdrawn(self, corrections: Iterable["Correction"]) -> list[Finding]:
        """Adverse in an earlier revision, and now acceptable though the excess remains."""
        changes = (change for each in corrections for change in each.changes.findings)
        fallen = {(change.state, change.category) for change in changes if change.falls_away}
        saved = (finding for finding in self.having(Result.ACCEPTABLE) if finding.first_failure)
        return [finding for finding in saved if (finding.state, finding.category) in fallen]

    def of(self, state: str) -> list[Finding]:
        return [finding for finding in self.assessment.findings if finding.state == state]

    def figures(self, state: str, year: int) -> YearFigures:
        return self.assessment.evidence.figures[state].get(year, {})

    def series(self, state: str, column: str) -> list[Fraction | None]:
        return [self.figures(state, year).get(column) for year in self.assessment.window]

    @property
    def years_in_use(self) -> range:
        return years_in_use(self.assessment.year)

    def standings(self, indicator: str) -> list[Standing]:
        """Empty for an indicator that has no limit and that no state has a base for."""
        rows = [
            Standing(finding, trace)
            for finding in self.assessment.findings
            for trace in finding.levels.indicators
            if trace.indicator.code == indicator
        ]
        shown = any(r.trace.limit or any(o.base for o in r.trace.series.observations) for r in rows)
        return rows if shown else []

    @property
    def limited_indicators(self) -> list[str]:
        limited = {indicator for _, indicator in self.assessment.reference.nrvs}
        return [code for code in INDICATORS if code in limited]

    @property
    def limited_by_cst(self) -> bool:
        traces = (trace for f in self.assessment.findings for trace in f.levels.indicators)
        return any(trace.limit and trace.limit.set_by_cst for trace in traces)

    @property
    def timelines(self) -> list[Timeline]:
        """Only those with a deterioration in one of the years."""
        return [
            Timeline(*key, results)
            for key, results in self.assessment.history.items()
            if any(past.result.adverse for past in results.values())
        ]

    def tally(self, year: int) -> Counter[Result]:
        histories = self.assessment.history.values()
        return Counter(results[year].result for results in histories if year in results)

    def recalculated(self, year: int) -> bool:
        histories = self.assessment.history.values()
        return any(year in results and results[year].recalculated for results in histories)

    def gaps(self, state: str) -> list[tuple[Sequence[int], list[str]]]:
        window = self.assessment.window
        return by_years(
            {
                column: [year for year in window if column not in self.figures(state, year)]
                for column in COLUMNS
                if column not in _OPTIONAL_COLUMNS
            }
        )

    @property
    def flag_groups(self) -> list[FlagGroup]:
        groups: dict[tuple[str, str], dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
        for cell, letters in self.assessment.flags.items():
            for letter in letters:
                groups[letter, cell.column][cell.state].append(cell.year)
        return [FlagGroup(*key, years) for key, years in sorted(groups.items())]


def by_years(columns: Mapping[str, Iterable[int]]) -> list[tuple[Sequence[int], list[str]]]:
    """Columns that lack the same years, together."""
    grouped: dict[Sequence[int], list[str]] = defaultdict(list)
    for column in COLUMNS:
        if years := tuple(columns.get(column, ())):
            grouped[years].append(column)
    return sorted(grouped.items(), key=lambda item: tuple(item[0]))
