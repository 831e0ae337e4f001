"""The survey of an ods file (OpenDocument 1.3, part 3, section 9)."""

import re
from collections.abc import Mapping
from zipfile import ZipFile

from railcst.inputs.cells.workbooks.survey import FormulaResults, Marked, Survey, scan_xml

_PROGRAM = re.compile(rb"generator>[^<]*(Office|Calligra|gnumeric|Collabora)", re.IGNORECASE)
_CELLS = ("table-cell", "covered-table-cell")
_VALUES = ("value", "string-value", "date-value", "time-value", "boolean-value")


def survey_ods(package: ZipFile) -> list[Survey]:
    about = package.read("meta.xml") if "meta.xml" in package.namelist() else b""
    scan = _ContentScan(
        FormulaResults.CALCULATED if _PROGRAM.search(about) else FormulaResults.UNVOUCHED
    )
    scan_xml(package.open("content.xml"), scan.start, scan.end, scan.text)
    return scan.surveys


class _ContentScan:
    def __init__(self, results: FormulaResults) -> None:
        self.surveys: list[Survey] = []
        self._results = results
        # One element may stand for many rows or columns.
        self._rows = self._columns = self._declared_columns = range(0)
        self._cell: Mapping[str, str] = {}
        self._shown: str | None = None

    def start(self, name: str, attributes: Mapping[str, str]) -> None:
        hidden = attributes.get("table:visibility") in ("collapse", "filter")
        if name in _CELLS:
            self._columns = _following(self._columns, attributes, "columns")
            self._cell, self._shown = attributes, None
        elif name == "p":
            self._shown = self._shown or ""
        elif name == "table-row":
            self._rows, self._columns = _following(self._rows, attributes, "rows"), range(0)
            self.surveys[-1].hidden_rows += [self._rows] * hidden
        elif name == "table-column":
            self._declared_columns = _following(self._declared_columns, attributes, "columns")
            self.surveys[-1].hidden_columns += [self._declared_columns] * hidden
        elif name == "table":
            self.surveys.append(Survey(self._results))
            self._rows = self._declared_columns = range(0)

    def text(self, piece: str) -> None:
        if self._shown is not None:
            self._shown += piece

    def end(self, name: str) -> None:
        if name not in _CELLS:
            return
        survey, stated = self.surveys[-1], self._cell.get
        stored = (stated(f"office:{kind}") for kind in _VALUES)
        value = next((value for value in stored if value is not None), self._shown)
        if value or stated("table:formula"):
            repeats = len(self._rows) * len(self._columns)
            survey.filled(self._rows[-1], self._columns[-1], len(value or "") * repeats)
        if "error" in (stated("calcext:value-type"), stated("office:value-type")):
            survey.error(Marked(self._rows[0], self._columns[0], self._shown or "#VALUE!"))
        if formula := stated("table:formula"):
            survey.formula(Marked(self._rows[0], self._columns[0], _plain(formula)), value)
        self._shown = None


def _following(before: range, attributes: Mapping[str, str], what: str) -> range:
    count = int(attributes.get(f"table:number-{what}-repeated", 1))
    return range(before.stop, before.stop + count)


def _plain(formula: str) -> str:
    """of:=SUM([.A1:.A3];[$Raw.B1]) as xlsx writes it, SUM(A1:A3,Raw!B1)."""
    formula = re.sub(r"\[\$?([^].[]+)\.", r"\1!", formula.partition("=")[2])
    return re.sub(r"\[\.|\]|(?<=:)\.", "", formula).replace(";", ",")
