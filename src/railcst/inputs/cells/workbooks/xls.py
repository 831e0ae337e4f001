"""The survey of an xls file, by its records as [MS-XLS] describes them."""

import io
from collections.abc import Iterator, Sequence
from itertools import dropwhile, takewhile
from struct import unpack_from

from olefile import OleFileIO

from railcst.errors import InputError, Place
from railcst.inputs.cells.other_kinds import NotATableError
from railcst.inputs.cells.workbooks.survey import FormulaResults, Marked, Survey

_BEGIN, _END, _FILE_PASS, _SHEET = 0x809, 0x0A, 0x2F, 0x85
_ROW, _COLUMNS, _FORMULA, _TRUTH_OR_ERROR, _NUMBERS = 0x208, 0x7D, 0x06, 0x205, 0xBD
_SHARED_TEXTS, _CONTINUED, _SHARED_TEXT = 0xFC, 0x3C, 0xFD
_CELLS = {_FORMULA, _TRUTH_OR_ERROR, 0x203, 0x204, 0x27E, 0xD6}
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


def survey_xls(name: Place, content: bytes) -> list[Survey]:
    locked = InputError.of("this workbook has a password.", "Save it again without one.", at=name)
    with OleFileIO(io.BytesIO(content)) as container:
        if container.exists("EncryptedPackage"):  # an xlsx file with a password
            raise locked
        if container.exists("__properties_version1.0"):  # [MS-OXMSG], section 2.4
            cure = "Open it, and save the attached table, or the message as an .eml file."
            raise NotATableError.of_kind(name, "a message in Outlook's own format", cure)
        stream = next(filter(container.exists, ("Workbook", "Book")), None)
        if stream is None:
            raise NotATableError.of_kind(name, "a document other than a spreadsheet")
        book = container.openstream(stream).read()
        # Spreadsheet programs write this stream, and libraries such as xlwt do not.
        saved = container.exists("\x05SummaryInformation")
    if any(kind == _FILE_PASS for kind, _ in _records(book, 0)):
        raise locked
    surveys, lengths = [], list(_text_lengths(_shared_texts(book)))
    for kind, record in _records(book, 0):
        if kind == _SHEET:
            surveys.append(Survey(FormulaResults.CALCULATED if saved else FormulaResults.UNVOUCHED))
            for found in _records(book, unpack_from("<I", record)[0]):
                _take(*found, lengths, surveys[-1])
    return surveys


def _records(book: bytes, offset: int) -> Iterator[tuple[int, bytes]]:
    """Those of the part that begins there, without the charts within it."""
    depth = 0
    while True:
        kind, length = unpack_from("<HH", book, offset)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, book[offset + 4 : offset + 4 + length]
        offset += 4 + length


def _shared_texts(book: bytes) -> Iterator[bytes]:
    """The record that holds them, and those that continue it."""
    records = dropwhile(lambda found: found[0] != _SHARED_TEXTS, _records(book, 0))
    for kind, record in takewhile(lambda found: found[0] in (_SHARED_TEXTS, _CONTINUED), records):
        yield record[8:] if kind == _SHARED_TEXTS else record


def _text_lengths(records: Iterator[bytes]) -> Iterator[int]:
    """A text may run on into the next record, which then says anew how wide its characters are."""
    at = 0
    for record in records:
        while at < len(record):
            length, flags = unpack_from("<HB", record, at)
            at, trailer = at + 3, 0
            if flags & 8:  # runs of formatting
                at, trailer = at + 2, 4 * unpack_from("<H", record, at)[0]
            if flags & 4:  # phonetics
                at, trailer = at + 4, trailer + unpack_from("<I", record, at)[0]
            yield length
            while length > (room := (len(record) - at) >> (flags & 1)):
                length, record = length - room, next(records, b"")
                at, flags = 1, record[0]
            at += (length << (flags & 1)) + trailer
        at -= len(record)


def _take(kind: int, record: bytes, text_lengths: Sequence[int], survey: Survey) -> None:
    if kind == _ROW:
        row, flags = unpack_from("<H10xH", record)
        survey.hidden_rows += [range(row, row + 1)] * bool(flags & 0x20)
    elif kind == _COLUMNS:
        first, last, width, flags = unpack_from("<3H2xH", record)
        survey.hidden_columns += [range(first, last + 1)] * bool(flags & 1 or not width)
    elif kind == _NUMBERS:
        survey.filled(unpack_from("<H", record)[0], unpack_from("<H", record, len(record) - 2)[0])
    elif kind == _SHARED_TEXT:
        row, column, index = unpack_from("<HH2xI", record)
        survey.filled(row, column, sum(text_lengths[index : index + 1]))
    elif kind in _CELLS:
        row, column = unpack_from("<HH", record)
        survey.filled(row, column)
        if kind == _TRUTH_OR_ERROR and record[7]:
            survey.error(Marked(row, column, _ERRORS.get(record[6], "#VALUE!")))
        elif kind == _FORMULA:
            _take_result(Marked(row, column, ""), record[6:14], survey)


def _take_result(cell: Marked, result: bytes, survey: Survey) -> None:
    """It is a number, unless it ends in FFFF. Then its first byte says what it is."""
    if not result.endswith(b"\xff\xff"):
        survey.formula(cell, str(unpack_from("<d", result)[0]))
    elif result[0] == 2:
        survey.error(cell._replace(text=_ERRORS.get(result[2], "#VALUE!")))
    else:
        survey.formula(cell, "" if result[0] == 3 else "text")
