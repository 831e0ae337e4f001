"""The report's answers: what was achieved, who owes what, what changed and what to watch."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from railcst.documents.content.views import Standing
from railcst.method.assessment import Assessment, PastResult
from railcst.method.decision import Outcome, Result
from railcst.method.figures import Category
from railcst.method.findings import Finding
from railcst.method.levels import IndicatorTrace
from railcst.method.plausibility import Doubt, Kind
from railcst.results.union import Pool, union_figures


class Achievement(NamedTuple):
    """Point 3.1.1 for one category, as the Member States' findings in four groups."""

    achieved: list[Finding]
    nrv_missed: list[Finding]  # point (a) then leaves the CST open
    cst_missed: list[Finding]  # point (b): the CST was the limit
    not_assessed: list[Finding]


class Duty(NamedTuple):
    result: Result
    firm: bool
    findings: list[Finding]


class Movement(NamedTuple):
    """A case that is adverse in this assessment or was in the last."""

    state: str
    category: Category
    before: PastResult | None
    now: Result
    unsettled: bool

    @property
    def kind(self) -> Literal["new", "repeated", "fell_away", "open"]:
        if self.now.adverse:
            return "repeated" if self.before and self.before.result.adverse else "new"
        return "fell_away" if self.now is Result.ACCEPTABLE else "open"


class NearMiss(NamedTuple):
    """An acceptable finding with an MWA beyond the tolerance."""

    finding: Finding
    beyond: list[Standing]

    @property
    def saved_by(self) -> Literal["latest", "exclusion", "other_indicator", "steps_3_and_4"]:
        if any(standing.trace.step1 is Outcome.PASSED for standing in self.beyond):
            return "latest"
        if any(standing.trace.step2 is Outcome.PASSED for standing in self.beyond):
            return "exclusion"
        return "other_indicator" if Outcome.PASSED in self.finding.steps[:2] else "steps_3_and_4"


@dataclass(frozen=True)
class Overview:
    assessment: Assessment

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
        return [f for f in self.nrv_missed if all(map(_beyond_cst, f.levels.deciding))]

    @property
    def limited_by_cst(self) -> list[Finding]:
        return [f for f in self.assessment.findings if any(map(_set_by_cst, f.levels.deciding))]

    @property
    def duties(self) -> list[Duty]:
        """Article 5: the final findings first, and the graver before the lesser."""
        groups = (
            Duty(
                result, firm, [f for f in self._of_members if (f.result, f.firm) == (result, firm)]
            )
            for firm in (True, False)
            for result in (Result.PROBABLE_DETERIORATION, Result.POSSIBLE_DETERIORATION)
        )
        return [duty for duty in groups if duty.findings]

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
        unsettled = {(f.state, f.category) for f in self.assessment.findings if f.unsettled}
        return [
            Movement(*key, before.get(key), result, key in unsettled)
            for key, result in now.items()
            if result.adverse or (key in before and before[key].result.adverse)
        ]

    @cached_property
    def near_misses(self) -> list[NearMiss]:
        """The furthest beyond its limit first."""
        cases = (
            NearMiss(f, [Standing(f, t) for t in f.levels.deciding if _beyond_tolerance(t)])
            for f in self.assessment.findings
            if f.result is Result.ACCEPTABLE
        )
        return sorted(
            (case for case in cases if case.beyond),
            key=lambda case: -max(standing.ratio or 0 for standing in case.beyond),
        )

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


def _set_by_cst(trace: IndicatorTrace) -> bool:
    return bool(trace.limit and trace.limit.set_by_cst)


def _judged_by_cst_alone(finding: Finding) -> bool:
    """With two indicators, the one that was held to its NRV might yet meet its CST."""
    return all(map(_set_by_cst, finding.levels.deciding))


def _beyond_cst(trace: IndicatorTrace) -> bool:
    cst = trace.limit.cst if trace.limit else None
    values = (trace.series.latest, trace.series.weighted)
    return cst is not None and all(value is not None and value > cst for value in values)


def _beyond_tolerance(trace: IndicatorTrace) -> bool:
    bound, mwa = trace.limit.with_tolerance if trace.limit else None, trace.series.weighted
    return bound is not None and mwa is not None and mwa > bound
