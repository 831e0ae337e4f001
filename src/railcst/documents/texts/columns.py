"""This module fits an author's table to the page, so that no figure in it breaks."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from railcst.documents.texts.body import Blocks, ItemList, Paragraph, Quotation, TextTable, words_of
from railcst.documents.texts.characters import width
from railcst.errors import Fault, Where

# A figure is one word, also where spaces part its thousands.
GROUPED_FIGURE = re.compile(r"(?<![\d.,])\d{1,3}(?: \d{3}){1,4}(?!\d)")
_WORD = re.compile(rf"(?:{GROUPED_FIGURE.pattern}|[^ \n])+")
_PAGE = 160 / 25.4 * 72  # points, a little less than the narrowest page has for text
_SIZES = (9, 8, 7)  # points
_PADDING = 1.1  # ems, as in styles/authors.css, with a little to spare
_LONGEST_WORD = 11.0  # ems. A longer one, such as an address, may break
_LONGEST_LINE = 30.0
_PICTURE = 8.0


class Fit(NamedTuple):
    size: int  # of the type, in points
    shares: list[float]  # of the table's width, by column


def fitted(table: TextTable) -> Fit | None:
    """It is the largest type in which all words are whole, or else all figures."""
    wanted = _columns(table, None)
    for longest_word in (_LONGEST_WORD, 7.0, 5.0, 4.0, 3.0, 2.0):
        least = _columns(table, longest_word)
        for size in _SIZES if longest_word == _LONGEST_WORD else _SIZES[-1:]:
            if (spare := _PAGE / size - sum(least)) >= 0:
                wishes = [max(w - n, 0) + 1 for n, w in zip(least, wanted, strict=True)]
                given = [n + spare * w / sum(wishes) for n, w in zip(least, wishes, strict=True)]
                return Fit(size, [column / sum(given) for column in given])
    return None


def width_faults(table: TextTable, at: Where) -> Iterator[Fault]:
    if not fitted(table):
        yield Fault(
            "this table is too wide for the page: its figures would break.",
            "Split it, or swap its rows and columns.",
            at,
        )


def indent(items: ItemList) -> float:
    """The labels of a list need so many ems."""
    return max(1.2, *(round(width(item.label) + 0.6, 1) for item in items.items))


def _columns(table: TextTable, longest_word: float | None) -> list[float]:
    widths: dict[int, float] = {}
    for row in table.rows:
        start = 0
        for cell in row:
            share = (_needed(cell.blocks, longest_word) + _PADDING) / cell.columns
            for column in range(start, start + cell.columns):
                widths[column] = max(widths.get(column, 0), share)
            start += cell.columns
    return list(widths.values())


def _needed(blocks: Blocks, longest_word: float | None) -> float:
    """It is the width of the widest word, or with None that of the widest line."""
    widths = [1.0]
    for block in blocks:
        if isinstance(block, ItemList):
            widths += (indent(block) + _needed(i.blocks, longest_word) for i in block.items)
        elif isinstance(block, Quotation):
            widths.append(1.5 + _needed(block.blocks, longest_word))
        elif isinstance(block, Paragraph):
            text = words_of(block.parts)
            if longest_word is None:
                widths.append(min(width(text) or _PICTURE, _LONGEST_LINE))
                continue
            for word in _WORD.findall(text):
                is_figure = sum(map(str.isdigit, word)) >= max(1, sum(map(str.isalpha, word)) - 2)
                widths.append(width(word) if is_figure else min(width(word), longest_word))
    return max(widths)
