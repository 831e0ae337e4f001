"""The workbook's sheets, their columns and the address of every cell."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from xlsxwriter.utility import xl_col_to_name

from railcst.method.assessment import Assessment
from railcst.method.figures import COLUMNS, DISTANCE_COLUMNS
from railcst.method.indicators import INDICATORS

HEADER_ROWS = 4  # title, explanation, points of the Annex, column names
HIGHEST_BOUND = 5000
_RATE, _WHOLE, _FWSI = "#,##0.0000", "#,##0", "#,##0.0"
_UNIT = "(FWSI per billion km)"


class SheetColumn(NamedTuple):
    title: str
    point: str = ""
    number_format: str = "General"
    width: int = 15
    is_input: bool = False


@dataclass(frozen=True)
class TableArea:
    name: str
    explanation: str
    labels: Mapping[str, int]  # the leading columns that name a row, and their widths
    columns: Mapping[str, SheetColumn]
    rows: Mapping[Hashable, int]  # counted from 0

    def index(self, column: str) -> int:
        return len(self.labels) + list(self.columns).index(column)

    def here(self, row: Hashable, column: str) -> str:
        return f"{self._letters[column]}{self.rows[row] + 1}"

    @cached_property
    def _letters(self) -> dict[str, str]:
        return {column: xl_col_to_name(self.index(column)) for column in self.columns}

    def cell(self, row: Hashable, column: str) -> str:
        return f"{self.name}!{self.here(row, column)}"

    def span(self, first: Hashable, last: Hashable, column: str) -> str:
        return f"{self.cell(first, column)}:{self.here(last, column)}"


class SheetLayout(NamedTuple):
    findings: TableArea
    indicators: TableArea
    years: TableArea
    figures: TableArea


def _numbered(keys: Iterable[Hashable]) -> dict[Hashable, int]:
    return {key: row for row, key in enumerate(keys, HEADER_ROWS)}


def layout(assessment: Assessment) -> SheetLayout:
    states, window, year = assessment.scope.states, assessment.window, assessment.year
    findings = TableArea(
        "Findings",
        "The four steps for each state and category. One indicator that passes is enough.",
        {"State": 7, "Category": 21},
        {
            "result": SheetColumn("Result", "3.1.5, Appendix 2", width=22),
            "step1": SheetColumn("Step 1", "3.2.2, 1.2.3"),
            "accident_year": SheetColumn(
                "Worst recent accident: year", "3.2.3", "0", is_input=True
            ),
            "accident": SheetColumn("Worst recent accident (FWSI)", "3.2.3", _FWSI, is_input=True),
            "nrv_accident": SheetColumn(
                "Worst in the NRV's years (FWSI)", "3.2.3", _FWSI, is_input=True
            ),
            "excludable": SheetColumn("Accident may be excluded", "3.2.3"),
            "step2": SheetColumn("Step 2", "3.2.3, 1.2.3"),
            "before_last": SheetColumn(f"Step 2 in {year - 2}", "3.2.4", is_input=True),
            "last": SheetColumn(f"Step 2 in {year - 1}", "3.2.4", is_input=True),
            "origin": SheetColumn("Earlier results are", "3.2.4", width=22),
            "step3": SheetColumn("Step 3", "3.2.4"),
            "k": SheetColumn(f"Accidents in {window[-1]} (k)", "3.2.5", _WHOLE),
            "b": SheetColumn("Accidents in the other years (b)", "3.2.5", _WHOLE),
            "r": SheetColumn("Train-km, latest ÷ other years (r)", "3.2.5", _RATE),
            "bound": SheetColumn(f"Highest k that passes (up to {HIGHEST_BOUND})", "3.2.5", _WHOLE),
            "chance": SheetColumn("Chance of k or more", "3.2.5", "0.00%"),
            "step4": SheetColumn("Step 4", "3.2.5"),
            "asked": SheetColumn("Accidents still asked for (provisional)", "3.2.3", width=30),
            "possible": SheetColumn(
                "Results that an answer could give", "3.2.3", width=44, is_input=True
            ),
            "firm": SheetColumn("Firm", "3.2.3, Article 5"),
        },
        _numbered((finding.state, finding.category) for finding in assessment.findings),
    )
    indicators = TableArea(
        "Indicators",
        "Limits, averages and steps 1 and 2. An indicator with no NRV decides nothing.",
        {"State": 7, "Category": 21, "Indicator": 10},
        {
            "nrv": SheetColumn(f"NRV {_UNIT}", "2.1", _RATE, is_input=True),
            "cst": SheetColumn(f"CST {_UNIT}", "2.2", _RATE, is_input=True),
            "limit": SheetColumn(f"Limit {_UNIT}", "3.1.1", _RATE),
            "latest": SheetColumn(f"OBS {window[-1]} {_UNIT}", "3.2.2(a)", _RATE),
            "mean": SheetColumn(f"Mean AV {_UNIT}", "3.3.1(b)", _RATE),
            "mwa": SheetColumn(f"MWA {_UNIT}", "3.3.1(e)", _RATE),
            "step1": SheetColumn("Step 1", "3.2.2"),
            "tolerated": SheetColumn(f"Limit with tolerance {_UNIT}", "3.2.3", _RATE),
            "excluded": SheetColumn("Accident is excluded", "3.2.3"),
            "reduced_mean": SheetColumn(f"AV without it {_UNIT}", "3.2.3", _RATE),
            "reduced_mwa": SheetColumn(f"MWA without it {_UNIT}", "3.2.3", _RATE),
            "step2": SheetColumn("Step 2", "3.2.3"),
        },
        _numbered((state, code) for state in states for code in INDICATORS),
    )
    years = TableArea(
        "Years",
        "From victims and traffic to each year's observation and its weight.",
        {"State": 7, "Category": 21, "Indicator": 10, "Year": 7},
        {
            "killed": SheetColumn("Killed (persons)", "Article 3(d)", _WHOLE),
            "injured": SheetColumn("Seriously injured (persons)", "Article 3(d)", _WHOLE),
            "fwsi": SheetColumn("FWSI", "Article 3(d)", _FWSI),
            "base": SheetColumn("Base (km)", "Appendix 1", _WHOLE, 18),
            "obs": SheetColumn(f"OBS {_UNIT}", "3.3.1(a)", _RATE),
            "weight": SheetColumn("Weight W = 1 ÷ ABSDIFF", "3.3.1(c), (d)", _RATE),
            "reduced_fwsi": SheetColumn("FWSI without the accident", "3.2.3", _FWSI),
            "reduced_obs": SheetColumn(f"OBS without it {_UNIT}", "3.2.3", _RATE),
            "reduced_weight": SheetColumn("Weight without it", "3.2.3", _RATE),
        },
        _numbered((s, code, y) for s in states for code in INDICATORS for y in window),
    )
    figures = TableArea(
        "Figures",
        "The figures as reported. Change one and see what happens. An empty cell is unknown.",
        {"State": 7, "Year": 7},
        {
            column: SheetColumn(
                column.replace("_km", "-km").replace("_", " ").capitalize(),
                "1.1",
                _WHOLE,
                17 if column in DISTANCE_COLUMNS else 13,
                is_input=True,
            )
            for column in COLUMNS
        },
        _numbered((state, y) for state in states for y in window),
    )
    return SheetLayout(findings, indicators, years, figures)
