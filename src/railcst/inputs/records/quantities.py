"""Which numbers can be a year, a count or a distance."""

import re
from fractions import Fraction

from railcst.inputs.log import quoted
from railcst.inputs.records.numbers import NumberError
from railcst.inputs.sheets import Value, as_text
from railcst.method.figures import DISTANCE_COLUMNS

_YEAR = re.compile(r"'?((?:19|20)[0-9]{2})(?:[.,]0+)?|([12])[.,'’\s]([09][0-9]{2})(?:[.,]0+)?")
LARGEST_COUNT = 10**7
DISTANCES = (Fraction(1, 1000), 10**15)


def as_year(value: Value) -> int | None:
    """Also 2024.0 and 2,024, which a spreadsheet's number format makes of a year."""
    match = _YEAR.fullmatch(as_text(value))
    year = int(match[1] or match[2] + match[3]) if match else 0
    return year if 1900 <= year < 2100 else None


def not_a_year(value: Value) -> str:
    what = "the year is missing" if value == "" else f"{quoted(as_text(value))} is not a year"
    return f"{what}. Write four digits, such as 2024."


def checked_figure(column: str, figure: Fraction) -> Fraction:
    if fault := _fault(column, figure):
        raise NumberError(f"{as_text(figure)} {fault}")
    return figure


def _fault(column: str, figure: Fraction) -> str | None:
    if figure.numerator < 0:
        return "is negative. Correct it, or leave the cell empty if it is unknown."
    if column in DISTANCE_COLUMNS:
        possible = not figure or DISTANCES[0] <= figure <= DISTANCES[1]
        return None if possible else "cannot be a distance. Give it in km."
    if figure.denominator != 1:
        return "is not a whole number. Give a count, not a weighted figure."
    if figure.numerator > LARGEST_COUNT:
        return "is too large for a count. Check that it is in its own column."
    return None
