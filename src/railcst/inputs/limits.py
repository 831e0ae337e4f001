"""How much a file may hold. Together the limits keep a run under 500 MB of memory."""

from collections import Counter
from typing import NamedTuple

from railcst.errors import InputError

_KEEP_LESS = "Keep only the rows and sheets that are needed."
_STRAY_CELLS = "Delete stray cells far below or beside the table."


class Limit(NamedTuple):
    most: int
    wording: str
    cure: str = _KEEP_LESS


BYTES = Limit(50 * 10**6, "50 MB unpacked")
PACKED_FILES = Limit(1000, "{:,} files in a zip file", "Unpack it, and name the files you need.")
ROWS = Limit(500_000, "{:,} rows")
COLUMNS = Limit(16_384, "{:,} columns", _STRAY_CELLS)
TEXT_CELLS = Limit(10**7, "{:,} cells")
WORKBOOK_CELLS = Limit(1_500_000, "{:,} cells, counted from A1 in each sheet", _STRAY_CELLS)
VALUES = Limit(500_000, "{:,} different values")
TABLE_ROWS = Limit(50_000, "{:,} rows for a table that is not Eurostat's")
FIGURES = Limit(100_000, "{:,} figures", "Remove repeated rows, and those that are not needed.")


class Allowance:
    """What one file has used, with all that is packed in it."""

    def __init__(self, name: str, size_only: bool = False) -> None:
        self.name, self._size_only = name, size_only
        self._spent: Counter[Limit] = Counter()

    def spend(self, limit: Limit, amount: int) -> None:
        self._spent[limit] += amount
        self.check(limit, self._spent[limit])

    def check(self, limit: Limit, amount: int) -> None:
        if amount > limit.most and (limit is BYTES or not self._size_only):
            raise InputError(
                f"{self.name}: it has more than the limit of {limit.wording.format(limit.most)}. "
                f"{limit.cure}"
            )
