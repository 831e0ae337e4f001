"""Assembles the workbook: a summary first, then from the findings down to the figures."""

import io
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time
from typing import Any, NamedTuple

from xlsxwriter import Workbook

from railcst.documents.content.edition import Edition
from railcst.documents.workbooks import formulas
from railcst.documents.workbooks.formulas import Formula, Shown, words
from railcst.documents.workbooks.layout import SheetLayout, layout
from railcst.documents.workbooks.sheets import HEADER, INPUT, REMARK, SheetWriter, TableSheet
from railcst.method.assessment import Assessment
from railcst.method.averages import SMALLEST_DIFFERENCE
from railcst.method.decision import Result
from railcst.method.figures import COLUMNS, Category
from railcst.method.findings import Finding
from railcst.method.indicators import SERIOUS_INJURY_WEIGHT
from railcst.method.limits import TOLERANCE
from railcst.method.poisson import Reading
from railcst.results.in_words import dependence_in_words
from railcst.states import state_name

_GUIDE = (
    "Every result here is a live formula. Follow it through the sheets Findings, Indicators and "
    "Years back to Figures.",
    "Cells in blue on yellow are inputs; all others are formulas. Change an input, and the "
    "results follow. Do not sort the rows.",
    "The outcomes of earlier assessments, the single accidents and the results that an answer "
    "could give are inputs on Findings: they do not follow a changed figure.",
)
_WARNING = {"bold": True, "font_color": "#8C241A"}


class WorkbookHeading(NamedTuple):
    """This is all that a workbook says beyond the assessment, and so all that can outdate it."""

    state: str | None  # the only one in it
    reference: str
    issuer: str | None
    day: date
    specimen: bool
    draft: bool

    @classmethod
    def of(cls, edition: Edition, year: int, state: str | None = None) -> "WorkbookHeading":
        reference = edition.reference(year, *filter(None, [state]))
        issuer = edition.settings.issuer.name.get("en")
        return cls(state, reference, issuer, edition.date, edition.specimen, edition.draft)


def planned_workbooks(assessment: Assessment, edition: Edition) -> dict[str, WorkbookHeading]:
    """There is one for all states, and one beside each state's notice."""
    paths = {"calculation.xlsx": None} | {f"notices/{s}.xlsx": s for s in assessment.scope.states}
    return {path: WorkbookHeading.of(edition, assessment.year, s) for path, s in paths.items()}


def workbook(assessment: Assessment, heading: WorkbookHeading) -> bytes:
    if heading.state:
        assessment = assessment.of_state(heading.state)
    output, at = io.BytesIO(), layout(assessment)
    with Workbook(output, {"in_memory": True}) as book:
        book.set_properties(
            {
                "title": f"Calculation {heading.reference}",
                "author": heading.issuer,
                "created": datetime.combine(heading.day, time()),
            }
        )
        _summary(book, at, assessment, heading)
        _calculation(book, at, assessment)
        _parameters(book, assessment)
    return output.getvalue()


def _summary(book: Any, at: SheetLayout, assessment: Assessment, heading: WorkbookHeading) -> None:
    window, findings = assessment.window, assessment.findings
    facts = (
        "Decision 2009/460/EC",
        f"figures of {window[0]}–{window[-1]}",
        heading.reference,
        heading.day.isoformat(),
        heading.issuer,
    )
    title = f"Assessment of railway safety targets {assessment.year}"
    if heading.state:
        title += f": {state_name(heading.state)}"
    sheet = SheetWriter(book, "Summary", " · ".join(filter(None, facts)), title)
    warnings = {
        "Specimen, not an official finding.": heading.specimen,
        "Draft.": heading.draft and not heading.specimen,
        "The NRVs and CSTs used here are not the adopted values.": not assessment.reference.adopted,
    }
    sheet.put(2, 0, " ".join(text for text, applies in warnings.items() if applies), _WARNING)
    for row, line in enumerate(_GUIDE, 3):
        sheet.put(row, 0, line, REMARK)

    header = 4 + len(_GUIDE)
    for column, name in enumerate(("state", *Category)):
        sheet.put(header, column, words(name).capitalize(), HEADER)
    rows = {state: row for row, state in enumerate(assessment.scope.states, header + 1)}
    for state, row in rows.items():
        apart = ", not a Member State" if state in assessment.scope.non_members else ""
        sheet.put(row, 0, f"{state} {state_name(state)}{apart}", {})
    for finding in findings:
        cell = at.findings.cell((finding.state, finding.category), "result")
        column = 1 + list(Category).index(finding.category)
        sheet.put(rows[finding.state], column, Formula(cell, words(finding.result)), {})

    last = header + len(rows)
    matrix = f"B{header + 2}:G{last + 1}"
    for row, result in enumerate(Result, last + 2):
        count = sum(finding.result is result for finding in findings)
        sheet.put(row, 0, words(result).capitalize(), {"bold": True})
        sheet.put(row, 1, Formula(f'COUNTIF({matrix},"{words(result)}")', count), {"align": "left"})
    for row, line in enumerate(_reservations(findings), last + 3 + len(Result)):
        sheet.put(row, 0, line, REMARK)
    sheet.page.set_column(0, 0, 31)
    sheet.page.set_column(1, len(Category), 22)
    sheet.page.freeze_panes(header + 1, 1)
    sheet.highlight(header + 1, 1, last, len(Category))


