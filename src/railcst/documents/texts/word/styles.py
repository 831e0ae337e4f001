"""This module works out how Word shows a run or a paragraph, whose styles build on each other."""

import re
from collections.abc import Iterator, Sequence

from docx.opc.part import Part

from railcst.documents.texts.body import Look
from railcst.documents.texts.word.package import (
    Element,
    first,
    found,
    is_on,
    related,
    value,
    xml_of,
)

_QUOTATIONS = ("quote", "intense quote", "quotations", "block quotation", "block text")
_LEAST_SHIFT = 3  # half-points. Less only corrects the line


class Styles:
    def __init__(self, document: Part) -> None:
        root = next(map(xml_of, related(document, "STYLES")), None)
        self._styles = {value(style, attribute="styleId"): style for style in found(root, "style")}

    def chain(self, name: str) -> list[Element]:
        """It has the style, and then those that it is based on."""
        styles: dict[str, Element] = {}
        while name in self._styles and name not in styles:
            styles[name] = self._styles[name]
            name = value(styles[name], "basedOn")
        return list(styles.values())

    def of_paragraph(self, paragraph: Element) -> list[Element]:
        return self.chain(value(paragraph, "pPr/pStyle"))

    def of_run(self, run: Element) -> list[Element]:
        return [run, *self.chain(value(run, "rPr/rStyle"))]

    def rank(self, paragraph: Element) -> int:
        """It is 0 for all but headings. Word stores their styles' names in English."""
        for holder in (paragraph, *self.of_paragraph(paragraph)):
            name = value(holder, "name").lower()
            if heading := re.fullmatch(r"heading (\d)|title", name):
                return int(heading[1] or 0) + 1
            if level := value(holder, "pPr/outlineLvl"):
                return 0 if level == "9" else int(level) + 2
        return 0

    def is_quotation(self, paragraph: Element) -> bool:
        return any(value(s, "name").lower() in _QUOTATIONS for s in self.of_paragraph(paragraph))


def setting(holders: Sequence[Element], path: str) -> Element:
    """The first holder that has it decides."""
    return next(_settings(holders, path), None)


def _settings(holders: Sequence[Element], path: str) -> Iterator[Element]:
    return (element for holder in holders if (element := first(holder, path)) is not None)


def font_of(holders: Sequence[Element]) -> str:
    names = (value(fonts, attribute="ascii") for fonts in _settings(holders, "rPr/rFonts"))
    return next(filter(None, names), "")


def look_of(holders: Sequence[Element], link: str) -> Look:
    def has(name: str) -> bool:
        return is_on(setting(holders, f"rPr/{name}"))

    position = int(re.sub(r"[^-\d].*", "", value(setting(holders, "rPr/position"))) or 0)
    shift = {"superscript": 1, "subscript": -1}.get(
        value(setting(holders, "rPr/vertAlign")),
        (position >= _LEAST_SHIFT) - (position <= -_LEAST_SHIFT),
    )
    struck = has("strike") or has("dstrike")
    return Look(has("i"), has("b"), has("u") and not link, struck, shift, link)
