"""A source of figures: the product's own table, Eurostat's downloads or the Agency's tables."""

import re
from collections.abc import Sequence

from railcst.inputs.figures.agency.layout import coded_table
from railcst.inputs.figures.agency.reading import read_coded_tables
from railcst.inputs.figures.eurostat.layouts import (
    FRONT_SHEETS,
    eurostat_table,
    refuse_series_across,
)
from railcst.inputs.figures.eurostat.observations import read_downloads
from railcst.inputs.figures.merging import NOT_STATES, FigureSet, ReadFigure
from railcst.inputs.figures.years_across import as_figures_table
from railcst.inputs.limits import Allowance
from railcst.inputs.log import Log, quoted
from railcst.inputs.records.header_row import Layout, has_header
from railcst.inputs.records.quantities import as_date
from railcst.inputs.records.record import Record, read_records
from railcst.inputs.sheets import Dialect, Sheet
from railcst.method.figures import COLUMNS, Cell
from railcst.method.provenance import FigureSource
from railcst.results import provenance_cells
from railcst.states import recognise_state

LAYOUT = Layout(
    required=("state", "year"), numbers=COLUMNS, texts=("flags", provenance_cells.COLUMN)
)


def read_figures(sheets: Sequence[Sheet], dialect: Dialect, log: Log) -> FigureSet:
    """Each sheet may have any of the layouts."""
    found = FigureSet(Allowance(sheets[0].origin.name, sheets[0].origin.rules))
    downloads, coded, others = [], [], []
    for sheet in sheets:
        if download := eurostat_table(sheet):
            downloads.append(download)
        elif has_header(sheet, LAYOUT):
            others.append(sheet)
        elif sheet.origin.rules.knows_every_layout and (table := coded_table(sheet)):
            coded.append(table)
        else:
            others.append(as_figures_table(sheet, found.allowance))
    has_own = any(has_header(sheet, LAYOUT) for sheet in others)
    if downloads:
        fronts = [s for s in others if s.title in FRONT_SHEETS and not has_header(s, LAYOUT)]
        read_downloads(downloads, fronts, found, dialect, log, alone=not has_own)
        others = [sheet for sheet in others if sheet not in fronts]
    if coded:
        read_coded_tables(coded, found, dialect, log, alone=not (downloads or has_own))
    if not (has_own or downloads or coded):
        for sheet in others:
            refuse_series_across(sheet)
    if has_own or not (downloads or coded):
        for record in read_records(others, LAYOUT, dialect, log):
            _add(record, found)
    else:
        for sheet in others:
            log.note(sheet.name, "passed over: it has no layout that is known.")
    return found


def _add(record: Record, found: FigureSet) -> None:
    if recognise_state(record.text("state")) in NOT_STATES:
        found.passed_over.add(record.text("state"))
        return
    state, year = record.state(), record.year()
    figures, flags = record.figures(COLUMNS), _flags(record)
    if state and year:
        found.rows.add((state, year))
        place, day = record.place(), as_date(record.cell("year"))
        table = FigureSource(record.sheet.origin.short_name)
        stated = record.text(provenance_cells.COLUMN)
        sources = provenance_cells.sources_in_cell(stated, figures, table.file)
        found.annotate(state, year, record.notes)
        for column, value in figures.items():
            entry = ReadFigure(value, place, sources.get(column, table), flags.get(column, ""), day)
            found.add(Cell(state, year, column), entry, record.log)


def _flags(record: Record) -> dict[str, str]:
    flags = {}
    for item in record.text("flags").split():
        column, _, letters = item.lower().partition(":")
        if column in COLUMNS and re.fullmatch("[a-z]+", letters):
            flags[column] = letters
        else:
            record.refuse("flags", f"{quoted(item)} is not a flag.", "Write one as train_km:p.")
    return flags
