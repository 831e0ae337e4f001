"""A table of one figure, with a row for each state and the years across the top."""

import re
from dataclasses import replace

from railcst.errors import InputError
from railcst.inputs.formatting import is_struck
from railcst.inputs.limits import FIGURES, Allowance
from railcst.inputs.log import quoted
from railcst.inputs.records.numbers import readings
from railcst.inputs.records.quantities import as_date, as_year
from railcst.inputs.sheets import Row, Sheet, Value, as_text, column_letter
from railcst.inputs.spelling import header_key, split_unit
from railcst.method.figures import COLUMNS
from railcst.states import recognise_state


def as_figures_table(sheet: Sheet, allowance: Allowance) -> Sheet:
    """The same figures with a row for each state and year. Any other sheet stays as it is."""
    for index, header in enumerate(sheet.rows[:200]):
        filled = [i for i, cell in enumerate(header.cells) if cell != ""] or [0]
        corner, *named = sorted(filled, key=lambda i: not _names_figure(header.cells[i]))
        years = [i for i in named if split_unit(header.cells[i])[0] != "note"]
        if not years or not all(_may_be_year(header.cells[i]) for i in years):
            continue
        names_figure = _names_figure(header.cells[corner])
        if as_date(header.cells[years[0]]) and not names_figure:
            continue  # "Updated" and a date
        body = sheet.rows[index + 1 :]
        states = (row.cells[corner] for row in (header, *body[:5]) if corner < len(row.cells))
        own, *below = (recognise_state(as_text(cell)) for cell in states)
        if own or not any(below):
            continue
        if not names_figure:
            raise InputError.of(
                "the years run across the top, but nothing says which figure this is.",
                "Write its name and unit in this cell, such as train_km (millions).",
                at=sheet.place(header.number, column_letter(corner)),
            )
        allowance.check(FIGURES, len(body) * len(years))
        return replace(sheet, rows=_one_year_a_row(sheet, header, body, corner, years))
    return sheet


def _one_year_a_row(
    sheet: Sheet, header: Row, body: list[Row], corner: int, years: list[int]
) -> list[Row]:
    rows = [Row(header.number, ["state", "year", header.cells[corner]])]
    for number, cells in body:
        names_state = any(recognise_state(re.split("[,;\t]", as_text(c))[0]) for c in cells)
        first = next(cell for cell in cells if cell != "")
        complete = len(cells) == len(header.cells)
        if complete and (filled := [i for i in years if cells[i] != ""]):
            rows += [Row(number, [cells[corner], header.cells[i], cells[i]]) for i in filled]
        elif not complete and (names_state or _has_figures(first, cells)):
            raise InputError.of(
                f"the row has {len(cells)} cells and the header {len(header.cells)}.",
                "Give each year one cell, empty where unknown.",
                at=sheet.place(number),
            )
        elif _names_figure(first) and first != header.cells[corner]:
            raise InputError.of(
                f"{quoted(first)} begins another figure. With the years across the top, give each "
                "figure a sheet or file of its own.",
                at=sheet.place(number),
            )
        elif not names_state:
            rows.append(Row(number, [first, "", ""]))  # a remark, as in any table
    return rows


def _may_be_year(cell: Value) -> bool:
    """One with struck-out digits is refused later, for what it is."""
    return bool(as_year(cell) or (is_struck(cell) and as_year(as_text(cell)[:4])))


def _names_figure(cell: Value) -> bool:
    return split_unit(cell)[0] in map(header_key, COLUMNS)


def _has_figures(first: Value, cells: list[Value]) -> bool:
    return ":" not in as_text(first) and any(map(readings, cells))  # not "Source: ERA, 2025"
