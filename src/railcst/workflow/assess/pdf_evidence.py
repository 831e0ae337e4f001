"""What the PDFs carry is added to the evidence. All that the user gives besides prevails."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from railcst.errors import Note, warning
from railcst.inputs.accidents.merging import years_answered
from railcst.inputs.reference import adopted_values
from railcst.method.evidence import Evidence, Recorded
from railcst.method.figures import HARMS, Accident, Category, Cell
from railcst.method.indicators import fwsi, victims
from railcst.method.limits import ReferenceSets, ReferenceValues
from railcst.method.plausibility import Case, Doubt
from railcst.method.provenance import CheckedFigure, LostFigures
from railcst.results.attached_evidence import AttachedAccident, AttachedEvidence, AttachedReference


def attached_references(attached: Sequence[AttachedEvidence]) -> ReferenceSets:
    """Values count as the adopted ones only if they are, whatever the PDF says."""
    sets = dict(adopted_values())
    for name, adopted in sets.items():
        given = [_reference(each.references[name]) for each in attached if name in each.references]
        if not all(_is_part_of(adopted, own) for own in given):
            nrvs = {key: nrv for own in reversed(given) for key, nrv in own.nrvs.items()}
            sets[name] = replace(given[0], nrvs=nrvs, adopted=False)
    return sets


def _reference(attached: AttachedReference) -> ReferenceValues:
    return ReferenceValues(
        {(nrv.state, nrv.indicator): nrv.value for nrv in attached.nrvs},
        attached.csts,
        range(attached.first_year, attached.last_year + 1),
        attached.adopted,
        {(nrv.state, nrv.indicator): nrv.reason for nrv in attached.nrvs if nrv.reason},
    )


def _is_part_of(whole: ReferenceValues, own: ReferenceValues) -> bool:
    nrvs = {key: nrv for key, nrv in whole.nrvs.items() if key[0] in own.states}
    return replace(whole, nrvs=nrvs) == own


def with_attached(
    evidence: Evidence, attached: AttachedEvidence, year: int, name: str, note: Note
) -> Evidence:
    def given(cell: Cell) -> Fraction | None:
        return evidence.figures.get(cell.state, {}).get(cell.year, {}).get(cell.column)

    # The issuer's word on a figure holds only while no table before the PDF gives another.
    checked = {
        cell: CheckedFigure(each.value, each.reason, each.reported)
        for each in attached.checked
        if given(cell := Cell(each.state, each.year, each.column)) == each.value
    } | dict(evidence.provenance.checked)
    lost = list(evidence.provenance.lost)
    for source in attached.other_sources:
        values = {Cell(each.state, each.year, each.column): each.value for each in source.figures}
        if values := {c: v for c, v in values.items() if c not in checked and given(c) != v}:
            lost.append(LostFigures(source.file, values))
    recorded = {
        (each.year, each.state, each.category): Recorded(each.step2, each.result)
        for each in attached.recorded
        if each.year < year
    }
    requests = attached.unanswered if attached.year == year else []
    compared = (
        Doubt(
            each.code, each.column, (Case(each.state, each.year, each.value, each.compared_with),)
        )
        for each in attached.compared
    )
    accidents = _not_answered(
        attached.accidents, evidence.accidents, evidence.reference(year).years
    )
    for accident in accidents:
        if _exceeds_its_year(accident, evidence):
            text = f"its accident of {accident.state} in {accident.year} has more victims than"
            note(warning(f"{text} that whole year.", "Give the right one with --accidents.", name))
    return replace(
        evidence,
        accidents=[*evidence.accidents, *accidents],
        recorded=recorded | dict(evidence.recorded),
        provenance=replace(evidence.provenance, checked=checked, lost=tuple(lost)),
        unanswered={(r.state, r.category): r.by for r in requests} | dict(evidence.unanswered),
        compared=(*evidence.compared, *compared),
    )


def _not_answered(
    attached: Sequence[AttachedAccident], own: Collection[Accident], nrv_years: range
) -> list[Accident]:
    """A row of the user's takes the place of those that answer the same question."""

    def questions(accident: Accident) -> set[object]:
        years = years_answered(accident, nrv_years)
        categories = filter(accident.counts_for, Category)
        return {(accident.state, category, years) for category in categories}

    answered = set().union(*map(questions, own))
    return [a for a in map(_accident, attached) if not (own and questions(a) <= answered)]


def _accident(row: AttachedAccident) -> Accident:
    counts: Mapping[str, Fraction] = {column: Fraction(n) for column, n in row.victims.items()}
    speaks_for = frozenset(row.speaks_for)
    return Accident(row.state, row.year, row.name, counts, row.category, row.last_year, speaks_for)


def _exceeds_its_year(accident: Accident, evidence: Evidence) -> bool:
    row = {} if accident.last_year else evidence.figures.get(accident.state, {}).get(accident.year)
    for category in filter(accident.counts_for, Category):
        killed, injured = (victims(row or {}, category, harm) for harm in HARMS)
        own = fwsi(*(accident.count(category, harm) for harm in HARMS))
        if killed is not None and injured is not None and own > fwsi(killed, injured):
            return True
    return False
