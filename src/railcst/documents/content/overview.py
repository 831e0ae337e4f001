"""The report's answers: what was achieved, what follows, what changed and what to watch."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Literal, NamedTuple

from railcst.documents.content.series import side_by_side
from railcst.documents.content.sources import supply
from railcst.documents.content.views import Standing
from railcst.method.assessment import Assessment, PastResult
from railcst.method.decision import Outcome, Result
from railcst.method.figures import Category
from railcst.method.findings import Finding
from railcst.method.levels import IndicatorTrace
from railcst.method.plausibility import Doubt, Kind
from railcst.results.union import Pool, pool_of, union_figures


class Achievement(NamedTuple):
    """Point 3.1.1 for one category, as the Member States' findings in four groups."""

    achieved: list[Finding]
    nrv_missed: list[Finding]  # point (a) then leaves the CST open
    cst_missed: list[Finding]  # point (b): the CST was the limit
    not_assessed: list[Finding]


class DutyRow(NamedTuple):
    result: Result
    final: bool
    findings: list[Finding]

    @property
    def firm(self) -> bool:
        """Templates that offices copied from earlier releases use this name."""
        return self.final


class Movement(NamedTuple):
    """A case that is adverse in this assessment or was in the last."""

    state: str
    category: Category
    before: PastResult | None
    now: Result
    unsettled: bool  # it is not yet final

    @property
    def kind(self) -> Literal["new", "repeated", "fell_away", "open"]:
        if self.now.adverse:
            return "repeated" if self.before and self.before.result.adverse else "new"
        return "fell_away" if self.now is Result.ACCEPTABLE else "open"

    @property
    def change(self) -> str:
        """This is the kind, with a move between possible and probable told apart."""
        if self.kind != "repeated" or (self.before and self.before.result is self.now):
            return self.kind
        return "graver" if self.now is Result.PROBABLE_DETERIORATION else "milder"


class NearMiss(NamedTuple):
    """An acceptable finding has these indicators far beyond their limits."""

    finding: Finding
    beyond: list[Standing]

    @property
    def saved_by(self) -> str:
        traces = [standing.trace for standing in self.beyond]
        if passed := [trace for trace in traces if trace.step1 is Outcome.PASSED]:
            return "latest" if _beyond_tolerance(passed[0]) else "average"
        if passed := [trace for trace in traces if trace.step2 is Outcome.PASSED]:
            return "exclusion" if _beyond_tolerance(passed[0]) else "tolerance"
        return "other_indicator" if Outcome.PASSED in self.finding.steps[:2] else "steps_3_and_4"


