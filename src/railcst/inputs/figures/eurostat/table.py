"""The one shape that every layout of a download takes."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from railcst.inputs.records.quantities import as_date
from railcst.inputs.sheets import Row, Sheet, Value

_NO_DIMENSIONS = ("geo", "time", "dataset", "title", "updated")
_UPDATED = re.compile(r"last (?:data )?updated?:? +(.*)", re.IGNORECASE)
_DAY = re.compile(r"(\d{4})-(\d\d)-(\d\d)|(\d\d?)[-./](\d\d?)[-./](\d{4}|\d\d)")
# An American spreadsheet puts the month first, and shows itself by dropped zeros or its clock.
_MAY_BE_MONTH_FIRST = re.compile(r"\d/|\d\d/\d/|.*/.* [AP]M")
_PERIOD = re.compile(r"X?[12][0-9]{3}(\.0|[-.]?[QMS]?[0-9]{1,2})?")
# Behind the flags, "@C" marks a figure as confidential.
_VALUE_AND_FLAG = re.compile(r"(.*[\d:])\s+(?=\S)([a-z]{0,4})(?:\s?@[a-z])?", re.IGNORECASE)
# Behind a figure these letters mean a multiple, though Eurostat has flags b, m and n.
_WITH_MULTIPLE = re.compile(
    r".*[1-9][\d.,\s]*\s(?:bn|k|m|mn|mio|mln|mrd|th|ths|tsd)", re.IGNORECASE
)


class ValueColumn(NamedTuple):
    name: str  # for messages
    at: int
    flag_at: int | None = None
    period: str | None = None  # None where each row has its own


@dataclass
class Table:
    sheet: Sheet
    positions: dict[str, int]  # of the dimensions, and of any dataset code and title
    values: list[ValueColumn]
    rows: Iterable[Row]  # read once
    titles: list[str] = field(default_factory=list)  # the lines above the table
    footnotes: list[str] = field(default_factory=list)  # complete once the rows have been read
    headers: dict[str, str] = field(default_factory=dict)  # of the dimensions, as written
    decimal: str | None = None  # where the format fixes it

    @property
    def dimensions(self) -> list[str]:
        """Those that say what a figure is."""
        return [name for name in self.positions if name not in _NO_DIMENSIONS]


def is_period(text: str) -> bool:
    return bool(_PERIOD.fullmatch(text) or as_date(text))


def split_flag(value: Value) -> tuple[Value, str]:
    match = _VALUE_AND_FLAG.fullmatch(value) if isinstance(value, str) else None
    if not match or _WITH_MULTIPLE.fullmatch(match[0][-50:]):
        return value, ""
    return match[1], match[2]


def last_update(cells: Iterable[str], titles: Iterable[str]) -> date | None:
    """A download states it in a column or above the table, with the day before the month."""
    days = []
    for text in (*cells, *(match[1] for match in map(_UPDATED.match, titles) if match)):
        if (found := _DAY.match(text)) and not _MAY_BE_MONTH_FIRST.match(text):
            year, month, day = map(int, found.group(1, 2, 3) if found[1] else found.group(6, 5, 4))
            with suppress(ValueError):
                days.append(date(year + 2000 * (year < 100), month, day))
    return max(days, default=None)
