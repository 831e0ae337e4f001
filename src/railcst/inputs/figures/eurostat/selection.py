"""One pass over a table: the rows that hold figures, and the evidence of what it is."""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from railcst.errors import Place
from railcst.inputs.figures.eurostat.datasets import dataset_of_shape
from railcst.inputs.figures.eurostat.table import Table, ValueColumn, split_flag
from railcst.inputs.figures.eurostat.vocabulary import bare, code_of, qualifier
from railcst.inputs.limits import FIGURES, Allowance
from railcst.inputs.records.numbers import readings
from railcst.inputs.records.record import state_in
from railcst.inputs.sheets import Row, Value, as_text


class Meaning(NamedTuple):
    column: str
    multiple: int
    annual: bool


class Wanted(NamedTuple):
    table: Table
    row: Row
    meaning: Meaning

    def cell(self, name: str) -> Value:
        return self.row.cells[self.table.positions[name]]

    def text(self, name: str) -> str:
        return bare(as_text(self.cell(name)))

    def observations(self) -> Iterator[tuple[ValueColumn, Value, str]]:
        for column in self.table.values:
            value, flag = split_flag(self.row.cells[column.at])
            own = "" if column.flag_at is None else as_text(self.row.cells[column.flag_at])
            yield column, value, own or flag


class Selection:
    def __init__(self, table: Table, allowance: Allowance) -> None:
        self.dataset = dataset_of_shape(table.dimensions)
        self.wanted: list[Wanted] = []
        self.seen = defaultdict[str, set[str]](set)  # the different cells of each column
        self.qualified: dict[str, None] = {}  # labels of those rows that say more in brackets
        self.gap: Place | None = None  # the first place where a figure lacks one of its codes
        self.is_empty = True
        self._table, self._dimensions = table, table.dimensions
        self._names = [name for name in table.positions if name not in ("geo", "time")]

        places, geo_at = [table.positions[name] for name in self._names], table.positions["geo"]
        meaning_of = lru_cache(maxsize=4096)(self._meaning)
        for row in table.rows:
            cells = tuple([row.cells[at] for at in places])
            if ("" in cells or row.cells[geo_at] == "") and self._lacks_a_code(row):
                continue
            self.is_empty = False
            if meaning := meaning_of(cells):
                allowance.spend(FIGURES, len(table.values))
                self.wanted.append(Wanted(table, row, meaning))

    def _meaning(self, cells: tuple[Value, ...]) -> Meaning | None:
        texts, dataset = dict(zip(self._names, map(as_text, cells), strict=True)), self.dataset
        for name, text in texts.items():
            self.seen[name].add(text)
        codes = {name: code_of(texts[name]) for name in self._dimensions}
        if not dataset or codes["unit"] not in dataset.units:
            return None
        column = dataset.columns.get(tuple(codes[name] for name in dataset.dimensions))
        annual = codes.get("freq", "A") == "A"
        if not column:
            return None
        self.qualified |= dict.fromkeys(filter(qualifier, (texts[n] for n in self._dimensions)))
        return Meaning(column, dataset.units[codes["unit"]], annual)

    def _lacks_a_code(self, row: Row) -> bool:
        table = self._table
        cells = {
            name: as_text(row.cells[table.positions[name]]) for name in ("geo", *self._dimensions)
        }
        empty = [name for name, cell in cells.items() if not cell]
        if empty and not self.gap:
            has_figure = any(readings(split_flag(row.cells[c.at])[0]) for c in table.values)
            if has_figure and (empty == ["geo"] or state_in(table.sheet, bare(cells["geo"]))):
                self.gap = table.sheet.place(row.number, table.headers.get(empty[0], empty[0]))
        return bool(empty)
