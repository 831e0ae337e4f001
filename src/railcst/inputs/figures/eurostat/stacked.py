"""A header row for each dimension, and the years down, as pandas-datareader gives a dataset."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, takewhile

from railcst.errors import InputError
from railcst.inputs.figures.eurostat.table import Table, ValueColumn, is_period
from railcst.inputs.figures.eurostat.vocabulary import dimension_of
from railcst.inputs.sheets import Row, Sheet, Value, as_text, row_text


def stacked_table(sheet: Sheet, index: int) -> Table | None:
    below = sheet.rows[index : index + 12]
    top = list(takewhile(lambda row: not is_period(as_text(row.cells[0])), below))
    headers = {dimension_of(row.cells[0]): row for row in top}
    if not {"geo", "unit"} <= headers.keys() or len(headers) < len(top) or top == below:
        return None
    headers.pop("time", None)  # it only names the first column
    positions = {name: at for at, name in enumerate([*headers, "time"])}
    return Table(
        sheet,
        positions,
        [ValueColumn("value", len(positions))],
        _one_value_a_row(sheet, list(headers.values()), sheet.rows[index + len(top) :]),
        titles=[row_text(row) for row in sheet.rows[:index]],
        headers={name: as_text(row.cells[0]) for name, row in headers.items()},
    )


def _one_value_a_row(sheet: Sheet, headers: Sequence[Row], body: Sequence[Row]) -> Iterator[Row]:
    series = list(zip(*map(_labels, headers), strict=False))
    for number, (period, *values) in body:
        if not any(value != "" for value in values):
            continue
        if len(values) != len(series):
            raise InputError.of(
                f"the row has {len(values) + 1} cells and the header {len(series) + 1}.",
                "Give each column one cell, empty where unknown.",
                at=sheet.place(number),
            )
        for labels, value in zip(series, values, strict=True):
            yield Row(number, [*labels, period, value])


def _labels(header: Row) -> Iterable[Value]:
    """In a workbook, a label is merged across the columns to which it applies."""
    return accumulate(header.cells[1:], lambda left, own: own or left)
