"""A form is one sheet, with paragraphs and a table that a state fills in."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from textwrap import wrap
from typing import Any

from railcst.documents.workbooks.sheets import REMARK, TITLE

FormCell = tuple[str | int | Fraction, dict[str, Any]]  # the content and its style

_LINE_HEIGHT = 15
_WIDE_LETTERS = 1.2  # bold, Greek and Cyrillic ones, against the digit that measures a column
_CELL = {"valign": "top", "align": "left", "text_wrap": True}


def in_all_languages(texts: Iterable[str]) -> str:
    return "\n".join(dict.fromkeys(texts))


class FormPage:
    """It is written from the top down. Text is always written as text, never as a formula."""

    def __init__(self, book: Any, name: str, widths: Iterable[int], text_columns: int) -> None:
        self._book, self._widths, self._next = book, list(widths), 0
        self._text_columns = text_columns  # a paragraph spans these
        self._sheet = book.add_worksheet(name)
        self._sheet.set_landscape()
        self._sheet.set_paper(9)  # A4
        self._sheet.fit_to_pages(1, 1)
        self._sheet.hide_gridlines(2)
        for column, width in enumerate(self._widths):
            self._sheet.set_column(column, column, width)

    def freeze(self, columns: int) -> None:
        self._sheet.freeze_panes(0, columns)

    def introduce(self, words: Sequence[Any]) -> None:
        """It writes the title and the instructions, in one language after the other."""
        for own in words:
            self.paragraph(own["title"], TITLE | {"font_size": 13})
            self.paragraph(own["particulars"], REMARK)
            for sentence in own["instructions"]:
                self.paragraph(sentence, {})
            self.paragraph("", {})

    def paragraph(self, text: str, style: dict[str, Any]) -> None:
        cell_format, columns = self._book.add_format(_CELL | style), self._text_columns
        self._sheet.merge_range(self._next, 0, self._next, columns - 1, "", cell_format)
        self._sheet.write_string(self._next, 0, text, cell_format)
        self._end_row(_lines(text, sum(self._widths[:columns])))

    def row(self, cells: Sequence[FormCell]) -> None:
        """A cell in the number format "0" takes nothing but a count."""
        for column, (content, style) in enumerate(cells):
            place, cell_format = (self._next, column), self._book.add_format(_CELL | style)
            if not isinstance(content, str):
                self._sheet.write_number(*place, float(content), cell_format)
            elif content:
                self._sheet.write_string(*place, content, cell_format)
            else:
                self._sheet.write_blank(*place, None, cell_format)
            if style.get("num_format") == "0":
                rule = {"validate": "integer", "criteria": ">=", "value": 0}
                self._sheet.data_validation(*place, *place, rule)
        texts = (content if isinstance(content, str) else "" for content, _ in cells)
        self._end_row(max(map(_lines, texts, self._widths)))

    def _end_row(self, lines: int) -> None:
        self._sheet.set_row(self._next, lines * _LINE_HEIGHT + 4)
        self._next += 1


def _lines(text: str, width: int) -> int:
    """It is an estimate, since no spreadsheet program fits the height of merged cells."""
    return sum(len(wrap(line, int(width / _WIDE_LETTERS))) or 1 for line in text.split("\n"))