@dataclass(frozen=True)
class Overview:
    assessment: Assessment

    FAR_ABOVE = 2  # a latest year that is more than so many times the limit deserves attention
    side_by_side = staticmethod(side_by_side)
    supply = staticmethod(supply)

    @cached_property
    def _of_members(self) -> list[Finding]:
        return [f for f in self.assessment.findings if f.state in self.assessment.scope.members]

    def achievement(self, category: Category) -> Achievement:
        findings = [finding for finding in self._of_members if finding.category is category]
        adverse = [finding for finding in findings if finding.result.adverse]
        return Achievement(
            [finding for finding in findings if finding.result is Result.ACCEPTABLE],
            [finding for finding in adverse if not _judged_by_cst_alone(finding)],
            [finding for finding in adverse if _judged_by_cst_alone(finding)],
            [finding for finding in findings if finding.result is Result.NOT_ASSESSED],
        )

    @property
    def nrv_missed(self) -> list[Finding]:
        return [f for category in Category for f in self.achievement(category).nrv_missed]

    @property
    def beyond_cst(self) -> list[Finding]:
        """Of those that missed their NRV, the ones that step 1 would also fail against the CST."""
        return [f for f in self.nrv_missed if _against_cst(f) == {"above"}]

    @property
    def within_cst(self) -> list[Finding]:
        """These missed their NRV, with the latest observation and the MWA within the CST."""
        return [f for f in self.nrv_missed if _against_cst(f) == {"within"}]

    @property
    def limited_by_cst(self) -> list[Finding]:
        return [f for f in self.assessment.findings if any(map(_set_by_cst, f.levels.deciding))]

    @property
    def duties(self) -> list[DutyRow]:
        """These are the Member States' duties under Article 5."""
        return self.duties_of(self.assessment.scope.members)

    def duties_of(self, states: Iterable[str]) -> list[DutyRow]:
        """The final findings come first, and the graver before the lesser."""
        bound = set(states)
        own = [finding for finding in self.assessment.findings if finding.state in bound]
        groups = (
            DutyRow(result, final, [f for f in own if (f.result, f.final) == (result, final)])
            for final in (True, False)
            for result in (Result.PROBABLE_DETERIORATION, Result.POSSIBLE_DETERIORATION)
        )
        return [duty for duty in groups if duty.findings]

    @staticmethod
    def by_date(
        findings: Iterable[Finding], deadline: Callable[[str, Category], date | None]
    ) -> list[tuple[date | None, list[Finding]]]:
        """The earliest date comes first, and the findings without one come last."""
        grouped = defaultdict(list)
        for finding in findings:
            grouped[deadline(finding.state, finding.category)].append(finding)
        return sorted(grouped.items(), key=lambda item: item[0] or date.max)

    @property
    def changeable(self) -> list[Finding]:
        """An answer about accidents, or one of the alternatives tried, would change these."""
        return [f for f in self.assessment.findings if f.unsettled or f.depends_on]

    @property
    def adverse_doubts(self) -> list[Doubt]:
        """These concern a figure on which an adverse finding rests."""
        adverse = (finding for finding in self.assessment.findings if finding.result.adverse)
        behind = {(d.kind, d.column) for f in adverse for d in self.assessment.doubts_behind(f)}
        return [doubt for doubt in self.assessment.doubts if (doubt.kind, doubt.column) in behind]

    def depending_on(self, kinds: Container[str]) -> list[Finding]:
        return [f for f in self.changeable if any(each.kind in kinds for each in f.depends_on)]

    @cached_property
    def last_results(self) -> dict[tuple[str, Category], PastResult]:
        """Also of a Member State that has no figures this year, where they were recorded."""
        assessment, last = self.assessment, self.assessment.year - 1
        return {key: years[last] for key, years in assessment.history.items() if last in years} | {
            (state, category): PastResult(recorded.result, recalculated=False)
            for (year, state, category), recorded in assessment.evidence.recorded.items()
            if year == last and state in assessment.scope.absent
        }

    @cached_property
    def movements(self) -> list[Movement]:
        before = self.last_results
        now = dict.fromkeys(before, Result.NOT_ASSESSED)
        now |= {(f.state, f.category): f.result for f in self.assessment.findings}
        unsettled = {(f.state, f.category) for f in self.assessment.findings if f.not_yet_final}
        return [
            Movement(*key, before.get(key), result, key in unsettled)
            for key, result in now.items()
            if result.adverse or (key in before and before[key].result.adverse)
        ]

    @cached_property
    def near_misses(self) -> list[NearMiss]:
        """These have an MWA beyond the tolerance. The furthest beyond it comes first."""
        cases = self._acceptable_with(lambda standing: _beyond_tolerance(standing.trace))
        return sorted(cases, key=lambda case: -max(s.ratio or 0 for s in case.beyond))

    @cached_property
    def bad_years(self) -> list[NearMiss]:
        """In these only the latest year is far above the limit. The furthest comes first."""
        listed = [case.finding for case in self.near_misses]
        cases = self._acceptable_with(lambda s: (s.latest_ratio or 0) > self.FAR_ABOVE)
        return sorted(
            (case for case in cases if case.finding not in listed),
            key=lambda case: -max(s.latest_ratio or 0 for s in case.beyond),
        )

    def _acceptable_with(self, test: Callable[[Standing], bool]) -> list[NearMiss]:
        cases = (
            NearMiss(f, list(filter(test, (Standing(f, trace) for trace in f.levels.deciding))))
            for f in self.assessment.findings
            if f.result is Result.ACCEPTABLE
        )
        return [case for case in cases if case.beyond]

    @cached_property
    def union(self) -> Mapping[Category, Pool] | None:
        return union_figures(self.assessment)

    @property
    def pooled_categories(self) -> list[Category]:
        return [category for category, pool in (self.union or {}).items() if pool.states]

    @property
    def left_out(self) -> dict[tuple[str, ...], list[Category]]:
        """The states that the Union's figures lack, with the categories that lack just those."""
        grouped = defaultdict(list)
        for category, pool in (self.union or {}).items():
            if pool.left_out and pool.states:
                grouped[pool.left_out].append(category)
        return grouped

    @property
    def union_doubts(self) -> list[Doubt]:
        """Those that distort a sum: about train-km, or about victims that no state recorded."""
        pooled = {state for pool in (self.union or {}).values() for state in pool.states}
        window = self.assessment.window
        doubts = (
            Doubt(
                d.kind,
                d.column,
                tuple(c for c in d.cases if c.state in pooled and c.year in window),
            )
            for d in self.assessment.doubts
            if d.kind is Kind.ZERO_EVERYWHERE or (d.level, d.column) == ("serious", "train_km")
        )
        return [doubt for doubt in doubts if doubt.cases]

    @property
    def doubtful_traffic(self) -> list[str]:
        """These states count in society's total with train-km that look wrong."""
        pooled = self.union[Category.SOCIETY].states if self.union else ()
        named = {s for d in self.union_doubts if d.column == "train_km" for s in d.states}
        return [state for state in pooled if state in named]

    @property
    def undoubted_society(self) -> Pool:
        """This is society's total without the states whose train-km look wrong."""
        return pool_of(self.assessment, Category.SOCIETY, without=self.doubtful_traffic)


def _set_by_cst(trace: IndicatorTrace) -> bool:
    return bool(trace.limit and trace.limit.set_by_cst)


def _judged_by_cst_alone(finding: Finding) -> bool:
    """With two indicators, the one that was held to its NRV might yet meet its CST."""
    return all(map(_set_by_cst, finding.levels.deciding))


def _against_cst(finding: Finding) -> set[Literal["above", "within", "unknown"]]:
    """The latest observation and the MWA of each indicator lie on these sides of its CST."""
    pairs = (
        (value, trace.limit.cst if trace.limit else None)
        for trace in finding.levels.deciding
        for value in (trace.series.latest, trace.series.weighted)
    )
    return {
        "unknown" if value is None or cst is None else "above" if value > cst else "within"
        for value, cst in pairs
    }


def _beyond_tolerance(trace: IndicatorTrace) -> bool:
    bound, mwa = trace.limit.with_tolerance if trace.limit else None, trace.series.weighted
    return bound is not None and mwa is not None and mwa > bound
