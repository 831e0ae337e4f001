"""xlsx, xls and ods files."""

import io
import re
import zipfile
from typing import TYPE_CHECKING

from railcst.errors import InputError
from railcst.inputs.files import refuse_oversize
from railcst.inputs.sheets import Row, Sheet, stored_value

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

MOST_CELLS = 5_000_000
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ODS_ERROR = b'calcext:value-type="error"'
_CELL_ADDRESS = re.compile(rb'<(?:\w+:)?c\b[^>]*?\br="([A-Z]+)(\d+)"[^>/]*>')
_FAULTY_CELL = re.compile(
    rb'<(?:\w+:)?c\b(?=[^>]*\bt="e")[^>]*?\br="([A-Z]+\d+)"[^>/]*>(?:(?!</c>).)*?<v>(#(?!N/A)[^<]*)'
    rb'|<c\b(?![^>]*\bt="str")[^>]*?\br="([A-Z]+\d+)"[^>/]*><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
)


def is_spreadsheet(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


def read_spreadsheet(name: str, content: bytes) -> list[Sheet]:
    from python_calamine import CalamineWorkbook

    try:
        if content.startswith(_ZIP):
            _inspect(name, content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        titles = book.sheet_names
        return [
            _sheet(
                f"{name}, sheet {title!r}" if titles[1:] else name, book.get_sheet_by_name(title)
            )
            for title in titles
        ]
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException:  # on some damaged files the reader panics, which is no Exception
        raise InputError(
            f"{name}: this spreadsheet is damaged or has a password, or is another kind of file. "
            "Save it again as xlsx or CSV, without a password."
        ) from None


def _inspect(name: str, content: bytes) -> None:
    """Refuses what would exhaust memory, and cells that the reader would take for empty."""
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        refuse_oversize(name, sum(part.file_size for part in package.infolist()))
        if "content.xml" in package.namelist() and _ODS_ERROR in package.read("content.xml"):
            raise InputError(
                f"{name}: a cell shows a formula's error, such as #DIV/0!. Search for it, and "
                "mend the formula or empty the cell."
            )
        parts = [p for p in package.namelist() if re.fullmatch(r"xl/worksheets/[^/]+\.xml", p)]
        for part in parts:
            xml = package.read(part)
            addresses = _CELL_ADDRESS.findall(xml)
            width = max(
                (_column_number(letters) for letters in {a[0] for a in addresses}), default=0
            )
            _refuse_vast(name, width * max((int(row) for _, row in addresses), default=0))
            if faults := _FAULTY_CELL.findall(xml):
                sheet = f", {part[14:-4]}" if parts[1:] else ""
                raise InputError(*(f"{name}{sheet}, {_fault(*fault)}" for fault in faults[:100]))


def _fault(error_cell: bytes, error: bytes, formula_cell: bytes) -> str:
    if error:
        return (
            f"cell {error_cell.decode()}: shows the error {error.decode()}. "
            "Mend the formula, or empty the cell if the figure is unknown."
        )
    return (
        f"cell {formula_cell.decode()}: holds a formula that was never calculated. "
        "Open the file in a spreadsheet program and save it."
    )


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _refuse_vast(name: str, cells: int) -> None:
    if cells > MOST_CELLS:
        raise InputError(
            f"{name}: a sheet spans more than the limit of {MOST_CELLS:,} cells. "
            "Delete stray cells far below or beside the table."
        )


def _sheet(name: str, sheet: "CalamineSheet") -> Sheet:
    if sheet.end:
        _refuse_vast(name, (sheet.end[0] + 1) * (sheet.end[1] + 1))
    grid = sheet.to_python(skip_empty_area=False)
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        # A label merged down several rows, such as a state's name, belongs to each of them.
        if top < len(grid) and left < len(grid[top]) and isinstance(grid[top][left], str):
            for cells in grid[top + 1 : bottom + 1]:
                cells[left] = grid[top][left]
    rows = (Row(number, list(map(stored_value, cells))) for number, cells in enumerate(grid, 1))
    return Sheet(name, [row for row in rows if any(cell != "" for cell in row.cells)])
