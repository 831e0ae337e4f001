"""A figures table keeps its figures' sources in one cell of each row.

The cell reads `a.tsv | tran_sf_railac | 2026-01-12 | accidents=30 || b.csv | | | train_km=5`. It
repeats the values, so that a figure that is typed over is not laid at the source's door.
"""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from datetime import date

from railcst.method.figures import YearFigures
from railcst.method.provenance import FigureSource

COLUMN = "provenance"


def provenance_cell(figures: YearFigures, sources: Mapping[str, FigureSource]) -> str:
    values = defaultdict(list)
    for column, source in sources.items():
        values[source].append(f"{column}={float(figures[column]):.15g}")
    return " || ".join(
        f"{s.file.replace('|', '_')} | {s.dataset or ''} | {s.stated or ''} | {' '.join(own)}"
        for s, own in values.items()
    )


def sources_in_cell(cell: str, figures: YearFigures, table: str) -> dict[str, FigureSource]:
    """It gives those of the figures that are still as they were imported."""
    sources = {}
    for part in cell.removeprefix("'").split(" || "):
        with suppress(ValueError):  # the table itself is then the source
            file, dataset, stated, values = (field.strip() for field in part.split("|"))
            day = date.fromisoformat(stated) if stated else None
            for column, _, value in (item.partition("=") for item in values.split()):
                if column in figures and f"{float(figures[column]):.15g}" == value:
                    sources[column] = FigureSource(file, dataset or None, day, table)
    return sources
