"""The one reader of saved and typed tables: from sheets to records with checked cells."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby

from railcst.errors import Place
from railcst.inputs.cells.encodings import GUESSED_CODE_PAGE
from railcst.inputs.formatting import FormattedText, in_full, refuse_formatted
from railcst.inputs.limits import TABLE_ROWS, Allowance
from railcst.inputs.log import Log
from railcst.inputs.records.data_rows import data_rows
from railcst.inputs.records.header_row import (
    Column,
    Layout,
    cell_of,
    has_header,
    is_note,
    no_header,
)
from railcst.inputs.records.numbers import NumberError, NumberReader, is_unknown
from railcst.inputs.records.quantities import as_year, checked_figure, not_a_year
from railcst.inputs.sheets import Dialect, Row, Sheet, Value, as_text
from railcst.states import UNION, recognise_state, unknown_state

_CENTRAL_EUROPEAN = {"CZ", "HR", "HU", "PL", "RO", "SI", "SK"}
_PROSE = ("name", "reason", "act", "flags", "provenance")
_OTHER_CODE_PAGES = ("cp1250", "cp1251", "cp1253", "cp1257")


@dataclass(frozen=True)
class Record:
    """One row of a table. A cell that cannot be read is logged, and gives None."""

    sheet: Sheet
    row: Row
    columns: Mapping[str, Column]
    numbers: NumberReader
    log: Log

    def place(self, column: str | None = None) -> Place:
        return self.sheet.place(self.row.number, column)

    def refuse(self, column: str | None, text: str, cure: str = "") -> None:
        self.log.problem(self.place(column), text, cure)

    def cell(self, column: str) -> Value:
        return cell_of(self.row, self.columns, column)

    def text(self, column: str) -> str:
        return "".join(
            filter(str.isprintable, " ".join(as_text(in_full(self.cell(column))).split()))
        )

    @property
    def notes(self) -> str:
        return "; ".join(filter(None, map(self.text, filter(is_note, self.columns))))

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
            f"{other!r}.",
            "Settle it with --encoding windows-1250 or --encoding windows-1252.",
        )
        return chosen

    def state(self) -> str | None:
        text = self.text("state")
        if is_unknown(text):
            self.refuse("state", "the state is missing. Every row needs one, such as SE.")
        elif code := state_in(self.sheet, text):
            return code
        else:
            self.refuse("state", unknown_state(text[:60]))
        return None

    def year(self, column: str = "year") -> int | None:
        year = as_year(self.cell(column))
        if year is None:
            self.refuse(column, *not_a_year(self.cell(column)))
        return year

    def number(self, column: str) -> Fraction | None:
        try:
            number = self.numbers.read(self.cell(column))
        except NumberError as error:
            self.refuse(column, *error.args)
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
                    self.refuse(column, *error.args)
        return known


def state_in(sheet: Sheet, text: str) -> str | None:
    """A state's own name shows which code page a file is in, where the file does not."""
    if (code := recognise_state(text)) or not sheet.guessed_code_page:
        return code
    saved = text.encode(GUESSED_CODE_PAGE, errors="replace")
    readings = (saved.decode(page, errors="replace") for page in _OTHER_CODE_PAGES)
    return next(filter(None, map(recognise_state, readings)), None)


def read_records(
    sheets: Sequence[Sheet], layout: Layout, dialect: Dialect, log: Log
) -> list[Record]:
    tables = [sheet for sheet in sheets if has_header(sheet, layout)]
    if not tables:
        raise no_header(sheets, layout)
    for sheet in sheets:
        if not any(sheet is table for table in tables):
            log.note(sheet.name, f"passed over: no header with {' and '.join(layout.required)}.")
    records = []
    for origin, own in groupby(tables, lambda sheet: sheet.origin):
        of_file = list(own)
        allowance = Allowance(origin.name, origin.rules)
        allowance.check(TABLE_ROWS, sum(len(sheet.rows) for sheet in of_file))
        rows = [(sheet, *found) for sheet in of_file for found in data_rows(sheet, layout, log)]
        rows = [each for each in rows if not _is_refused(*each, layout, log)]
        cells = (cell_of(row, columns, name) for _, row, columns in rows for name in layout.numbers)
        numbers = NumberReader(cells, dialect.decimal)
        records += [Record(sheet, row, columns, numbers, log) for sheet, row, columns in rows]
    return records


def _is_refused(
    sheet: Sheet, row: Row, columns: Mapping[str, Column], layout: Layout, log: Log
) -> bool:
    if FormattedText not in map(type, row.cells):
        return False
    cells = {name: cell_of(row, columns, name) for name in columns if not is_note(name)}
    if recognise_state(as_text(cells["state"])) == UNION and not layout.reads_union:
        return False
    prose = [cells.pop(name) for name in _PROSE if name in cells]
    return refuse_formatted(sheet, row.number, cells.values(), log, prose)
