"""A source of figures, be it the product's own table or a download."""

import re
from collections.abc import Sequence

from railcst.inputs.figures.eurostat.datasets import figures_of_download
from railcst.inputs.figures.eurostat.layouts import read_download
from railcst.inputs.figures.merging import NOT_STATES, Entry, FigureSet
from railcst.inputs.figures.years_across import as_figures_table
from railcst.inputs.log import Log, quoted
from railcst.inputs.records.header_row import Layout, has_header
from railcst.inputs.records.record import Record, read_records
from railcst.inputs.sheets import Dialect, Sheet
from railcst.method.figures import COLUMNS, Cell
from railcst.states import recognise_state

LAYOUT = Layout(required=("state", "year"), numbers=COLUMNS, texts=("flags",))


def read_figures(sheets: Sequence[Sheet], dialect: Dialect, log: Log) -> FigureSet:
    download, others = read_download(sheets)
    found = figures_of_download(download, dialect, log) if download else FigureSet()
    tables = [sheet if has_header(sheet, LAYOUT) else as_figures_table(sheet) for sheet in others]
    if download and not any(has_header(sheet, LAYOUT) for sheet in tables):
        for sheet in tables:
            log.note(sheet.name, "passed over: it has no layout that is known.")
        return found
    for record in read_records(tables, LAYOUT, dialect, log):
        if recognise_state(record.text("state")) in NOT_STATES:
            found.passed_over.add(record.text("state"))
            continue
        state, year = record.state(), record.year()
        figures, flags = record.figures(COLUMNS), _flags(record)
        if state and year:
            found.rows.add((state, year))
            for column, value in figures.items():
                entry = Entry(value, record.place(), flags.get(column, ""))
                found.add(Cell(state, year, column), entry, log)
    return found


def _flags(record: Record) -> dict[str, str]:
    flags = {}
    for item in record.text("flags").split():
        column, _, letters = item.lower().partition(":")
        if column in COLUMNS and re.fullmatch("[a-z]+", letters):
            flags[column] = letters
        else:
            record.refuse("flags", f"{quoted(item)} is not a flag. Write one as train_km:p.")
    return flags
