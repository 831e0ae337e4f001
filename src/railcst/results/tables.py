"""Findings and figures as CSV."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal, localcontext
from fractions import Fraction

from railcst.method.assessment import Assessment
from railcst.method.figures import COLUMNS, Cell, Figures
from railcst.method.findings import Finding
from railcst.results.trace import number

Record = dict[str, str | int | float | bool | None]
_RATES = ("indicator", "limit", "latest", "mwa")


def to_csv(header: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(map(_csv_cell, row) for row in rows)
    return text.getvalue()


def _csv_cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Fraction):
        return _exact(value)
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return "'" + value  # or a spreadsheet would run it as a formula
    return value


def _exact(value: Fraction) -> str:
    with localcontext(prec=60):
        text = f"{Decimal(value.numerator) / value.denominator:f}"
    # "1.275" could be read as 1275; "1.2750" cannot.
    return text + "0" if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text) else text


def finding_records(assessment: Assessment) -> list[Record]:
    """A record for each finding. A category's second indicator has columns of its own."""
    return [
        {
            "year": assessment.year,
            "state": finding.state,
            "category": finding.category.value,
            "result": finding.result.value,
            "provisional": finding.provisional,
            "sensitive": finding.sensitive,
            **{f"step{n}": outcome.value for n, outcome in enumerate(finding.steps, 1)},
            **_rates(finding, 0, ""),
            **_rates(finding, 1, "second_"),
            "firm": finding.firm,
        }
        for finding in assessment.findings
    ]


def _rates(finding: Finding, index: int, prefix: str) -> Record:
    if index >= len(finding.levels.indicators):
        return dict.fromkeys(prefix + name for name in _RATES)
    trace = finding.levels.indicators[index]
    rates = (trace.limit.value if trace.limit else None, trace.series.latest, trace.series.weighted)
    values = (trace.indicator.code, *map(number, rates))
    return {prefix + name: value for name, value in zip(_RATES, values, strict=True)}


def findings_csv(assessment: Assessment) -> str:
    records = finding_records(assessment)
    return to_csv(list(records[0]), (record.values() for record in records))


def figures_csv(figures: Figures, flags: Mapping[Cell, str]) -> str:
    """The product's own layout. The column of flags is there only if a figure has one."""
    rows: list[list[object]] = []
    for state in sorted(figures):
        for year, row in sorted(figures[state].items()):
            marks = [
                f"{c}:{flags[cell]}" for c in COLUMNS if (cell := Cell(state, year, c)) in flags
            ]
            rows.append([state, year, *map(row.get, COLUMNS), " ".join(marks)])
    width = None if any(row[-1] for row in rows) else -1
    return to_csv(["state", "year", *COLUMNS, "flags"][:width], (row[:width] for row in rows))
