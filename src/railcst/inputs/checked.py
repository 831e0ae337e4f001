"""In the table of checked figures the office corrects or confirms a figure, and says why."""

import csv
import io
from collections.abc import Mapping, Sequence
from dataclasses import replace

from railcst.errors import InputError, nearest
from railcst.inputs.cells.encodings import as_utf8
from railcst.inputs.cells.opening import open_sheets
from railcst.inputs.files import InputFile
from railcst.inputs.log import Log, quoted
from railcst.inputs.records.header_row import Layout, is_header
from railcst.inputs.records.numbers import NumberError, is_unknown
from railcst.inputs.records.quantities import checked_figure
from railcst.inputs.records.record import Record, read_records
from railcst.inputs.sheets import Dialect, Sheet
from railcst.inputs.spelling import header_key, split_unit
from railcst.method.figures import COLUMNS, Cell
from railcst.method.provenance import CheckedFigure
from railcst.results.tables import FORMULA_MARKS, csv_cell

LAYOUT = Layout(required=("state", "year", "figure", "value", "reason"), numbers=("value",))
BLANK = ",".join(LAYOUT.required).encode() + b"\n"
_GZIP = b"\x1f\x8b"
_COLUMNS = {header_key(column): column for column in COLUMNS}


def read_checked(sheets: Sequence[Sheet], dialect: Dialect, log: Log) -> dict[Cell, CheckedFigure]:
    """Of two rows on one figure the later holds."""
    return dict(filter(None, map(_row, read_records(sheets, LAYOUT, dialect, log))))


def _row(record: Record) -> tuple[Cell, CheckedFigure] | None:
    state, year, value = record.state(), record.year(), record.number("value")
    key, multiple = split_unit(record.text("figure"))
    if key not in _COLUMNS or not multiple:
        close = nearest(key, _COLUMNS, cutoff=0.5)
        cure = f"Did you mean {_COLUMNS[close]}?" if close else "Name one, such as accidents."
        record.refuse("figure", f"{quoted(record.text('figure'))} is not a figure.", cure)
        return None
    if is_unknown(record.cell("value")):
        record.refuse("value", "the value is missing.", "Give it also where you only confirm it.")
    if not record.text("reason"):
        record.refuse("reason", "a checked figure needs its reason.", "Say how it was checked.")
    if not (state and year) or value is None:
        return None
    try:
        figure = checked_figure(_COLUMNS[key], value * multiple)
    except NumberError as error:
        record.refuse("value", *error.args)
        return None
    reason = record.prose("reason", state)
    if reason[1:].startswith(FORMULA_MARKS):
        reason = reason.removeprefix("'")
    return Cell(state, year, _COLUMNS[key]), CheckedFigure(figure, reason)


def with_rows(table: InputFile, added: Mapping[Cell, CheckedFigure], dialect: Dialect) -> bytes:
    """The rows are appended in the table's own layout, and all that it held stays as it was."""
    sheet = open_sheets(table, dialect, Log())[0]
    if sheet.delimiter is None or sheet.origin.name.within or table.given[:2] == _GZIP:
        cure = "Save it as CSV and name that under `checked`, or type the rows yourself."
        raise InputError.of("rows can be added only to a CSV file.", cure, table.path)
    before = _read(table, dialect)
    header = [row for row in sheet.rows if is_header(row, LAYOUT)][-1]
    keys = [split_unit(cell)[0] for cell in header.cells]
    start = as_utf8(sheet.name, table.given, dialect.encoding)[0].decode().rstrip("\r\n")
    line_end, faults = "\r\n" if "\r\n" in start else "\n", None
    for mark in ".,":  # whichever agrees with the numbers that are there
        text = io.StringIO()
        writer = csv.writer(text, delimiter=sheet.delimiter, lineterminator=line_end)
        for (state, year, column), (value, reason, _) in added.items():
            number = str(csv_cell(value)).removeprefix("'").replace(".", mark)
            cells = (state, year, column, number, csv_cell(" ".join(reason.split())))
            row = dict(zip(LAYOUT.required, cells, strict=True))
            writer.writerow(row.get(key, "") for key in keys)
        # With the mark, a spreadsheet program shows the accents.
        content = (start + line_end + text.getvalue()).encode("utf-8-sig")
        try:
            after = _read(replace(table, given=content), dialect)
        except InputError as error:
            faults = faults or error
            continue
        if all(after[cell].value == own.value for cell, own in {**before, **added}.items()):
            return content
    raise faults or InputError.of("a row would be misread.", "Type it yourself.", table.path)


def _read(table: InputFile, dialect: Dialect) -> dict[Cell, CheckedFigure]:
    log = Log()
    checked = read_checked(open_sheets(table, dialect, log), dialect, log)
    log.raise_problems()
    return checked
