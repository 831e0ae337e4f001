"""The survey of an ods file (OpenDocument 1.3, part 3, section 9)."""

import re
from collections.abc import Iterator, Mapping
from zipfile import ZipFile

from railcst.inputs.cells.workbooks.ods_styles import CELL, OdsStyles
from railcst.inputs.cells.workbooks.survey import FormulaResults, Marked, Survey, scan_xml
from railcst.inputs.formatting import Effect, Run
from railcst.inputs.limits import COLUMNS, WORKBOOK_CELLS

_PROGRAM = re.compile(rb"generator>[^<]*(Office|Calligra|gnumeric|Collabora)", re.IGNORECASE)
_CELLS = ("table-cell", "covered-table-cell")
_FAMILIES = {"p": "paragraph", "span": "text"}
_ASIDES = ("annotation", "frame", "custom-shape")
_DEFAULT_STYLE = "table:default-cell-style-name"
_DEEPEST_SPAN = 20
_VALUES = ("value", "string-value", "date-value", "time-value", "boolean-value")


def survey_ods(package: ZipFile, with_styles: bool) -> list[Survey]:
    about = package.read("meta.xml") if "meta.xml" in package.namelist() else b""
    styles = OdsStyles()
    if with_styles and "styles.xml" in package.namelist():
        scan_xml(package.open("styles.xml"), styles.start)
    scan = _ContentScan(
        FormulaResults.CALCULATED if _PROGRAM.search(about) else FormulaResults.UNVOUCHED, styles
    )
    scan_xml(package.open("content.xml"), scan.start, scan.end, scan.text)
    return scan.surveys


class _ContentScan:
    def __init__(self, results: FormulaResults, styles: OdsStyles) -> None:
        self.surveys: list[Survey] = []
        self._results, self._styles = results, styles
        # One element may stand for many rows or columns.
        self._rows = self._columns = self._declared_columns = range(0)
        self._cell: Mapping[str, str] = {}
        self._shown: str | None = None
        self._row_style: str | None = None
        self._column_styles: list[str | None] = []
        self._runs: list[tuple[str, tuple[tuple[str, str | None], ...]]] = []
        self._open: list[tuple[str, str | None]] = []  # the styles of the paragraph and its spans
        self._asides = 0  # the comments and drawings that are open

    def start(self, name: str, attributes: Mapping[str, str]) -> None:
        hidden = attributes.get("table:visibility") in ("collapse", "filter")
        if name in _CELLS:
            self._columns = _following(self._columns, attributes, "columns")
            self._cell, self._shown, self._runs = attributes, None, []
        elif name in _FAMILIES:
            self._shown = self._shown or ""
            if self._styles.has_effects:
                self._open.append((_FAMILIES[name], attributes.get("text:style-name")))
        elif name in _ASIDES:
            self._asides += 1
        elif name == "table-row":
            self._rows, self._columns = _following(self._rows, attributes, "rows"), range(0)
            self.surveys[-1].hidden_rows += [self._rows] * hidden
            self._row_style = attributes.get(_DEFAULT_STYLE)
        elif name == "table-column":
            self._declared_columns = _following(self._declared_columns, attributes, "columns")
            self.surveys[-1].hidden_columns += [self._declared_columns] * hidden
            count = min(self._declared_columns.stop, COLUMNS.most) - len(self._column_styles)
            self._column_styles += [attributes.get(_DEFAULT_STYLE)] * count
        elif name == "table":
            self.surveys.append(Survey(self._results))
            self._rows = self._declared_columns = range(0)
            self._column_styles = []
        elif not self.surveys:
            self._styles.start(name, attributes)
        elif name == "condition":
            effect = self._styles.applied(CELL, attributes.get("calcext:apply-style-name"))
            self.surveys[-1].has_conditional_effects |= bool(effect)

    def text(self, piece: str) -> None:
        if self._shown is not None:
            self._shown += piece
        if self._open and not self._asides:
            self._runs.append((piece, tuple(self._open[:_DEEPEST_SPAN])))

    def end(self, name: str) -> None:
        if self._open and name in _FAMILIES:
            self._open.pop()
        elif self._asides and name in _ASIDES:
            self._asides -= 1
        if name not in _CELLS:
            return
        survey, stated = self.surveys[-1], self._cell.get
        stored = (stated(f"office:{kind}") for kind in _VALUES)
        value = next((value for value in stored if value is not None), self._shown)
        if value or stated("table:formula"):
            repeats = len(self._rows) * len(self._columns)
            survey.filled(self._rows[-1], self._columns[-1], len(value or "") * repeats)
            if self._styles.has_effects and survey.height * survey.width <= WORKBOOK_CELLS.most:
                self._look_at(survey, value or "")
            if (spanned := stated("table:number-rows-spanned", "1")).isdecimal() and spanned != "1":
                top = self._rows[0]
                survey.merged_down.append((range(top, top + int(spanned)), self._columns[0]))
        if "error" in (stated("calcext:value-type"), stated("office:value-type")):
            survey.error(Marked(self._rows[0], self._columns[0], self._shown or "#VALUE!"))
        if formula := stated("table:formula"):
            survey.formula(Marked(self._rows[0], self._columns[0], _plain(formula)), value)
        self._shown = None

    def _look_at(self, survey: Survey, value: str) -> None:
        own = self._cell.get("table:style-name") or self._row_style
        # A repeated cell may stand in columns of several styles.
        for column in self._columns[:1] if own else self._columns:
            style = own or next(iter(self._column_styles[column : column + 1]), None) or "Default"
            of_cell = self._styles.applied(CELL, style)
            runs = list(self._runs_in(of_cell)) or [(value, of_cell)]
            if any(effect for _, effect in runs):
                survey.shows(self._rows, self._columns if own else range(column, column + 1), runs)

    def _runs_in(self, of_cell: Effect) -> Iterator[Run]:
        for text, styles in self._runs:
            effect = of_cell
            for family, name in styles:
                effect = self._styles.applied(family, name, effect)
            yield text, effect


def _following(before: range, attributes: Mapping[str, str], what: str) -> range:
    count = int(attributes.get(f"table:number-{what}-repeated", 1))
    return range(before.stop, before.stop + count)


def _plain(formula: str) -> str:
    """of:=SUM([.A1:.A3];[$Raw.B1]) as xlsx writes it, SUM(A1:A3,Raw!B1)."""
    formula = re.sub(r"\[\$?([^].[]+)\.", r"\1!", formula.partition("=")[2])
    return re.sub(r"\[\.|\]|(?<=:)\.", "", formula).replace(";", ",")
