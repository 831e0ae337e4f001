"""What a sheet's values do not show."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import IO, NamedTuple
from xml.parsers import expat

from railcst.inputs.formatting import Appearance, Run, appearance_of
from railcst.inputs.limits import FORMATTED_CELLS
from railcst.inputs.sheets import column_letter

_MOST_KEPT = 10_000


class FormulaResults(Enum):
    """How far a file vouches for the results that it stores beside its formulas."""

    CALCULATED = auto()  # a spreadsheet program saved it
    UNVOUCHED = auto()  # nothing shows that one did, so 0 and "" are taken for dummies
    OUTDATED = auto()  # it asks to be calculated when it is opened


class Marked(NamedTuple):
    """A cell, counted from 0, with its formula or its error."""

    row: int
    column: int
    text: str

    @property
    def address(self) -> str:
        return f"{column_letter(self.column)}{self.row + 1}"


@dataclass
class Survey:
    results: FormulaResults
    height: int = 0
    width: int = 0
    characters: int = 0  # with shared and repeated texts written out
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    errors: list[Marked] = field(default_factory=list)
    uncalculated: list[Marked] = field(default_factory=list)
    zeros: list[Marked] = field(default_factory=list)  # formulas with that result
    has_other_results: bool = False
    formatted: list[tuple[range, range, Appearance]] = field(default_factory=list)  # rows, columns
    has_conditional_effects: bool = False
    merged_down: list[tuple[range, int]] = field(default_factory=list)  # where calamine lacks them

    def shows(self, rows: range, columns: range, runs: Sequence[Run]) -> None:
        if len(self.formatted) <= FORMATTED_CELLS.most and (appearance := appearance_of(runs)):
            self.formatted.append((rows, columns, appearance))

    def filled(self, row: int, column: int, characters: int = 0) -> None:
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
        self.characters += characters

    def error(self, cell: Marked) -> None:
        if cell.text != "#N/A":  # which is how a formula says "unknown"
            _keep(cell, self.errors)

    def formula(self, cell: Marked, result: str | None) -> None:
        zero = result is not None and result != "" and not result.strip("0.")
        dummy = self.results is FormulaResults.UNVOUCHED and (zero or not result)
        if result is None or dummy or self.results is FormulaResults.OUTDATED:
            _keep(cell, self.uncalculated)
        elif zero:
            _keep(cell, self.zeros)
        else:
            self.has_other_results = True


def _keep(cell: Marked, cells: list[Marked]) -> None:
    if len(cells) < _MOST_KEPT:
        cells.append(cell)


def scan_xml(
    stream: IO[bytes],
    start: Callable[[str, Mapping[str, str]], object],
    end: Callable[[str], object] = str,
    text: Callable[[str], object] = str,
) -> None:
    """Calls back with the names of elements, less their prefixes. Nothing is kept in memory."""
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = lambda name, attributes: start(name.rpartition(":")[2], attributes)
    parser.EndElementHandler = lambda name: end(name.rpartition(":")[2])
    parser.CharacterDataHandler = text
    with stream:
        parser.ParseFile(stream)
