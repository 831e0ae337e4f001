"""CSV and TSV files, in whatever encoding and with whatever delimiter they were saved."""

import codecs
import csv
import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice, tee

from railcst.errors import InputError
from railcst.inputs.sheets import Row, Sheet, Value, trimmed
from railcst.inputs.spelling import is_key_header

GUESSED_CODE_PAGE = "cp1252"
_DELIMITERS = "\t;,|"
_LINE = re.compile(r"([^\r\n]*)(?:\r{0,2}\n|\r|\Z)")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED_DELIMITER = re.compile(r'\A"?sep=(.)|\\time(?:_period)?"? *([\t;,])', re.IGNORECASE)


def decode(name: str, content: bytes, encoding: str | None) -> tuple[str, bool]:
    """The text, and whether its code page had to be guessed."""
    marked = next((codec for mark, codec in _MARKS if content.startswith(mark)), None)
    if not marked and content.count(b"\0", 0, 40) > 10:
        marked = "utf-16-le" if content.index(b"\0") % 2 else "utf-16-be"
    if not marked and not encoding:
        _refuse_mixed_encodings(name, content)
    candidates = [marked] if marked else ["utf-8", encoding or GUESSED_CODE_PAGE, "cp1250"]
    for codec in candidates:
        try:
            text = content.decode(codec)
        except UnicodeError:
            continue
        if "\0" not in text:
            return text, not marked and not encoding and codec == GUESSED_CODE_PAGE
    raise InputError(
        f"{name}: this is damaged, or is neither a text table nor a spreadsheet. "
        "Save it again as CSV (UTF-8) or xlsx."
    )


def _refuse_mixed_encodings(name: str, content: bytes) -> None:
    """UTF-8 with a stray byte would pass for a code page, and every accent would be garbled."""
    text = content.decode(errors="replace")
    strays = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", errors="ignore")) - strays
    if 0 < strays <= sound and b"\xef\xbf\xbd" not in content:
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        raise InputError(
            f"{name}, row {line}: this row is not in UTF-8, but others are. Type it again, or "
            "name the file's code page with --encoding."
        )


def read_delimited(name: str, text: str, guessed_code_page: bool) -> Sheet:
    delimiter = _delimiter(list(islice(_lines(text), 200)))
    rows = [row for row in _rows(name, text, delimiter) if any(row.cells)]
    return Sheet(name, rows, delimiter, guessed_code_page)


def _lines(text: str) -> Iterator[str]:
    return (line[1] + "\n" for line in _LINE.finditer(text))


def _delimiter(lines: list[str]) -> str:
    """The declared one, else the one that brings out a header, else the most frequent."""
    declared = _DECLARED_DELIMITER.search("".join(lines))
    if declared and (delimiter := declared[1] or declared[2]) in _DELIMITERS:
        return delimiter

    def merit(delimiter: str) -> tuple[int, int]:
        split = [line[:5000].split(delimiter) for line in lines]
        headers = max(sum(map(is_key_header, cells)) for cells in split)
        return min(headers, 2), sum(map(len, split))

    return max(_DELIMITERS, key=merit)


def _rows(name: str, text: str, delimiter: str) -> Iterator[Row]:
    lines, same_lines = tee(_lines(text))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    # A download repeats a few codes a million times; the cache keeps one copy of each.
    value_of = lru_cache(maxsize=4096)(_value)
    done = 0
    try:
        for cells in reader:
            spanned = list(islice(same_lines, reader.line_num - done))
            if spanned[1:] or (cells and "\n" in cells[-1]):
                # A quotation mark left open would swallow the rows below it without a word.
                list(csv.reader(spanned, delimiter=delimiter, skipinitialspace=True, strict=True))
            yield Row(done + 1, list(map(value_of, cells)))
            done = reader.line_num
    except csv.Error:
        raise InputError(
            f'{name}, row {done + 1}: a quotation mark (") is never closed, or a cell is far '
            "too long. Close or remove the mark."
        ) from None


def _value(raw: str) -> Value:
    """Also undoes ="…", with which exports keep a spreadsheet from changing a value."""
    cell = trimmed(raw)
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell
