"""A Word file does not hold the numbers of its lists, so this module counts as Word does."""

import re
from collections import defaultdict

from docx.opc.part import Part

from railcst.documents.texts.word.package import (
    Element,
    first,
    found,
    is_on,
    related,
    value,
    xml_of,
)
from railcst.documents.texts.word.styles import Styles, setting
from railcst.errors import InputError

_ROMAN = (
    *((1000, "m"), (900, "cm"), (500, "d"), (400, "cd"), (100, "c"), (90, "xc")),
    *((50, "l"), (40, "xl"), (10, "x"), (9, "ix"), (5, "v"), (4, "iv"), (1, "i")),
)
_LEVELS = 9
_HIGHEST = 32_767  # as in Word


def numeral(number: int, kind: str) -> str:
    if kind == "none":
        return ""
    if kind in ("", "decimal", "decimalZero"):
        return str(number).zfill(2 if kind == "decimalZero" else 1)
    text = ""
    if 0 < number <= _HIGHEST:
        rounds, place = divmod(number - 1, 26)
        if kind in ("lowerLetter", "upperLetter"):
            text = chr(ord("a") + place) * (rounds + 1)
        elif kind in ("lowerRoman", "upperRoman"):
            for worth, letters in _ROMAN:
                times, number = divmod(number, worth)
                text += letters * times
    if not text:
        raise InputError.of(
            f"its kind of numbering ({kind}) cannot be carried over.",
            "Number it 1, a, A, i or I, or type the numbers.",
        )
    return text.upper() if kind.startswith("upper") else text


class Numbering:
    """Lists with one definition count on from each other, unless one is set to start anew."""

    def __init__(self, document: Part, styles: Styles) -> None:
        root = next(map(xml_of, related(document, "NUMBERING")), None)
        self._styles = styles
        self._lists = {value(e, attribute="numId"): e for e in found(root, "num")}
        self._definitions = {
            value(e, attribute="abstractNumId"): e for e in found(root, "abstractNum")
        }
        self._counts: defaultdict[str, dict[int, int]] = defaultdict(dict)
        self._begun: set[tuple[str, int]] = set()

    def list_of(self, paragraph: Element) -> tuple[str, int] | None:
        """It is the list and the level, where the paragraph is an item."""
        styles = self._styles.of_paragraph(paragraph)
        name = value(setting([paragraph, *styles], "pPr/numPr/numId"))
        if name not in self._lists:
            return None
        style_names = [value(style, attribute="styleId") for style in styles]
        by_style = (
            n for n in range(_LEVELS) if value(self._level(name, n), "pStyle") in style_names
        )
        stated = value(setting([paragraph, *styles], "pPr/numPr/ilvl"))
        level = int(stated) if stated else next(by_style, 0)
        return None if self._level(name, level) is None else (name, level)

    def next_label(self, name: str, level: int) -> str:
        counts = self._counts[self._definition(name)]
        for n in range(level + 1):
            anew = value(self._override(name, n), "startOverride")
            if n not in counts or (n == level and anew and (name, n) not in self._begun):
                counts[n] = int(anew or value(self._level(name, n), "start") or 0)
            elif n == level:
                counts[n] += 1
        self._begun.add((name, level))
        for deeper in [n for n in counts if n > level]:
            if level < int(value(self._level(name, deeper), "lvlRestart") or deeper):
                del counts[deeper]

        own = self._level(name, level)
        pattern = value(own, "lvlText")
        if value(own, "numFmt") == "bullet":
            return {"-": "–", "–": "–", "—": "–", "−": "–", "+": "+"}.get(pattern, "•")

        def number(place: re.Match[str]) -> str:
            n = int(place[1]) - 1
            # Word wraps its newer formats in a choice, whose first one is what it shows.
            kind = value(self._level(name, n), "/numFmt")
            if kind == "bullet":
                return ""
            as_digits = is_on(first(own, "isLgl")) and kind != "decimalZero"
            return numeral(counts.get(n, 0), "decimal" if as_digits else kind)

        return re.sub(r"%([1-9])", number, pattern).strip()

    def _definition(self, name: str) -> str:
        """One that only names a list style stands for that style's."""
        own = value(self._lists[name], "abstractNumId")
        styles = self._styles.chain(value(self._definitions.get(own), "numStyleLink"))
        linked = self._lists.get(value(setting(styles, "pPr/numPr/numId")))
        return value(linked, "abstractNumId") or own

    def _override(self, name: str, level: int) -> Element:
        return _at_level(found(self._lists[name], "lvlOverride"), level)

    def _level(self, name: str, level: int) -> Element:
        own = first(self._override(name, level), "lvl")
        shared = found(self._definitions.get(self._definition(name)), "lvl")
        return _at_level(shared, level) if own is None else own


def _at_level(elements: list[Element], level: int) -> Element:
    return next((e for e in elements if value(e, attribute="ilvl") == str(level)), None)
