"""Several years' figures in one table cell. A cell for each would take far longer to print."""

from collections.abc import Iterable

# In the documents' typeface a digit is as wide as four narrow spaces, and a comma as two.
_DIGIT_SPACE, _NARROW_SPACE = "\u2007", "\u202f"


def side_by_side(numbers: Iterable[object], digits: int) -> str:
    """Each is padded on its left to the width of so many digits, so that rows line up."""
    return " ".join(_padded(str(number), digits) for number in numbers)


def _padded(number: str, digits: int) -> str:
    number = "".join(2 * _NARROW_SPACE if sign.isspace() else sign for sign in number)
    width = sum(4 if sign.isdigit() else 1 if sign == _NARROW_SPACE else 2 for sign in number)
    wide, narrow = divmod(max(4 * digits - width, 0), 4)
    return wide * _DIGIT_SPACE + narrow * _NARROW_SPACE + number
