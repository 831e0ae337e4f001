"""Other figures are tried on one state's assessment. Nothing is saved."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from railcst.errors import InputError, Place
from railcst.inputs.records.numbers import NumberError, readings
from railcst.inputs.records.quantities import checked_figure
from railcst.method.assessment import Assessment, assess
from railcst.method.figures import Cell
from railcst.results.changes import FindingChange, compare
from railcst.results.stored import as_stored


def typed_figure(column: str, text: str, at: Place) -> Fraction:
    """It is read as a table's cell is, but no other cell shows what a point or a comma means."""
    if len(meanings := set(readings(text.strip()).values())) > 1:
        cure = "Type it without a mark between the thousands, or add a 0 to its decimals."
        raise InputError.of(f"{text!r} could be read in two ways.", cure, at)
    if not meanings:
        raise InputError.of(f"{text!r} is not a number.", "Write it in digits.", at)
    try:
        return checked_figure(column, meanings.pop())
    except NumberError as error:
        raise InputError.of(error.args[0], error.args[1], at) from None


def with_other_figures(
    assessment: Assessment, state: str, values: Mapping[Cell, Fraction]
) -> Assessment:
    own, evidence = assessment.of_state(state), assessment.evidence
    rows = {year: dict(row) for year, row in evidence.figures[state].items()}
    for cell, value in values.items():
        rows.setdefault(cell.year, {})[cell.column] = value
    other = replace(evidence, figures={**evidence.figures, state: rows})
    return assess(other, assessment.year, own.scope, own.flags)


def finding_changes(before: Assessment, after: Assessment) -> list[FindingChange]:
    """It covers the states that both assess."""
    old, new = (
        {s: [f for f in a.findings if f.state == s] for s in a.scope.states}
        for a in (before, after)
    )
    return [
        change
        for state in sorted(old.keys() & new.keys())
        if old[state] != new[state]
        for change in compare(
            as_stored(before.of_state(state)), as_stored(after.of_state(state))
        ).findings
    ]
