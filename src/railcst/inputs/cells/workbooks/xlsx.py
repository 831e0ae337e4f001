"""The survey of an xlsx file (ECMA-376, part 1, section 18)."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from zipfile import ZipFile

from railcst.inputs.cells.workbooks.survey import FormulaResults, Marked, Survey, scan_xml
from railcst.inputs.cells.workbooks.xlsx_text import FALSE, OwnRun, RichText, SharedTexts, StyleScan
from railcst.inputs.formatting import Effect
from railcst.inputs.limits import COLUMNS
from railcst.inputs.sheets import column_index

_TRUE = ("1", "true")
_ADDRESS = re.compile(r"([A-Z]+)([0-9]+)")


def survey_xlsx(package: ZipFile, with_styles: bool) -> list[Survey]:
    parts = {name.replace("\\", "/").lower(): name for name in package.namelist()}
    found = defaultdict[str, list[Mapping[str, str]]](list)
    for part in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels"):
        scan_xml(package.open(parts[part]), lambda name, facts: found[name].append(facts))
    targets = {link["Id"]: link["Target"].lower() for link in found["Relationship"]}
    styles = StyleScan()
    if with_styles and "xl/styles.xml" in parts:
        scan_xml(package.open(parts["xl/styles.xml"]), styles.start)
    shared = SharedTexts(styles)
    if "xl/sharedstrings.xml" in parts:
        scan_xml(package.open(parts["xl/sharedstrings.xml"]), shared.start, shared.end, shared.text)
    surveys = []
    for sheet in found["sheet"]:
        link = next(value for name, value in sheet.items() if name.endswith(":id"))
        scan = _SheetScan(Survey(_results(found["calcPr"])), shared, styles)
        part = "xl/" + targets[link].removeprefix("/").removeprefix("xl/")
        scan_xml(package.open(parts[part]), scan.start, scan.end, scan.text)
        surveys.append(scan.survey)
    return surveys


def _results(settings: list[Mapping[str, str]]) -> FormulaResults:
    """Libraries that cannot calculate, such as XlsxWriter, set fullCalcOnLoad and store a 0."""
    if not settings:
        return FormulaResults.UNVOUCHED
    stated = settings[0].get
    unsaved = stated("calcMode") == "manual" and stated("calcOnSave") in FALSE
    if stated("fullCalcOnLoad") in _TRUE or stated("calcCompleted") in FALSE or unsaved:
        return FormulaResults.OUTDATED
    return FormulaResults.CALCULATED


class _SheetScan:
    def __init__(self, survey: Survey, shared: SharedTexts, styles: StyleScan) -> None:
        self.survey, self._shared, self._styles = survey, shared, styles
        self._style: str | None = None
        self._row_style: str | None = None
        self._column_styles: dict[int, str] = {}
        self._inline: RichText | None = None
        self._row = self._column = -1
        self._type = self._within = ""
        self._texts: dict[str, str] = {}  # of the cell's formula (f) and value (v)

    def start(self, name: str, attributes: Mapping[str, str]) -> None:
        if name == "c":
            self._column += 1
            if address := _ADDRESS.fullmatch(attributes.get("r", "")):
                self._row, self._column = int(address[2]) - 1, column_index(address[1])
            self._type, self._texts = attributes.get("t", "n"), {}
            self._style = attributes.get("s")
        elif name in ("f", "v"):
            self._within = name
            self._texts.setdefault(name, "")
        elif self._inline:
            self._inline.start(name, attributes)
        elif name == "is":
            self._inline = RichText()
        elif name == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
            if _is_hidden(attributes, "ht"):
                self.survey.hidden_rows.append(range(self._row, self._row + 1))
            is_styled = attributes.get("customFormat") in _TRUE
            self._row_style = attributes.get("s") if is_styled else None
        elif name == "col":
            self._declare_columns(attributes)
        elif name == "cfRule" and attributes.get("dxfId") in self._styles.conditional:
            self.survey.has_conditional_effects = True

    def _declare_columns(self, attributes: Mapping[str, str]) -> None:
        columns = range(int(attributes.get("min", 1)) - 1, int(attributes.get("max", 0)))
        self.survey.hidden_columns += [columns] * _is_hidden(attributes, "width")
        if attributes.get("style") in self._styles.of_cells:
            self._column_styles |= dict.fromkeys(columns[: COLUMNS.most], attributes["style"])

    def text(self, piece: str) -> None:
        if self._within:
            self._texts[self._within] += piece
        elif self._inline:
            self._inline.text(piece)

    def end(self, name: str) -> None:
        self._within = ""
        if self._inline:
            self._inline.end()
        if name != "c":
            return
        runs: Sequence[OwnRun] = ()
        if self._inline:
            runs, self._inline = self._inline.runs, None
            self._texts.setdefault("v", "".join(text for text, _ in runs))
        if not self._texts:
            return
        value, length = self._texts.get("v"), 0
        if value and self._type == "s":
            length, runs = self._shared.lengths[int(value)], self._shared.runs.get(int(value), ())
        self.survey.filled(self._row, self._column, length)
        if value and (runs or self._styles.of_cells):
            self._look_at(runs or [(value, None)])
        if value and self._type == "e":
            self.survey.error(Marked(self._row, self._column, value))
        if "f" in self._texts:
            result = value if self._type == "str" else value or None  # only text can be empty
            self.survey.formula(Marked(self._row, self._column, self._texts["f"]), result)

    def _look_at(self, runs: Sequence[OwnRun]) -> None:
        style = self._style or self._row_style or self._column_styles.get(self._column, "0")
        of_cell = self._styles.of_cells.get(style, Effect.NONE)
        if of_cell or any(own for _, own in runs):
            self.survey.shows(
                range(self._row, self._row + 1),
                range(self._column, self._column + 1),
                [(text, of_cell if own is None else own) for text, own in runs],
            )


def _is_hidden(attributes: Mapping[str, str], size: str) -> bool:
    return attributes.get("hidden") in _TRUE or float(attributes.get(size) or 1) == 0
