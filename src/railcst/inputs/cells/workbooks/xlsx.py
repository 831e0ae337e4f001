"""The survey of an xlsx file (ECMA-376, part 1, section 18)."""

import re
from collections import defaultdict
from collections.abc import Mapping
from zipfile import ZipFile

from railcst.inputs.cells.workbooks.survey import FormulaResults, Marked, Survey, scan_xml
from railcst.inputs.sheets import column_index

_TRUE, _FALSE = ("1", "true"), ("0", "false")
_ADDRESS = re.compile(r"([A-Z]+)([0-9]+)")


def survey_xlsx(package: ZipFile) -> list[Survey]:
    parts = {name.replace("\\", "/").lower(): name for name in package.namelist()}
    found = defaultdict[str, list[Mapping[str, str]]](list)
    for part in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels"):
        scan_xml(package.open(parts[part]), lambda name, facts: found[name].append(facts))
    targets = {link["Id"]: link["Target"].lower() for link in found["Relationship"]}
    strings = parts.get("xl/sharedstrings.xml")
    lengths = _string_lengths(package, strings) if strings else []
    surveys = []
    for sheet in found["sheet"]:
        link = next(value for name, value in sheet.items() if name.endswith(":id"))
        scan = _SheetScan(Survey(_results(found["calcPr"])), lengths)
        part = "xl/" + targets[link].removeprefix("/").removeprefix("xl/")
        scan_xml(package.open(parts[part]), scan.start, scan.end, scan.text)
        surveys.append(scan.survey)
    return surveys


def _results(settings: list[Mapping[str, str]]) -> FormulaResults:
    """Libraries that cannot calculate, such as XlsxWriter, set fullCalcOnLoad and store a 0."""
    if not settings:
        return FormulaResults.UNVOUCHED
    stated = settings[0].get
    unsaved = stated("calcMode") == "manual" and stated("calcOnSave") in _FALSE
    if stated("fullCalcOnLoad") in _TRUE or stated("calcCompleted") in _FALSE or unsaved:
        return FormulaResults.OUTDATED
    return FormulaResults.CALCULATED


def _string_lengths(package: ZipFile, part: str) -> list[int]:
    lengths = [0]

    def text(piece: str) -> None:
        lengths[-1] += len(piece)

    scan_xml(package.open(part), lambda name, _: lengths.extend([0] * (name == "si")), text=text)
    return lengths[1:]


class _SheetScan:
    def __init__(self, survey: Survey, string_lengths: list[int]) -> None:
        self.survey, self._string_lengths = survey, string_lengths
        self._row = self._column = -1
        self._type = self._within = ""
        self._texts: dict[str, str] = {}  # of the cell's formula (f) and value (v)

    def start(self, name: str, attributes: Mapping[str, str]) -> None:
        if name == "c":
            self._column += 1
            if address := _ADDRESS.fullmatch(attributes.get("r", "")):
                self._row, self._column = int(address[2]) - 1, column_index(address[1])
            self._type, self._texts = attributes.get("t", "n"), {}
        elif name in ("f", "v", "t"):
            self._within = "f" if name == "f" else "v"
            self._texts.setdefault(self._within, "")
        elif name == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
            if _is_hidden(attributes, "ht"):
                self.survey.hidden_rows.append(range(self._row, self._row + 1))
        elif name == "col" and _is_hidden(attributes, "width"):
            first, last = int(attributes["min"]), int(attributes["max"])
            self.survey.hidden_columns.append(range(first - 1, last))

    def text(self, piece: str) -> None:
        if self._within:
            self._texts[self._within] += piece

    def end(self, name: str) -> None:
        self._within = ""
        if name != "c" or not self._texts:
            return
        value = self._texts.get("v")
        length = self._string_lengths[int(value)] if value and self._type == "s" else 0
        self.survey.filled(self._row, self._column, length)
        if value and self._type == "e":
            self.survey.error(Marked(self._row, self._column, value))
        if "f" in self._texts:
            result = value if self._type == "str" else value or None  # only text can be empty
            self.survey.formula(Marked(self._row, self._column, self._texts["f"]), result)


def _is_hidden(attributes: Mapping[str, str], size: str) -> bool:
    return attributes.get("hidden") in _TRUE or float(attributes.get(size) or 1) == 0
