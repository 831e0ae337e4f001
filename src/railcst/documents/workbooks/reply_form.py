"""The reply form of a request: an accidents table with a prepared row for each open question."""

import io
import json
from collections.abc import Iterator, Sequence
from datetime import datetime, time
from textwrap import wrap
from typing import Any, NamedTuple

from xlsxwriter import Workbook

from railcst.documents.content.edition import Edition
from railcst.documents.content.letters import by_deadline
from railcst.documents.content.plan import languages_by_state
from railcst.documents.templating import fill
from railcst.documents.workbooks.sheets import HEADER, INPUT, REMARK, TITLE
from railcst.method.assessment import Assessment
from railcst.method.figures import HARMS, Category, victim_column
from railcst.method.findings import Finding

_WIDTHS = {"state": 16, "category": 21, "note": 52, "year": 18, "name": 38}  # in characters
_VICTIMS_WIDTH = 28
_LINE_HEIGHT = 15
_WIDE_LETTERS = 1.2  # bold, Greek and Cyrillic ones, against the digit that measures a column
_CELL = {"valign": "top", "align": "left", "text_wrap": True}
_RULED = {"bottom": 1, "bottom_color": "#E4E7EB"}


class _Question(NamedTuple):
    category: Category
    year: int | str  # or the NRV's period
    kind: str  # the key of its words in the template


def form_path(state: str) -> str:
    return f"requests/{state}.xlsx"


def reply_forms(assessment: Assessment, edition: Edition) -> dict[str, bytes]:
    forms = {}
    for state, languages in languages_by_state(assessment, edition).items():
        own = [f for f in assessment.findings if f.state == state and f.provisional]
        if questions := [question for finding in own for question in _questions(finding)]:
            deadline = next(iter(by_deadline(own, edition.details_by)))
            facts = {"state": state, "year": assessment.year, "deadline": deadline}
            words = [_words(code, edition, facts) for code in languages.written]
            forms[form_path(state)] = _form(state, questions, words, edition)
    return forms


def _questions(finding: Finding) -> Iterator[_Question]:
    for year in reversed(finding.questions.years):
        kind = "required" if year in finding.inquiry.open_years else "optional"
        yield _Question(finding.category, year, kind)
    for period in finding.questions.nrv_periods:
        yield _Question(finding.category, f"{period[0]}-{period[-1]}", "period")


def _words(language: str, edition: Edition, facts: dict[str, object]) -> Any:
    settings = edition.settings
    context = facts | {"edition": edition, "email": settings.issuer.email}
    return json.loads(fill("reply_form.txt", language, settings.documents, **context))


def _form(
    state: str, questions: Sequence[_Question], words: Sequence[Any], edition: Edition
) -> bytes:
    """`words`: in each language of the state's letters."""
    victims = [victim_column(question.category, harm) for question in questions for harm in HARMS]
    widths = _WIDTHS | dict.fromkeys(victims, _VICTIMS_WIDTH)
    output = io.BytesIO()
    with Workbook(output, {"in_memory": True}) as book:
        created = datetime.combine(edition.date, time())
        book.set_properties({"title": words[0]["title"], "created": created})
        page = _Page(book, state, widths)
        for own in words:
            page.paragraph(own["title"], TITLE | {"font_size": 13})
            page.paragraph(own["particulars"], REMARK)
            for sentence in own["instructions"]:
                page.paragraph(sentence, {})
            page.paragraph("", {})
        page.row([(_in_all([w["headings"][name] for w in words]), HEADER) for name in widths])
        # The names by which the table is read, whatever the language.
        page.row([(name, REMARK | {"font_size": 9, "bottom": 1}) for name in widths])
        for question in questions:
            page.row(_cells(state, question, list(widths), words))
    return output.getvalue()


def _cells(
    state: str, question: _Question, columns: Sequence[str], words: Sequence[Any]
) -> list[tuple[str | int, dict[str, Any]]]:
    # An office's own template may have no words for a period.
    kinds = ((own["categories"], own.get(question.kind, own["optional"])) for own in words)
    note = _in_all([f"{names[question.category]} – {kind}" for names, kind in kinds])
    cells: dict[str, tuple[str | int, dict[str, Any]]] = {
        "state": (state, REMARK | _RULED),
        "category": (question.category.value, REMARK | _RULED),
        "note": (note, _RULED),
        "year": (question.year, {"bold": True} | _RULED),
        "name": ("", INPUT | {"num_format": "@"}),  # or a date typed alone would become a number
        **{victim_column(question.category, h): ("", INPUT | {"num_format": "0"}) for h in HARMS},
    }
    return [cells.get(column, ("", {"bg_color": "#E4E7EB"})) for column in columns]


def _in_all(texts: Sequence[str]) -> str:
    return "\n".join(dict.fromkeys(texts))


class _Page:
    """Writes from the top down. Text is always written as text, never as a formula."""

    def __init__(self, book: Any, name: str, widths: dict[str, int]) -> None:
        self._book, self._widths, self._next = book, list(widths.values()), 0
        self._sheet = book.add_worksheet(name)
        self._sheet.set_landscape()
        self._sheet.set_paper(9)  # A4
        self._sheet.fit_to_pages(1, 1)
        self._sheet.hide_gridlines(2)
        for column, width in enumerate(self._widths):
            self._sheet.set_column(column, column, width)

    def paragraph(self, text: str, style: dict[str, Any]) -> None:
        cell_format, columns = self._book.add_format(_CELL | style), len(_WIDTHS)
        self._sheet.merge_range(self._next, 0, self._next, columns - 1, "", cell_format)
        self._sheet.write_string(self._next, 0, text, cell_format)
        self._end_row(_lines(text, sum(self._widths[:columns])))

    def row(self, cells: Sequence[tuple[str | int, dict[str, Any]]]) -> None:
        for column, (content, style) in enumerate(cells):
            place, cell_format = (self._next, column), self._book.add_format(_CELL | style)
            if isinstance(content, int):
                self._sheet.write_number(*place, content, cell_format)
            elif content:
                self._sheet.write_string(*place, content, cell_format)
            else:
                self._sheet.write_blank(*place, None, cell_format)
            if style.get("num_format") == "0":
                rule = {"validate": "integer", "criteria": ">=", "value": 0}
                self._sheet.data_validation(*place, *place, rule)
        texts = (str(content) for content, _ in cells)
        self._end_row(max(map(_lines, texts, self._widths)))

    def _end_row(self, lines: int) -> None:
        self._sheet.set_row(self._next, lines * _LINE_HEIGHT + 4)
        self._next += 1


def _lines(text: str, width: int) -> int:
    """An estimate, since no spreadsheet program fits the height of merged cells."""
    return sum(len(wrap(line, int(width / _WIDE_LETTERS))) or 1 for line in text.split("\n"))
