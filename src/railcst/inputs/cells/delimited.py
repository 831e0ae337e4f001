"""CSV and TSV files, with whatever delimiter they were saved."""

import csv
import re
from collections.abc import Iterator
from itertools import islice, tee

from railcst.errors import InputError
from railcst.inputs.cells.pool import CellPool
from railcst.inputs.limits import COLUMNS, ROWS, TEXT_CELLS, Allowance
from railcst.inputs.sheets import Origin, Row, Sheet, Value, trimmed
from railcst.inputs.spelling import is_key_header

_DELIMITERS = "\t;,|"
_LINE = re.compile(rb"([^\r\n]*)(?:\r{0,2}\n|\r|\Z)")
_DECLARED_DELIMITER = re.compile(r'\A"?sep=(.)|\\time(?:_period)?"? *([\t;,])', re.IGNORECASE)


def read_delimited(
    origin: Origin, utf8: bytes, guessed_code_page: bool, allowance: Allowance
) -> Sheet:
    # A spreadsheet program may save a million empty rows below the table.
    last_line = _LINE.match(utf8, len(utf8.rstrip(b" \r\n" + _DELIMITERS.encode())))
    end = last_line.end() if last_line else len(utf8)
    delimiter = _delimiter([line[:5000] for line in islice(_lines(utf8, end), 200)])
    lines = max(utf8.count(b"\n", 0, end), utf8.count(b"\r", 0, end) - utf8.count(b"\r\n", 0, end))
    allowance.spend(ROWS, lines)
    allowance.spend(TEXT_CELLS, lines + utf8.count(delimiter.encode(), 0, end))
    rows = list(_rows(origin, _lines(utf8, end), delimiter, allowance))
    return Sheet(origin, rows, delimiter=delimiter, guessed_code_page=guessed_code_page)


def _lines(utf8: bytes, end: int) -> Iterator[str]:
    return (line[1].decode() + "\n" for line in _LINE.finditer(utf8, 0, end))


def _delimiter(lines: list[str]) -> str:
    """The declared one, else the one that brings out a header, else the most frequent."""
    declared = _DECLARED_DELIMITER.search("".join(lines))
    if declared and (delimiter := declared[1] or declared[2]) in _DELIMITERS:
        return delimiter

    def merit(delimiter: str) -> tuple[int, int]:
        split = [line.split(delimiter) for line in lines]
        headers = max(sum(map(is_key_header, cells)) for cells in split)
        return min(headers, 2), sum(map(len, split))

    return max(_DELIMITERS, key=merit)


def _rows(
    origin: Origin, text: Iterator[str], delimiter: str, allowance: Allowance
) -> Iterator[Row]:
    name, (lines, same_lines) = origin.name, tee(text)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    value_of = CellPool(_value, allowance, origin.rules).__getitem__
    done = 0
    try:
        for cells in reader:
            spanned = list(islice(same_lines, reader.line_num - done))
            if spanned[1:] or (cells and "\n" in cells[-1]):
                # A quotation mark left open would swallow the rows below it without a word.
                list(csv.reader(spanned, delimiter=delimiter, skipinitialspace=True, strict=True))
            allowance.check(COLUMNS, len(cells))
            if any(values := list(map(value_of, cells))):
                yield Row(done + 1, values.copy())  # the copy has no room to spare
            done = reader.line_num
    except csv.Error:
        if reader.line_num == done + 1 and len(next(same_lines, "")) > csv.field_size_limit():
            raise InputError.of(
                f"a cell is longer than the limit of {csv.field_size_limit():,} characters.",
                "Shorten it.",
                at=name.at(f"row {done + 1}"),
            ) from None
        raise InputError.of(
            'a quotation mark (") is never closed.',
            "Close or remove it.",
            at=name.at(f"row {done + 1}"),
        ) from None


def _value(raw: str) -> Value:
    """Also undoes ="…", with which exports keep a spreadsheet from changing a value."""
    cell = trimmed(raw)
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell
