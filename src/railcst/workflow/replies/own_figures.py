"""A state's own figures are set against the office's, which they change only if accepted."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from railcst.errors import Fault, InputError, unheard
from railcst.inputs.cells.opening import open_sheets
from railcst.inputs.checked import BLANK, with_rows
from railcst.inputs.figures.merging import FigureSet
from railcst.inputs.figures.reading import read_figures
from railcst.inputs.files import InputFile
from railcst.inputs.log import Log
from railcst.inputs.sheets import Dialect
from railcst.method.figures import COLUMNS, Cell
from railcst.method.plausibility import Doubt
from railcst.method.provenance import CheckedFigure
from railcst.results.changes import FindingChange, compare
from railcst.results.stored import as_stored
from railcst.settings import Settings
from railcst.workflow.assess.assessing import assess_inputs
from railcst.workflow.assess.loading import gather
from railcst.workflow.replies.accident_forms import refuse_other_state


class Difference(NamedTuple):
    cell: Cell
    ours: Fraction | None
    theirs: Fraction


@dataclass(frozen=True)
class FigureComparison:
    """It says what accepting a state's figures would do."""

    differences: Sequence[Difference]
    confirmed: Sequence[Cell]  # doubtful, and sent back unchanged
    left_empty: Sequence[Cell]  # the office's figure stands, since an empty cell says nothing
    findings: Sequence[FindingChange] | None  # None where they cannot be worked out
    doubts: Sequence[Doubt] = ()  # that accepting would raise
    obstacles: Sequence[Fault] = ()  # to accepting

    @property
    def to_check(self) -> list[Cell]:
        return [*(difference.cell for difference in self.differences), *self.confirmed]


def read_own_figures(file: InputFile, state: str, dialect: Dialect, log: Log) -> FigureSet:
    found = read_figures(open_sheets(file, dialect, log), dialect, log)
    places = {cell.state: entry.place for cell, entry in reversed(found.entries.items())}
    for other in sorted({code for code, _ in found.rows} - {state}):
        refuse_other_state(other, state, places.get(other, file.name), log)
    if not found.entries and not log.problems:
        cure = "If it is a letter, receive it with --as comments."
        log.problem(file.name, "there are no figures in it.", cure)
    return found


def compared(
    theirs: Mapping[Cell, Fraction], state: str, year: int, settings: Settings
) -> FigureComparison:
    """The office's figures are those of its present files, and not those of a revision."""
    assessed = assess_inputs(gather(settings, year, [state]), unheard, settings)
    before, inputs = assessed.assessment, assessed.inputs
    ours = {
        Cell(state, each, column): value
        for each, row in before.evidence.figures[state].items()
        for column, value in row.items()
    }
    cells = sorted(theirs, key=_in_order)
    years, columns = {cell.year for cell in cells}, {cell.column for cell in cells}
    checked = before.evidence.provenance.checked
    doubtful = before.doubtful_cells - checked.keys()
    comparison = FigureComparison(
        [Difference(c, ours.get(c), theirs[c]) for c in cells if ours.get(c) != theirs[c]],
        [cell for cell in cells if cell in doubtful and ours.get(cell) == theirs[cell]],
        sorted(
            (c for c in ours.keys() - theirs.keys() if c.year in years and c.column in columns),
            key=_in_order,
        ),
        findings=(),
    )
    if not comparison.to_check:
        return comparison
    rows = {**checked, **{cell: CheckedFigure(theirs[cell], state) for cell in comparison.to_check}}
    table = InputFile(settings.checked_file, BLANK)
    try:
        table = replace(table, given=with_rows(table, rows, inputs.dialect))
        after = assess_inputs(replace(inputs, checked=table), unheard).assessment
    except InputError as error:  # as where an accident has more victims than its year is left
        return replace(comparison, findings=None, obstacles=error.faults)
    changes = compare(as_stored(before), as_stored(after)).findings
    return replace(
        comparison,
        findings=[c for c in changes if (c.old, c.was_final) != (c.new, c.is_final)],
        doubts=[d for d in after.doubts if d.level != "note" and d not in before.doubts],
    )


def _in_order(cell: Cell) -> tuple[int, int]:
    return cell.year, COLUMNS.index(cell.column)
