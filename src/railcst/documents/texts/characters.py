"""This module knows which characters the typeface can set, and how wide they are."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache

from railcst.documents.pdf.assets import FONT_FAMILY, FONT_FILES
from railcst.errors import Fault, Where, warning

# Word processors leave these behind, and the typeface has no glyph for them.
_PLAIN = str.maketrans(
    dict.fromkeys("\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\x1a", "")
    | dict.fromkeys("\u2002\u2003\u2009\u200a", " ")
    | dict.fromkeys("\u2010\u2011", "-")
)
# Nor has it raised and lowered signs, so a number with one is set as raised or lowered text.
_SHIFTED_SIGNS = frozenset("⁺⁻⁼₊₋₌")
_SHIFTED = re.compile("([⁰¹²³⁴-ⁿⁱ]+)|([₀-₎]+)|[^⁰¹²³⁴-ⁿⁱ₀-₎]+")


def plain(text: str) -> str:
    return unicodedata.normalize("NFC", text).translate(_PLAIN)


def on_the_line(text: str) -> Iterator[tuple[str, int]]:
    """Each piece comes with 1 if it must be raised, and with -1 if it must be lowered."""
    for piece in _SHIFTED.finditer(text):
        if _SHIFTED_SIGNS.isdisjoint(piece[0]):
            yield piece[0], 0
        else:
            yield unicodedata.normalize("NFKC", piece[0]), 1 if piece[1] else -1


def character_faults(text: str, at: Where) -> Iterator[Fault]:
    """The text is one line of Markdown, or one paragraph of Word."""
    if lacking := sorted(set(text) - {"\t", "\n"} - _SHIFTED_SIGNS - _widths().keys()):
        listed = ", ".join(f"{c!r} (U+{ord(c):04X})" for c in lacking[:5])
        yield Fault(f"{listed} cannot be set in {FONT_FAMILY}.", "Use other characters.", at)
    if text.strip().count("\t") > 1 and "|" not in text:
        yield warning("tabs are printed as spaces, and make no columns.", "Use a table.", at)


def width(text: str) -> float:
    """It is in ems, and in the wider of the two weights."""
    return sum(_widths().get(character, 1.0) for character in text)


@cache
def _widths() -> dict[str, float]:
    from fontTools.ttLib import TTFont  # type: ignore[import-untyped]

    with TTFont(FONT_FILES["fonts/SourceSansPro-Semibold.ttf"], lazy=True) as font:
        advances, em = font["hmtx"], font["head"].unitsPerEm
        glyphs = font.getBestCmap().items()
        return {chr(code): advances[name][0] / em for code, name in glyphs if code >= ord(" ")}
