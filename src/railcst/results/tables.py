"""Findings and figures as CSV."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal, localcontext
from fractions import Fraction

from railcst.method.assessment import Assessment
from railcst.method.dependence import Dependence
from railcst.method.figures import COLUMNS, Cell, Figures
from railcst.method.findings import Finding
from railcst.method.provenance import FigureSource
from railcst.results import provenance_cells
from railcst.results.trace import number

Record = dict[str, str | int | float | bool | None]
FORMULA_MARKS = ("=", "+", "-", "@")
_RATES = ("indicator", "limit", "latest", "mwa")


def to_csv(header: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(map(csv_cell, row) for row in rows)
    return text.getvalue()


def csv_cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Fraction):
        return _exact(value)
    if isinstance(value, str) and value.lstrip().startswith(FORMULA_MARKS):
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
            "final": finding.final,
            "depends_on": "; ".join(map(_dependence, finding.depends_on)),
        }
        for finding in assessment.findings
    ]


def _dependence(each: Dependence) -> str:
    about = " ".join(filter(None, (each.kind, each.column, each.source, each.reading)))
    return f"{about}: {each.result}" if each.result else about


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


def figures_csv(
    figures: Figures,
    flags: Mapping[Cell, str],
    sources: Mapping[Cell, FigureSource] | None = None,
    notes: Mapping[tuple[str, int], str] | None = None,
) -> str:
    """It has the product's own layout. The last three columns are there only if they are used."""
    rows: list[dict[str, object]] = []
    for state in sorted(figures):
        for year, row in sorted(figures[state].items()):
            cells = {column: Cell(state, year, column) for column in COLUMNS if column in row}
            own = {c: sources[cell] for c, cell in cells.items() if sources and cell in sources}
            texts = {
                "flags": " ".join(f"{c}:{flags[at]}" for c, at in cells.items() if at in flags),
                "note": (notes or {}).get((state, year)),
                provenance_cells.COLUMN: provenance_cells.provenance_cell(row, own),
            }
            rows.append({"state": state, "year": year, **row, **texts})
    optional = ("flags", "note", provenance_cells.COLUMN)
    header = ["state", "year", *COLUMNS, *(c for c in optional if any(row[c] for row in rows))]
    return to_csv(header, (map(row.get, header) for row in rows))
