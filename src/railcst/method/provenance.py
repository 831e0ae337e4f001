"""Where each figure came from, what other sources say of it, and whether the office checked it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from railcst.method.figures import COLUMNS, Cell


class FigureSource(NamedTuple):
    file: str  # its name, without the folder
    dataset: str | None = None  # Eurostat's code, or the Agency's for an indicator
    stated: date | None = None  # the day of the last update, as the download has it
    through: str | None = None  # the table into which it was imported

    def __str__(self) -> str:
        facts = (self.dataset, f"updated {self.stated}" if self.stated else None)
        about = ", ".join(filter(None, (*facts, self.through and f"through {self.through}")))
        return f"{self.file} ({about})" if about else self.file


class CheckedFigure(NamedTuple):
    """The office vouches for this value, which prevails over every source."""

    value: Fraction
    reason: str
    reported: Fraction | None = None  # by the source that would else have prevailed

    @property
    def confirms(self) -> bool:
        return self.value == self.reported


class LostFigures(NamedTuple):
    """One file says this, where another prevailed. A state's own word always loses."""

    file: str
    values: Mapping[Cell, Fraction]


@dataclass(frozen=True)
class Provenance:
    sources: Mapping[Cell, FigureSource] = field(default_factory=dict)
    checked: Mapping[Cell, CheckedFigure] = field(default_factory=dict)
    lost: Sequence[LostFigures] = ()


class Coverage(NamedTuple):
    """It stands for each of these columns, in each of these states and years."""

    states: tuple[str, ...]
    years: tuple[int, ...]
    columns: tuple[str, ...]


def coverage(cells: Iterable[Cell]) -> list[Coverage]:
    """These blocks hold exactly the cells, and are few enough to read."""
    years, columns, states = defaultdict(list), defaultdict(list), defaultdict(list)
    for state, year, column in sorted(cells):
        years[state, column].append(year)
    for (state, column), own in years.items():
        columns[state, tuple(own)].append(column)
    for (state, span), names in columns.items():
        states[span, tuple(sorted(names, key=COLUMNS.index))].append(state)
    blocks = (Coverage(tuple(codes), *key) for key, codes in states.items())
    return sorted(blocks, key=lambda b: -len(b.states) * len(b.years) * len(b.columns))
