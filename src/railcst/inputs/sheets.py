"""The one shape that every table takes before it is understood: rows of cells."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from numbers import Real
from pathlib import PurePath
from typing import NamedTuple

from railcst.earlier_releases import TODAY, Rules
from railcst.errors import Place

Value = str | Fraction  # text, or a number that a spreadsheet stored as one

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\u00ad\x1a"))


@dataclass(frozen=True)
class Dialect:
    """What the user says of a file that does not show it."""

    decimal: str | None = None  # "point" or "comma"
    encoding: str | None = None
    indicators: Mapping[str, str] = field(default_factory=dict)  # the column of each code


class Origin(NamedTuple):
    """A file, or one of those packed in it."""

    name: Place
    file_names: tuple[str, ...] = ()  # its own, then those of the zip files around it
    rules: Rules = TODAY

    @property
    def short_name(self) -> str:
        return PurePath(self.name.file).name


class Row(NamedTuple):
    number: int
    cells: list[Value]


@dataclass(frozen=True)
class Sheet:
    origin: Origin
    rows: list[Row]  # without the empty ones
    title: str = ""  # in a workbook
    delimiter: str | None = None  # None for a spreadsheet, whose cells cannot shift
    guessed_code_page: bool = False
    one_of_several: bool = False

    @property
    def name(self) -> Place:
        return self.origin.name.at(f"sheet {self.title!r}" if self.one_of_several else "")

    def place(self, row: int, column: str | None = None) -> Place:
        return self.name.at(f"row {row}" + (f", column {column}" if column else ""))


def trimmed(text: str) -> str:
    return (text if text.isascii() and "\x1a" not in text else text.translate(_INVISIBLE)).strip()


def stored_value(value: object) -> Value:
    """A cell of a spreadsheet, DataFrame or JSON file. Dates and truth values become text."""
    if isinstance(value, Real) and not isinstance(value, bool):
        if isinstance(value, int):
            return Fraction(value)
        # Fifteen digits are what a spreadsheet shows; the rest is binary noise.
        return Fraction(f"{float(value):.15g}") if math.isfinite(value) else str(value)
    return "" if value is None else trimmed(str(value))


def as_text(value: Value) -> str:
    if isinstance(value, str):
        return value
    return str(value.numerator) if value.denominator == 1 else f"{float(value):.15g}"


def row_text(row: Row) -> str:
    return " ".join(as_text(cell) for cell in row.cells if cell != "")


def column_letter(index: int) -> str:
    before, last = divmod(index, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)


def column_index(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(letters[::-1])) - 1
