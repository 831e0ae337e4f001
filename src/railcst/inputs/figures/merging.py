"""Figures with the place that each came from, and how several sources become one."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from railcst.errors import InputError, Place
from railcst.inputs.limits import FIGURES, Allowance
from railcst.inputs.log import Log
from railcst.inputs.sheets import as_text
from railcst.method.figures import Cell, Figures
from railcst.method.provenance import FigureSource

# Codes under which sums and joint undertakings are read. Several may share one, so none is kept.
NOT_STATES = frozenset({"EU", "CHUNNEL"})


class ReadFigure(NamedTuple):
    value: Fraction
    place: Place
    source: FigureSource
    flag: str = ""
    day: date | None = None  # where its year was saved as a date


class Conflict(NamedTuple):
    cell: Cell
    kept: ReadFigure
    dropped: ReadFigure


@dataclass
class FigureSet:
    allowance: Allowance = field(default_factory=lambda: Allowance(""))
    entries: dict[Cell, ReadFigure] = field(default_factory=dict)
    rows: set[tuple[str, int]] = field(default_factory=set)  # also those with no known figure
    passed_over: set[str] = field(default_factory=set)
    notes: dict[tuple[str, int], str] = field(default_factory=dict)  # the user's, on a row
    datasets: list[str] = field(default_factory=list)  # Eurostat's codes
    unmapped: dict[str, str] = field(default_factory=dict)  # the Agency's codes, with their names

    def add(self, cell: Cell, entry: ReadFigure, log: Log) -> None:
        """Within one source a figure may be repeated, but not contradicted."""
        self.allowance.spend(FIGURES, 1)
        self.rows.add((cell.state, cell.year))
        first = self.entries.setdefault(cell, entry)
        if first.day and entry.day and first.day != entry.day:
            raise InputError.of(
                f"{cell.state} has a figure for {entry.day} here and one for {first.day} in "
                f"{first.place}, so the data are not annual.",
                "Give one for each year.",
                at=entry.place,
            )
        if first.value != entry.value:
            log.problem(
                entry.place.at(f"column {cell.column}"),
                f"{cell.state} {cell.year} is {as_text(entry.value)} here but "
                f"{as_text(first.value)} in {first.place}.",
                "Remove the row that is wrong.",
            )

    def annotate(self, state: str, year: int, note: str) -> None:
        earlier = self.notes.get((state, year), "")
        if note not in earlier:
            self.notes[state, year] = "; ".join(filter(None, (earlier, note)))

    @property
    def sources(self) -> dict[Cell, FigureSource]:
        return {cell: entry.source for cell, entry in self.entries.items()}

    @property
    def figures(self) -> Figures:
        figures: dict[str, dict[int, dict[str, Fraction]]] = {}
        for state, year in sorted(self.rows):
            figures.setdefault(state, {})[year] = {}
        for cell, entry in self.entries.items():
            figures[cell.state][cell.year][cell.column] = entry.value
        return figures

    @property
    def flags(self) -> dict[Cell, str]:
        return {cell: entry.flag for cell, entry in self.entries.items() if entry.flag}


def merge(sources: Sequence[FigureSet]) -> tuple[FigureSet, list[Conflict]]:
    """The first source that knows a figure gives it, so their order can follow point 1.1.2."""
    merged, conflicts = FigureSet(), []
    for source in sources:
        merged.rows |= source.rows
        merged.passed_over |= source.passed_over
        merged.unmapped |= source.unmapped
        for row, note in source.notes.items():
            merged.annotate(*row, note)
        for cell, entry in source.entries.items():
            kept = merged.entries.setdefault(cell, entry)
            if kept.value != entry.value:
                conflicts.append(Conflict(cell, kept, entry))
    return merged, sorted(conflicts, key=lambda conflict: conflict.cell)
