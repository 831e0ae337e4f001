"""How much a file may hold. Together the limits keep a run under 500 MB of memory."""

from collections import Counter
from typing import NamedTuple

from railcst.earlier_releases import TODAY, Rules
from railcst.errors import InputError, Where

_KEEP_LESS = "Keep only the rows and sheets that are needed."
_STRAY_CELLS = "Delete stray cells far below or beside the table."


class SizeLimit(NamedTuple):
    most: int
    wording: str
    cure: str = _KEEP_LESS


BYTES = SizeLimit(50 * 10**6, "50 MB unpacked")
PACKED_FILES = SizeLimit(
    1000, "{:,} files in a zip file or message", "Unpack it, and name the files you need."
)
MESSAGE_LINES = SizeLimit(500_000, "{:,} lines in a message", "Save the attached table.")
ROWS = SizeLimit(500_000, "{:,} rows")
COLUMNS = SizeLimit(16_384, "{:,} columns", _STRAY_CELLS)
TEXT_CELLS = SizeLimit(10**7, "{:,} cells")
WORKBOOK_CELLS = SizeLimit(1_500_000, "{:,} cells, counted from A1 in each sheet", _STRAY_CELLS)
FORMATTED_CELLS = SizeLimit(100_000, "{:,} cells with raised, lowered or struck-out text")
VALUES = SizeLimit(500_000, "{:,} different values")
TABLE_ROWS = SizeLimit(50_000, "{:,} rows for a table that is not Eurostat's")
FIGURES = SizeLimit(100_000, "{:,} figures", "Remove repeated rows, and those that are not needed.")


class Allowance:
    """What one file has used, with all that is packed in it."""

    def __init__(self, name: Where, rules: Rules = TODAY) -> None:
        self.name, self._size_only = name, rules.limits_only_the_size
        self._spent: Counter[SizeLimit] = Counter()

    def spend(self, limit: SizeLimit, amount: int) -> None:
        self._spent[limit] += amount
        self.check(limit, self._spent[limit])

    def check(self, limit: SizeLimit, amount: int) -> None:
        if amount > limit.most and (limit is BYTES or not self._size_only):
            raise InputError.of(
                f"it has more than the limit of {limit.wording.format(limit.most)}.",
                limit.cure,
                at=self.name,
            )
