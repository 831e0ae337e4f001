"""The one reader of saved and typed tables: finds the header, and tells rows from notes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from railcst.errors import InputError, nearest
from railcst.inputs.delimited import GUESSED_CODE_PAGE
from railcst.inputs.headers import header_key, split_unit
from railcst.inputs.log import Log, quoted
from railcst.inputs.numbers import NumberError, NumberReader, is_unknown, readings
from railcst.inputs.quantities import as_year, checked_figure, not_a_year
from railcst.inputs.sheets import Dialect, Row, Sheet, Value, as_text, column_letter
from railcst.states import recognise_state, unknown_state

MISSPELT = 0.75  # how alike a header and a known name must be for one to be a slip for the other
_CENTRAL_EUROPEAN = {"CZ", "HR", "HU", "PL", "RO", "SI", "SK"}


@dataclass(frozen=True)
class Layout:
    """The columns of one kind of table."""

    required: tuple[str, ...]
    numbers: tuple[str, ...]
    texts: tuple[str, ...] = ()

    @property
    def names(self) -> dict[str, str]:
        return {header_key(c): c for c in (*self.required, *self.numbers, *self.texts, "note")}


class _Column(NamedTuple):
    position: int
    multiple: int


@dataclass(frozen=True)
class Record:
    """One row of a table. A cell that cannot be read is logged, and gives None."""

    sheet: Sheet
    row: Row
    columns: Mapping[str, _Column]
    numbers: NumberReader
    log: Log

    def place(self, column: str | None = None) -> str:
        return self.sheet.place(self.row.number, column)

    def refuse(self, column: str | None, message: str) -> None:
        self.log.problem(self.place(column), message)

    def cell(self, column: str) -> Value:
        return _cell(self.row, self.columns, column)

    def text(self, column: str) -> str:
        return "".join(filter(str.isprintable, " ".join(as_text(self.cell(column)).split())))

    def prose(self, column: str, state: str) -> str:
        """Text that documents will print, where Windows-1252 and -1250 can differ."""
        western = self.text(column)
        if not self.sheet.guessed_code_page:
            return western
        central = western.encode(GUESSED_CODE_PAGE).decode("cp1250", errors="replace")
        if central == western:
            return western
        chosen, other = (central, western) if state in _CENTRAL_EUROPEAN else (western, central)
        self.log.note(
            self.place(column),
            f"read as {chosen!r}, but the file does not say its encoding and it could be "
            f"{other!r}. Settle it with --encoding windows-1250 or --encoding windows-1252.",
        )
        return chosen

    def state(self) -> str | None:
        text = self.text("state")
        if is_unknown(text):
            self.refuse("state", "the state is missing. Every row needs one, such as SE.")
        elif code := recognise_state(text):
            return code
        else:
            self.refuse("state", unknown_state(text[:60]))
        return None

    def year(self, column: str = "year") -> int | None:
        year = as_year(self.cell(column))
        if year is None:
            self.refuse(column, not_a_year(self.cell(column)))
        return year

    def number(self, column: str) -> Fraction | None:
        try:
            number = self.numbers.read(self.cell(column))
        except NumberError as error:
            self.refuse(column, str(error))
            return None
        multiple = self.columns[column].multiple if number else 1
        return number if number is None or multiple == 1 else number * multiple

    def figures(self, columns: Sequence[str]) -> dict[str, Fraction]:
        known = {}
        for column in columns:
            if (number := self.number(column)) is not None:
                try:
                    known[column] = checked_figure(column, number)
                except NumberError as error:
                    self.refuse(column, str(error))
        return known


def has_header(sheet: Sheet, layout: Layout) -> bool:
    return any(_is_header(row, layout) for row in sheet.rows[:200])


def read_records(
    sheets: Sequence[Sheet], layout: Layout, dialect: Dialect, log: Log
) -> list[Record]:
    tables = [sheet for sheet in sheets if has_header(sheet, layout)]
    if not tables:
        raise _no_header(sheets, layout)
    for sheet in sheets:
        if not any(sheet is table for table in tables):
            log.note(sheet.name, f"passed over: no header with {' and '.join(layout.required)}.")
    rows = [(sheet, *found) for sheet in tables for found in _data_rows(sheet, layout, log)]
    numbers = NumberReader(
        (_cell(row, columns, name) for _, row, columns in rows for name in layout.numbers),
        dialect.decimal,
    )
    return [Record(sheet, row, columns, numbers, log) for sheet, row, columns in rows]


def _cell(row: Row, columns: Mapping[str, _Column], name: str) -> Value:
    column = columns.get(name)
    return row.cells[column.position] if column and column.position < len(row.cells) else ""


def _is_header(row: Row, layout: Layout) -> bool:
    words = [cell for cell in row.cells if isinstance(cell, str) and cell and not cell.isdigit()]
    if len(words) < len(layout.required):
        return False
    return {header_key(name) for name in layout.required} <= {split_unit(w)[0] for w in words}


def _no_header(sheets: Sequence[Sheet], layout: Layout) -> InputError:
    def likeness(candidate: tuple[Sheet, Row]) -> int:
        return sum(split_unit(cell)[0] in names for cell in candidate[1].cells)

    names = layout.names
    sheet, row = max(((s, row) for s in sheets for row in s.rows[:200]), key=likeness)
    keys = {split_unit(cell)[0]: as_text(cell) for cell in row.cells}
    problems = []
    for name in layout.required:
        if header_key(name) not in keys:
            close = nearest(name, keys.keys() - names.keys(), cutoff=0.6)
            cure = f"If {quoted(keys[close])} is meant, rename it." if close else "Add it."
            problems.append(f"{sheet.place(row.number)}: the header has no column {name}. {cure}")
    return InputError(*problems or [f"{sheet.name}: the header must be within the first 200 rows."])


def _data_rows(sheet: Sheet, layout: Layout, log: Log) -> Iterator[tuple[Row, dict[str, _Column]]]:
    # A header may come again further down, as in tables pasted one below the other.
    starts = [i for i, row in enumerate(sheet.rows) if _is_header(row, layout)]
    for start, end in zip(starts, [*starts[1:], len(sheet.rows)], strict=True):
        header, *body = sheet.rows[start:end]
        columns = _columns(sheet, header, layout, log)
        data = [row for row in body if _is_data(row, columns, layout)]
        numbers = {row.number for row in data}
        for row in body:
            amid = row.number < data[-1].number if data else False
            if row.number not in numbers and (amid or as_year(_cell(row, columns, "year"))):
                content = " ".join(as_text(cell) for cell in row.cells if cell != "")
                log.note(sheet.place(row.number), f"passed over as a remark: {quoted(content)}.")
        _note_unnamed_columns(sheet, header, data, log)
        yield from ((row, columns) for row in _aligned(sheet, header, data, log))


def _columns(sheet: Sheet, header: Row, layout: Layout, log: Log) -> dict[str, _Column]:
    columns: dict[str, _Column] = {}
    names = layout.names
    for position, cell in enumerate(header.cells):
        key, multiple = split_unit(cell)
        place, shown = sheet.place(header.number, column_letter(position)), quoted(as_text(cell))
        name = names.get(key)
        if not key or name == "note":
            continue
        if name is None:
            if close := nearest(key, names, cutoff=MISSPELT):
                log.problem(
                    place,
                    f"{shown} is not a known column. Rename it to {names[close]} if that is "
                    "meant, or else remove it.",
                )
            else:
                hint = names[nearest(key, names) or "note"]
                log.note(place, f"{shown} is not a known column and is not read (nearest: {hint}).")
        elif name in columns:
            log.problem(place, f"{shown} is a second column for {name}. Remove one of the two.")
        elif multiple is None and name in layout.numbers:
            log.problem(
                place, f"the unit in {shown} is not known. Write (thousands), (millions) or none."
            )
        else:
            columns[name] = _Column(position, multiple or 1)
    return columns


def _is_data(row: Row, columns: Mapping[str, _Column], layout: Layout) -> bool:
    """A row with a figure in it, or with a state and a year. Anything else is a remark."""
    if any(readings(_cell(row, columns, name)) for name in layout.numbers):
        return True
    state, second = (_cell(row, columns, name) for name in layout.required[:2])
    if recognise_state(as_text(state)):
        return second != ""
    # A year beside a single word is more likely a misspelt state than a note.
    return bool(as_year(second)) and not any(mark in as_text(state) for mark in " :")


def _note_unnamed_columns(sheet: Sheet, header: Row, data: Sequence[Row], log: Log) -> None:
    filled = {i for row in data for i, cell in enumerate(row.cells) if cell != ""}
    for position, cell in enumerate(header.cells):
        if position in filled and not header_key(cell):
            place = sheet.place(header.number, column_letter(position))
            log.note(place, "this column has no header and is not read.")


def _aligned(sheet: Sheet, header: Row, data: Sequence[Row], log: Log) -> Iterator[Row]:
    """The rows whose cells have not slipped into their neighbours' columns."""
    widths = {len(row.cells) for row in data}
    named = max(i for i, cell in enumerate(header.cells) if cell != "") + 1
    # A program that writes empty cells at the end of one row writes them in every row.
    padded = any(len(row.cells) >= named and row.cells[-1] == "" for row in data)
    for row in data:
        width, place = len(row.cells), sheet.place(row.number)
        counted = f"the row has {width} cells and the header {len(header.cells)}"
        if width > len(header.cells) and (len(widths) > 1 or any(row.cells[named:])):
            log.problem(
                place,
                f"{counted}. Remove the extra one, or put a number that contains "
                f"{sheet.delimiter!r} in quotation marks.",
            )
        elif width < named and padded:
            log.problem(place, f"{counted}. Add the missing cells, empty where unknown.")
        else:
            yield row
    if not padded and (short := [row.number for row in data if len(row.cells) < named]):
        others = f" (as are {len(short) - 1} more)" if short[1:] else ""
        log.note(
            sheet.place(short[0]),
            f"the row is shorter than the header{others}, so its last columns count as empty.",
        )
