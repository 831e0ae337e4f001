"""Several years' figures in one table cell. A cell for each would take far longer to print."""

from collections.abc import Iterable

# In the documents' typeface a digit is as wide as four narrow spaces, and a comma as two.
_DIGIT_SPACE, _NARROW_SPACE = "\u2007", "\u202f"
_WIDTHS = dict.fromkeys("0123456789", 4) | {"/": 3, _NARROW_SPACE: 1}
_YEAR_WIDTH = 28  # seven digits


def side_by_side(*series: Iterable[object]) -> str:
    """Each year is padded to one width, so that rows line up. Two series are paired by a slash."""
    return " ".join(_padded("/".join(map(str, year))) for year in zip(*series, strict=True))


def _padded(text: str) -> str:
    # A space within a figure must be far narrower than the gap to the next figure.
    text = "".join(_NARROW_SPACE if sign.isspace() else sign for sign in text)
    wide, narrow = divmod(max(_YEAR_WIDTH - sum(_WIDTHS.get(sign, 2) for sign in text), 0), 4)
    return wide * _DIGIT_SPACE + narrow * _NARROW_SPACE + text
