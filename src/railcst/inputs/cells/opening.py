"""From a file or a DataFrame to sheets, by its content and never by its name."""

import re
from typing import TYPE_CHECKING

from railcst.errors import Fault, InputError, Place
from railcst.inputs.cells.delimited import read_delimited
from railcst.inputs.cells.encodings import as_utf8
from railcst.inputs.cells.jsonstat import read_jsonstat
from railcst.inputs.cells.other_kinds import NotATableError, refuse_other_kinds
from railcst.inputs.cells.packed import ZIP, unpack
from railcst.inputs.files import InputFile
from railcst.inputs.formatting import with_typed_mark
from railcst.inputs.limits import Allowance
from railcst.inputs.log import Log
from railcst.inputs.sheets import Dialect, Origin, Row, Sheet, stored_value

if TYPE_CHECKING:
    from pandas import DataFrame

_OLE = b"\xd0\xcf\x11\xe0"
_JSON = re.compile(rb"\s*(\[\s*)?\{")


def open_sheets(source: "InputFile | DataFrame", dialect: Dialect, log: Log) -> list[Sheet]:
    if not isinstance(source, InputFile):
        return [_frame_sheet(source)]
    allowance = Allowance(source.name, source.rules)
    whole = Origin(Place(source.name), () if source.renamed else (source.path.name,), source.rules)
    sheets, refusals = list[Sheet](), list[Fault]()
    for file in unpack(whole, source.given, allowance, log):
        if isinstance(file, NotATableError):
            refusals += file.faults
            continue
        try:
            sheets += (s for s in _sheets(*file, dialect, allowance, log) if s.rows)
        except NotATableError as error:
            refusals += error.faults
    if not sheets:
        empty = Fault("the file is empty.", "`railcst init` writes blank tables.", source.name)
        raise InputError(*refusals or [empty])
    log.tolerate(refusals)
    return sheets


def _sheets(
    origin: Origin, content: bytes, dialect: Dialect, allowance: Allowance, log: Log
) -> list[Sheet]:
    if content.startswith((*ZIP, _OLE)):
        from railcst.inputs.cells.workbooks.reading import read_workbook

        return read_workbook(origin, content, allowance, log)
    refuse_other_kinds(origin.name, content)
    utf8, guessed = as_utf8(origin.name, content, dialect.encoding)
    if _JSON.match(utf8):
        return [read_jsonstat(origin, utf8, allowance)]
    return [read_delimited(origin, utf8, guessed, allowance)]


def _frame_sheet(frame: "DataFrame") -> Sheet:
    """As pandas would save it, where the header is row 1."""
    if frame.columns.nlevels > 1:
        levels = enumerate(frame.columns.names)
        headers = [[name, *frame.columns.get_level_values(level)] for level, name in levels]
        frame = frame.reset_index(allow_duplicates=True)
    else:
        frame = frame.reset_index(allow_duplicates=True) if any(frame.index.names) else frame
        headers = [list(frame.columns)]
    grid = [*headers, *frame.astype(object).where(frame.notna(), None).to_numpy().tolist()]
    rows = [
        Row(n, [with_typed_mark(stored_value(c)) for c in cells]) for n, cells in enumerate(grid, 1)
    ]
    return Sheet(Origin(Place("DataFrame")), rows)
