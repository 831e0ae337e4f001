"""Tells the layouts of a download apart."""

import re

from railcst.errors import InputError
from railcst.inputs.figures.eurostat.browser import browser_table, unsupported_layout
from railcst.inputs.figures.eurostat.columnar import columnar_table, names_in, period_in
from railcst.inputs.figures.eurostat.stacked import stacked_table
from railcst.inputs.figures.eurostat.table import Table, is_period
from railcst.inputs.figures.eurostat.vocabulary import DIMENSIONS, dimension_of
from railcst.inputs.sheets import Sheet, as_text
from railcst.inputs.spelling import header_key

SUMMARY_SHEET = "Summary"  # of a data browser workbook
FRONT_SHEETS = (SUMMARY_SHEET, "Structure", "Flags")
_TELLING = DIMENSIONS.keys() - {"geo", "time", "value", "flag", "updated", ""}
_BULK = re.compile(r"\\time(_period)?$", re.IGNORECASE)
_SERIES = re.compile(r"(?i:eurostat)/\w+/|\b[AQM](\.[A-Z0-9_-]+){2}| – .* – ")


def refuse_series_across(sheet: Sheet) -> None:
    """DBnomics heads each column with a series' name, which does not name its dimensions."""
    for row in sheet.rows[:50]:
        first, *rest = [as_text(cell) for cell in row.cells if cell != ""] or [""]
        if dimension_of(first) == "time" and rest and all(map(_SERIES.search, rest)):
            raise InputError.of(
                "this has one series a column, as DBnomics gives it, and that layout is not read.",
                "Download the dataset from Eurostat as SDMX-CSV.",
                at=sheet.place(row.number),
            )


def eurostat_table(sheet: Sheet) -> Table | None:
    for index, row in enumerate(sheet.rows[:50]):
        first, *rest = cells = [as_text(cell) for cell in row.cells if cell != ""] or [""]
        names = {dimension_of(name) for cell in cells for name in names_in(cell)}
        if any(map(_BULK.search, cells)) or {"geo", "time", "value"} <= names:
            return columnar_table(sheet, index)
        if first == "TIME" and any(map(is_period, rest)):
            return browser_table(sheet, index)
        if not sheet.origin.rules.knows_every_layout:
            continue
        years_across = "time" not in names and any(map(period_in, cells))
        has_values = years_across or {"time", "value"} <= names
        # Where the states' column is missing, the reader says so.
        telling = names & _TELLING if "geo" in names else "unit" in names and "state" not in names
        if (has_values and telling) or "obsvalue" in map(header_key, cells):
            return columnar_table(sheet, index)
        if first.startswith("GEO ("):
            raise unsupported_layout(sheet)
        if dimension_of(first) in DIMENSIONS and (table := stacked_table(sheet, index)):
            return table
    return None
