"""Coded rows, a column of years, and the states across. A code stands once for all its years."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from railcst.inputs.formatting import part_of
from railcst.inputs.log import Log, listed, quoted
from railcst.inputs.records.numbers import is_unknown, readings
from railcst.inputs.records.quantities import as_year
from railcst.inputs.records.record import state_in
from railcst.inputs.sheets import Row, Sheet, Value, as_text, column_letter
from railcst.inputs.spelling import header_key, split_unit
from railcst.states import known_states

_CODE = re.compile(r"[A-Za-z]{1,3}[0-9]{2,3}\w?")


class Header(NamedTuple):
    row: Row
    year_at: int
    states: dict[int, str]  # by position


@dataclass(frozen=True)
class CodedTable:
    sheet: Sheet
    header: Header
    code_at: int | None
    name_at: int | None


class CodedRow(NamedTuple):
    sheet: Sheet
    header: Header
    row: Row
    code: str
    name: str

    def cell(self, position: int) -> Value:
        return _cell(self.row, position)


def coded_table(sheet: Sheet) -> CodedTable | None:
    header = next(filter(None, (_header(sheet, row) for row in sheet.rows[:50])), None)
    if not header:
        return None
    body = [row for row in sheet.rows[:2000] if row.number > header.row.number]
    candidates = _other_columns(header)[:20]
    labels = [at for at in candidates if split_unit(header.row.cells[at])[0] != "note"]

    def merit(at: int) -> tuple[int, bool]:
        coded = sum(bool(_CODE.fullmatch(as_text(_cell(row, at)))) for row in body)
        return coded, "code" in header_key(header.row.cells[at])

    code_at = max((at for at in labels if any(merit(at))), key=merit, default=None)
    texts = [at for at in labels if at != code_at and any(_is_text(_cell(r, at)) for r in body)]
    name_at = next((at for at in texts if at > (code_at or 0)), texts[-1] if texts else None)
    return CodedTable(sheet, header, code_at, name_at)


def _header(sheet: Sheet, row: Row) -> Header | None:
    year_at = next((at for at, c in enumerate(row.cells) if split_unit(c)[0] == "year"), None)
    if year_at is None:
        return None
    across = {at: s for at, cell in enumerate(row.cells) if (s := state_in(sheet, as_text(cell)))}
    # Before the years, "No" and "ID" are more likely to number the rows than to name a state.
    for at in [at for at in across if at < year_at]:
        alone = across.keys().isdisjoint({at - 1, at + 1})
        if across[at] not in known_states() or (header_key(row.cells[at]) == "no" and alone):
            del across[at]
    return Header(row, year_at, across) if known_states().keys() & across.values() else None


def _cell(row: Row, position: int | None) -> Value:
    return row.cells[position] if position is not None and position < len(row.cells) else ""


def _is_text(cell: Value) -> bool:
    return not is_unknown(cell) and not readings(cell)


def coded_rows(table: CodedTable, log: Log) -> Iterator[CodedRow]:
    sheet, header = table.sheet, table.header
    if table.code_at is None:
        log.note(sheet.name, "passed over: it has the states across the top, but no codes.")
        return
    _note_other_columns(table, header, log)
    code = name = ""
    uncoded = []
    for row in sheet.rows[sheet.rows.index(header.row) + 1 :]:
        own_code, own_name = (as_text(_cell(row, at)) for at in (table.code_at, table.name_at))
        year = _cell(row, header.year_at)
        if not as_year(year) and (again := _header(sheet, row)):
            header, code, name = again, "", ""
            _note_other_columns(table, header, log)
            continue
        # A new name without a code is another indicator, and must not pass for the one above.
        if own_code or own_name not in ("", name):
            own_code = part_of(own_code, own_code.upper())
            code, name = own_code, own_name or (name if own_code == code else "")
        has_figures = any(readings(_cell(row, at)) for at in header.states)
        if code and (has_figures or as_year(year)):
            yield CodedRow(sheet, header, row, code, " ".join(name.split()))
        elif has_figures:
            uncoded.append(str(row.number))
    if uncoded:
        log.note(sheet.name, f"passed over for want of a code: row {listed(uncoded)}.")


def stray_figure(row: CodedRow) -> int | None:
    """The position of a number among or behind the states that has no header."""
    first, names = min(row.header.states), row.header.row.cells
    unnamed = (at for at in range(first, len(names)) if not header_key(names[at]))
    return next((at for at in unnamed if readings(row.cell(at))), None)


def _other_columns(header: Header) -> list[int]:
    taken = {header.year_at, *header.states}
    return [at for at in range(len(header.row.cells)) if at not in taken]


def _note_other_columns(table: CodedTable, header: Header, log: Log) -> None:
    for at in _other_columns(header):
        cell = header.row.cells[at]
        if at not in (table.code_at, table.name_at) and split_unit(cell)[0] not in ("", "note"):
            place = table.sheet.place(header.row.number, column_letter(at))
            log.note(place, f"{quoted(as_text(cell))} is not a state, and its column is not read.")
