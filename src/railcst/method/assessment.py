"""Points 3.1.2 and 3.1.4: the assessment of one year."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from railcst.method.alternatives import with_dependences
from railcst.method.averages import FIRST_ASSESSMENT, mwa_years
from railcst.method.decision import Result
from railcst.method.evidence import Evidence
from railcst.method.figures import HARMS, Accident, Category, Cell, Figures, victim_column
from railcst.method.findings import YEARS_LOOKED_BACK, Finding, find, result_alone
from railcst.method.limits import ReferenceValues
from railcst.method.plausibility import Doubt, doubts
from railcst.method.poisson import relevant_accidents
from railcst.method.provenance import CheckedFigure, Coverage, FigureSource, LostFigures, coverage
from railcst.method.scope import Scope

ASSESSMENTS_IN_HISTORY = 5


class PastResult(NamedTuple):
    result: Result
    recalculated: bool


def years_in_use(year: int) -> range:
    """The window, and the years before it on which step 3 can rest."""
    earliest = max(year - YEARS_LOOKED_BACK, FIRST_ASSESSMENT)
    return range(mwa_years(earliest).start, mwa_years(year).stop)


@dataclass(frozen=True)
class Assessment:
    """The whole trace. Terminal output, documents and results files are views of it."""

    year: int
    evidence: Evidence
    scope: Scope
    findings: tuple[Finding, ...]
    doubts: tuple[Doubt, ...]
    flags: Mapping[Cell, str]  # what the source says of a figure, in Eurostat's letters

    @property
    def window(self) -> range:
        return mwa_years(self.year)

    @property
    def reference(self) -> ReferenceValues:
        return self.evidence.reference(self.year)

    @property
    def figures_in_use(self) -> Figures:
        return _select(self.evidence.figures, self.scope, years_in_use(self.year))

    @property
    def accidents_in_use(self) -> list[Accident]:
        years = {*years_in_use(self.year), *self.reference.years}
        rows = (a for a in self.evidence.accidents if a.state in self.scope.states)
        return sorted((a for a in rows if a.year in years), key=lambda a: (a.state, a.year))

    @cached_property
    def sources_in_use(self) -> Mapping[FigureSource, list[Coverage]]:
        """Each source with the figures that it gave, the one that gave most first."""
        cells = defaultdict(list)
        for cell, source in self.evidence.provenance.sources.items():
            if self._uses(cell):
                cells[source].append(cell)
        return {s: coverage(cells[s]) for s in sorted(cells, key=lambda s: -len(cells[s]))}

    @property
    def checked_in_use(self) -> Mapping[Cell, CheckedFigure]:
        checked = self.evidence.provenance.checked
        return {cell: checked[cell] for cell in sorted(filter(self._uses, checked))}

    @property
    def lost_in_use(self) -> list[LostFigures]:
        own = (
            LostFigures(file, {cell: values[cell] for cell in sorted(filter(self._uses, values))})
            for file, values in self.evidence.provenance.lost
        )
        return [lost for lost in own if lost.values]

    @property
    def doubtful_cells(self) -> set[Cell]:
        """A warning names these figures, or a finding hangs on them."""
        warned = (doubt for doubt in self.doubts if doubt.level != "note")
        return {Cell(c.state, c.year, doubt.column) for doubt in warned for c in doubt.cases} | {
            Cell(finding.state, year, each.column or "")
            for finding in self.findings
            for each in finding.doubtful
            for year in each.years
        }

    def _uses(self, cell: Cell) -> bool:
        return cell.state in self.scope.states and cell.year in self._years_in_use

    @cached_property
    def _years_in_use(self) -> range:
        return years_in_use(self.year)

    @property
    def history_years(self) -> range:
        return range(max(self.year - ASSESSMENTS_IN_HISTORY + 1, FIRST_ASSESSMENT), self.year + 1)

    @cached_property
    def history(self) -> Mapping[tuple[str, Category], Mapping[int, PastResult]]:
        """The results of the last five assessments, this one included."""
        return {(f.state, f.category): self._past_results(f) for f in self.findings}

    def _past_results(self, finding: Finding) -> dict[int, PastResult]:
        state, category = finding.state, finding.category
        results = {}
        for year in self.history_years[:-1]:
            if recorded := self.evidence.recorded.get((year, state, category)):
                results[year] = PastResult(recorded.result, recalculated=False)
            elif self.evidence.was_assessed(state, year):
                result = result_alone(self.evidence, state, category, year)
                results[year] = PastResult(result, recalculated=True)
        return results | {self.year: PastResult(finding.result, recalculated=False)}

    def doubts_behind(self, finding: Finding) -> list[Doubt]:
        """Those of any level about a figure on which one of its four steps rests."""
        category = finding.category
        persons = Category if category is Category.SOCIETY else [category]
        columns = {
            *(victim_column(each, harm) for each in persons for harm in HARMS),
            *(c for trace in finding.levels.deciding for c in trace.indicator.base_columns),
            relevant_accidents(category),
            "train_km",
        }
        own = (doubt.of_state(finding.state) for doubt in self.doubts)
        return [doubt for doubt in own if doubt.cases and doubt.column in columns]

    def of_state(self, state: str) -> "Assessment":
        """The same assessment with nothing in it of any other state."""
        member = state in self.scope.members
        own_doubts = (doubt.of_state(state) for doubt in self.doubts)
        return replace(
            self,
            scope=Scope((state,) if member else (), () if member else (state,), (), ()),
            findings=tuple(finding for finding in self.findings if finding.state == state),
            doubts=tuple(doubt for doubt in own_doubts if doubt.cases),
            flags={cell: flag for cell, flag in self.flags.items() if cell.state == state},
        )


def assess(evidence: Evidence, year: int, scope: Scope, flags: Mapping[Cell, str]) -> Assessment:
    years = years_in_use(year)
    # Doubts compare a state with all the others, whichever of them are being assessed.
    every_doubt = doubts(
        {state: evidence.figures[state] for state in evidence.figures.keys() - scope.passed_over},
        years,
        about=scope.states,
        checked=evidence.provenance.checked,
        compared=evidence.compared,
    )
    findings: list[Finding] = []
    for state in scope.states:
        own = [find(evidence, state, category, year) for category in Category]
        findings += with_dependences(own, evidence, every_doubt, years, year)
    return Assessment(
        year,
        evidence,
        scope,
        findings=tuple(findings),
        doubts=every_doubt,
        flags={
            cell: flag
            for cell, flag in sorted(flags.items())
            if cell.state in scope.states and cell.year in years
        },
    )


def _select(figures: Figures, scope: Scope, years: range) -> Figures:
    return {
        state: {year: figures[state][year] for year in years if year in figures[state]}
        for state in scope.states
    }
