"""The reply form of a request: an accidents table with a prepared row for each open question."""

import io
import json
from collections.abc import Iterator, Sequence
from datetime import datetime, time
from typing import Any, NamedTuple

from xlsxwriter import Workbook

from railcst.documents.content.edition import Edition
from railcst.documents.content.letters import by_deadline
from railcst.documents.content.plan import languages_by_state
from railcst.documents.templating import fill
from railcst.documents.workbooks.form_page import FormCell, FormPage, in_all_languages
from railcst.documents.workbooks.sheets import HEADER, INPUT, REMARK
from railcst.method.assessment import Assessment
from railcst.method.figures import HARMS, Category, victim_column
from railcst.method.findings import Finding

_WIDTHS = {"state": 16, "category": 21, "note": 52, "year": 18, "name": 38}  # in characters
_VICTIMS_WIDTH = 28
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
        page = FormPage(book, state, widths.values(), len(_WIDTHS))
        page.introduce(words)
        page.row(
            [(in_all_languages([w["headings"][name] for w in words]), HEADER) for name in widths]
        )
        # The names by which the table is read, whatever the language.
        page.row([(name, REMARK | {"font_size": 9, "bottom": 1}) for name in widths])
        for question in questions:
            page.row(_cells(state, question, list(widths), words))
    return output.getvalue()


def _cells(
    state: str, question: _Question, columns: Sequence[str], words: Sequence[Any]
) -> list[FormCell]:
    # An office's own template may have no words for a period.
    kinds = ((own["categories"], own.get(question.kind, own["optional"])) for own in words)
    note = in_all_languages([f"{names[question.category]} – {kind}" for names, kind in kinds])
    cells: dict[str, FormCell] = {
        "state": (state, REMARK | _RULED),
        "category": (question.category.value, REMARK | _RULED),
        "note": (note, _RULED),
        "year": (question.year, {"bold": True} | _RULED),
        "name": ("", INPUT | {"num_format": "@"}),  # or a date typed alone would become a number
        **{victim_column(question.category, h): ("", INPUT | {"num_format": "0"}) for h in HARMS},
    }
    return [cells.get(column, ("", {"bg_color": "#E4E7EB"})) for column in columns]
