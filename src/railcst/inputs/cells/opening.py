"""From a file or a DataFrame to sheets, by its content and never by its name."""

from typing import TYPE_CHECKING

from railcst.errors import InputError
from railcst.inputs.cells.delimited import decode, read_delimited
from railcst.inputs.cells.jsonstat import read_jsonstat
from railcst.inputs.cells.workbooks import is_spreadsheet, read_spreadsheet
from railcst.inputs.files import InputFile
from railcst.inputs.sheets import Dialect, Row, Sheet, stored_value

if TYPE_CHECKING:
    from pandas import DataFrame


def open_sheets(source: "InputFile | DataFrame", dialect: Dialect) -> list[Sheet]:
    if not isinstance(source, InputFile):
        return [_frame_sheet(source)]
    content = source.unpacked()
    if is_spreadsheet(content):
        sheets = read_spreadsheet(source.name, content)
    else:
        text, guessed = decode(source.name, content, dialect.encoding)
        if text.lstrip().startswith("{"):
            return [read_jsonstat(source.name, text)]
        sheets = [read_delimited(source.name, text, guessed)]
    sheets = [sheet for sheet in sheets if sheet.rows]
    if not sheets:
        raise InputError(f"{source.name}: the file is empty. `railcst init` writes blank tables.")
    return sheets


def _frame_sheet(frame: "DataFrame") -> Sheet:
    """Rows are numbered as in a saved table, where the header is row 1."""
    if any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    grid = [list(frame.columns), *cells]
    return Sheet("DataFrame", [Row(n, list(map(stored_value, r))) for n, r in enumerate(grid, 1)])
