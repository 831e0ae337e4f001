"""Figures with the place that each came from, and how several sources become one."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from railcst.inputs.log import Log
from railcst.inputs.sheets import as_text
from railcst.method.figures import Cell, Figures

# Codes under which sums and joint undertakings are read. Several may share one, so none is kept.
NOT_STATES = frozenset({"EU", "CHUNNEL"})


class Entry(NamedTuple):
    value: Fraction
    place: str
    flag: str = ""


class Conflict(NamedTuple):
    cell: Cell
    kept: Entry
    dropped: Entry

    def __str__(self) -> str:
        return (
            f"{self.cell.state} {self.cell.year} {self.cell.column}: "
            f"kept {as_text(self.kept.value)} ({self.kept.place}), "
            f"not {as_text(self.dropped.value)} ({self.dropped.place})"
        )


@dataclass
class FigureSet:
    entries: dict[Cell, Entry] = field(default_factory=dict)
    rows: set[tuple[str, int]] = field(default_factory=set)  # also those with no known figure
    passed_over: set[str] = field(default_factory=set)
    dataset: str | None = None  # Eurostat's code

    def add(self, cell: Cell, entry: Entry, log: Log) -> None:
        """Within one source a figure may be repeated, but not contradicted."""
        self.rows.add((cell.state, cell.year))
        first = self.entries.setdefault(cell, entry)
        if first.value != entry.value:
            log.problem(
                f"{entry.place}, column {cell.column}",
                f"{cell.state} {cell.year} is {as_text(entry.value)} here but "
                f"{as_text(first.value)} in {first.place}. Remove the row that is wrong.",
            )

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
        for cell, entry in source.entries.items():
            kept = merged.entries.setdefault(cell, entry)
            if kept.value != entry.value:
                conflicts.append(Conflict(cell, kept, entry))
    return merged, sorted(conflicts)