def _reservations(findings: Sequence[Finding]) -> Iterator[str]:
    if waiting := [f"{f.state} {words(f.category)}" for f in findings if f.not_yet_final]:
        yield f"Not yet final: {', '.join(waiting)}."
    if any(finding.unsettled or finding.depends_on for finding in findings):
        yield "What would change a result (these lines do not follow a changed figure):"
    for finding in findings:
        case = f"{finding.state} {words(finding.category)}"
        if finding.unsettled:
            yield f"{case}: an answer about single accidents could change it"
        yield from (f"{case}: {dependence_in_words(each)}" for each in finding.depends_on)


def _calculation(book: Any, at: SheetLayout, assessment: Assessment) -> None:
    findings, indicators, years, figures = (TableSheet(book, table) for table in at)
    for finding in assessment.findings:
        state, labels = finding.state, (finding.state, words(finding.category).capitalize())
        cells = formulas.finding_cells(at, assessment, finding)
        findings.put_row((state, finding.category), labels, cells)
        for trace in finding.levels.indicators:
            code = trace.indicator.code
            cells = formulas.indicator_cells(at, assessment.window, state, trace)
            indicators.put_row((state, code), (*labels, code), cells)
            for index, year in enumerate(assessment.window):
                cells = formulas.year_cells(at, assessment, state, trace, index)
                years.put_row((state, code, year), (*labels, code, year), cells)
    for state in assessment.scope.states:
        for year in assessment.window:
            row = assessment.evidence.figures[state].get(year, {})
            figures.put_row((state, year), (state, year), {c: row.get(c) for c in COLUMNS})


def _parameters(book: Any, assessment: Assessment) -> None:
    evidence, ours = assessment.evidence, "3.2.5; this program's reading, as the law leaves it open"
    parameters: dict[str, tuple[str, Shown, str]] = {
        "reading": (f"Reading of step 4: {', '.join(Reading)}", evidence.reading.value, ours),
        "confidence_level": ("Confidence level of step 4, one-sided", evidence.confidence, ours),
        "injury_weight": ("Weight of a serious injury", SERIOUS_INJURY_WEIGHT, "Article 3(d)"),
        "tolerance": ("Tolerance in step 2", TOLERANCE - 1, "3.2.3"),
        "smallest_difference": (
            "Smallest ABSDIFF, as a share of AV",
            SMALLEST_DIFFERENCE,
            "3.3.1(c)",
        ),
        "allowance": ("Allowance for binary rounding at a limit", 1e-13, "not in the law"),
    }
    sheet = SheetWriter(book, "Parameters", "The constants that the formulas call by name.")
    for column, (title, width) in enumerate(
        (("Parameter", 52), ("Value [input]", 14), ("Name", 21), ("Point of the Annex", 52))
    ):
        sheet.put(3, column, title, HEADER)
        sheet.page.set_column(column, column, width)
    for row, (name, (meaning, value, point)) in enumerate(parameters.items(), 4):
        for column, content in enumerate((meaning, value, name, point)):
            sheet.put(row, column, content, INPUT | {"align": "center"} if column == 1 else {})
        book.define_name(name, f"=Parameters!$B${row + 1}")
    sheet.page.data_validation(4, 1, 4, 1, {"validate": "list", "source": list(map(str, Reading))})
