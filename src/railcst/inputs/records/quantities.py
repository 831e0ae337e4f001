"""Which numbers can be a year, a count or a distance."""

import re
from datetime import date
from fractions import Fraction

from railcst.inputs.log import quoted
from railcst.inputs.records.numbers import NumberError
from railcst.inputs.sheets import Value, as_text
from railcst.method.figures import DISTANCE_COLUMNS

# R puts an X before a header that begins with a digit.
_YEAR = re.compile(r"['X]?((?:19|20)[0-9]{2})(?:[.,]0+)?|([12])[.,'’\s]([09][0-9]{2})(?:[.,]0+)?")
_DATE = re.compile(
    r"['X]?(?:(\d{4})[-/.] ?(\d\d?)[-/.] ?(\d\d?)|(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4}))\.?"
    r"(?:[ T](?P<time>\d\d?:\d\d)(?::\d\d(?:\.0+|\.9+)?)?(?: ?(?:Z|UTC|[-+]\d\d:?\d\d))?)?",
    re.ASCII,
)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_NAMED_MONTH = re.compile(rf"^(\d\d?)[- ]({'|'.join(_MONTHS)})[a-z]*[- ]", re.IGNORECASE | re.ASCII)
# A spreadsheet that formats the number 2024 as a date makes it 16 July 1905.
_YEARS_OF_DATES = range(1950, 2100)
LARGEST_COUNT = 10**7
DISTANCES = (Fraction(1, 1000), 10**15)


def as_year(value: Value) -> int | None:
    """Also 2024.0 and 2,024, which a number format makes of a year, and any date in it."""
    match = _YEAR.fullmatch(as_text(value))
    year = int(match[1] or match[2] + match[3]) if match else 0
    return year if 1900 <= year < 2100 else day.year if (day := as_date(value)) else None


def as_date(value: Value) -> date | None:
    """Where day and month could be swapped, the year is still certain."""
    match = (
        _DATE.fullmatch(_NAMED_MONTH.sub(_numbered, value[:50])) if isinstance(value, str) else None
    )
    if not match:
        return None
    year, month, day = map(int, match.group(1, 2, 3) if match[1] else match.group(6, 5, 4))
    if month > 12 and not match[1]:
        month, day = day, month
    # Midnight of New Year's Day in Europe, saved as UTC, would fall in the year before.
    shifted = (month, day) == (12, 31) and match["time"] in ("21:00", "22:00", "23:00")
    try:
        return date(year, month, day) if year in _YEARS_OF_DATES and not shifted else None
    except ValueError:
        return None


def _numbered(day_and_month: re.Match[str]) -> str:
    return f"{day_and_month[1]}/{_MONTHS.index(day_and_month[2].lower()) + 1}/"


def not_a_year(value: Value) -> tuple[str, str]:
    what = "the year is missing" if value == "" else f"{quoted(as_text(value))} is not a year"
    if _DATE.fullmatch(as_text(value)):
        what = f"the date {quoted(value)} gives no certain year"
    return f"{what}.", "Write four digits, such as 2024."


def checked_figure(column: str, figure: Fraction) -> Fraction:
    if fault := _fault(column, figure):
        raise NumberError(f"{as_text(figure)} {fault[0]}", fault[1])
    return figure


def _fault(column: str, figure: Fraction) -> tuple[str, str] | None:
    if figure.numerator < 0:
        return "is negative.", "Correct it, or leave the cell empty if it is unknown."
    if column in DISTANCE_COLUMNS:
        possible = not figure or DISTANCES[0] <= figure <= DISTANCES[1]
        return None if possible else ("cannot be a distance.", "Give it in km.")
    if figure.denominator != 1:
        return "is not a whole number.", "Give a count, not a weighted figure."
    if figure.numerator > LARGEST_COUNT:
        return "is too large for a count.", "Check that it is in its own column."
    return None
