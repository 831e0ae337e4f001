"""A safety authority checks its figures in this workbook, which is itself a figures table."""

import io
import json
from collections.abc import Sequence
from datetime import datetime
from fractions import Fraction
from typing import Any

from xlsxwriter import Workbook

from railcst.documents.content.edition import Edition
from railcst.documents.templating import fill
from railcst.documents.workbooks.form_page import FormCell, FormPage, in_all_languages
from railcst.documents.workbooks.sheets import HEADER, INPUT, REMARK
from railcst.method.assessment import Assessment, years_in_use
from railcst.method.figures import COLUMNS, DISTANCE_COLUMNS, Cell
from railcst.method.provenance import coverage

_WIDTHS = {"state": 12, "year": 8, **{c: max(17, len(c) - 3) for c in COLUMNS}, "note": 40}
_TEXT_COLUMNS = 8  # about as many as a small screen shows
_RULED = {"border": 1, "border_color": "#D5DAE0"}
_MARKS: dict[str, dict[str, Any]] = {
    "gaps": {"bg_color": INPUT["bg_color"]},
    "doubts": {"bg_color": "#F8DFDB", "font_color": "#8C241A", "bold": True},
}


def figures_path(state: str) -> str:
    return f"figures/{state}.xlsx"


def figures_form(
    assessment: Assessment, state: str, languages: Sequence[str], edition: Edition
) -> bytes:
    """It holds no result, and the same figures give the same bytes on any day."""
    own, years = assessment.of_state(state), years_in_use(assessment.year)
    figures = own.figures_in_use[state]
    cells = {Cell(state, y, c): figures.get(y, {}).get(c, "") for y in years for c in COLUMNS}
    gaps = {cell for cell, value in cells.items() if value == ""}
    doubtful = (own.doubtful_cells & cells.keys()) - gaps - own.checked_in_use.keys()
    facts = {
        "state": state,
        "year": own.year,
        "edition": edition,
        "gaps": coverage(gaps),
        "doubtful": coverage(doubtful),
        "doubts": [doubt for doubt in own.doubts if doubt.level != "note"],
        "sources": own.sources_in_use,
        "COLUMNS": COLUMNS,
    }
    documents = edition.settings.documents
    words = [json.loads(fill("figures_form.txt", code, documents, **facts)) for code in languages]
    marks = dict.fromkeys(gaps, _MARKS["gaps"]) | dict.fromkeys(doubtful, _MARKS["doubts"])

    output = io.BytesIO()
    with Workbook(output, {"in_memory": True}) as book:
        book.set_properties({"title": words[0]["title"], "created": datetime(own.year, 1, 1)})
        page = FormPage(book, state, _WIDTHS.values(), _TEXT_COLUMNS)
        page.freeze(2)  # the year stays in sight, however far to the right a figure is
        _head(page, words)
        for year in years:
            row = (Cell(state, year, column) for column in COLUMNS)
            page.row(
                [
                    (state, REMARK | _RULED),
                    (year, {"bold": True} | _RULED),
                    *(_figure(cell.column, cells[cell], marks.get(cell, {})) for cell in row),
                    ("", _RULED | {"num_format": "@"}),
                ]
            )
        _foot(page, words)
    return output.getvalue()


def _head(page: FormPage, words: Sequence[Any]) -> None:
    page.introduce(words)
    page.row([(in_all_languages(w["headings"][name] for w in words), HEADER) for name in _WIDTHS])
    # The table is read by these names, whatever the language.
    page.row([(name, REMARK | {"font_size": 9}) for name in _WIDTHS])


def _figure(column: str, value: Fraction | str, mark: dict[str, Any]) -> FormCell:
    broken = isinstance(value, Fraction) and value.denominator > 1
    shown = "#,##0.0##" if broken else "#,##0" if column in DISTANCE_COLUMNS else "0"
    return value, _RULED | {"align": "right", "num_format": shown} | mark


def _foot(page: FormPage, words: Sequence[Any]) -> None:
    """What a colour marks is also said in words, under a heading in that colour."""
    for own in words:
        for key, heading, lines in own["lists"]:
            if lines:
                page.paragraph("", {})
                page.paragraph(heading, {"bold": True} | _MARKS.get(key, {}))
            for line in lines:
                page.paragraph(line, {})
