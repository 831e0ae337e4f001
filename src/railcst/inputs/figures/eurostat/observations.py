"""From the tables of a download to figures."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from railcst.errors import Fault, InputError, Place
from railcst.inputs.figures.eurostat.identity import (
    Identity,
    TitleSheet,
    identify,
    labels_among,
    labels_not_understood,
)
from railcst.inputs.figures.eurostat.layouts import SUMMARY_SHEET
from railcst.inputs.figures.eurostat.selection import Selection, Wanted
from railcst.inputs.figures.eurostat.table import Table, last_update
from railcst.inputs.figures.eurostat.vocabulary import alters_the_figure, flag_letters
from railcst.inputs.figures.merging import NOT_STATES, FigureSet, ReadFigure
from railcst.inputs.formatting import FormattedText, is_struck, refuse_formatted
from railcst.inputs.limits import Allowance
from railcst.inputs.log import Log, listed, quoted
from railcst.inputs.records.numbers import NumberError, NumberReader
from railcst.inputs.records.quantities import as_date, as_year, checked_figure, not_a_year
from railcst.inputs.records.record import state_in
from railcst.inputs.sheets import Dialect, Sheet, row_text
from railcst.method.figures import Cell
from railcst.method.provenance import FigureSource

_PART_OF_YEAR = re.compile(r"\d[-. ]?[QMS]\d|^\d{4}-(0[1-9]|1[0-2])$")


@dataclass
class _Download:
    """The tables of one dataset in one file."""

    name: Place
    identity: Identity
    source: FigureSource
    rows: list[Wanted] = field(default_factory=list)
    strange: dict[str, None] = field(default_factory=dict)
    qualified: dict[str, None] = field(default_factory=dict)
    strange_flags: dict[str, None] = field(default_factory=dict)


def read_downloads(
    tables: Sequence[Table],
    fronts: Sequence[Sheet],
    found: FigureSet,
    dialect: Dialect,
    log: Log,
    alone: bool,
) -> None:
    """`alone` says that the file has no table of the user's own."""
    useless: list[Fault] = []
    for _, own in groupby(tables, lambda table: table.sheet.origin):
        of_file = list(own)
        downloads = _downloads(of_file, _cover(of_file, tables, fronts), log, alone)
        values = (v for d in downloads for row in d.rows for _, v, _ in row.observations())
        numbers = NumberReader(values, dialect.decimal, of_file[0].decimal)
        for download in downloads:
            faults = len(log.problems)
            read = sum(_add(row, download, numbers, found, log) for row in download.rows)
            if read or len(log.problems) > faults:
                _say_what_it_is(download, log)
                found.datasets += {download.identity.dataset.code} - set(found.datasets)
            else:
                useless += _why_useless(download).faults
    if alone and not found.datasets:
        raise InputError(*useless)
    log.tolerate(useless)


def _cover(
    of_file: Sequence[Table], packed: Sequence[Table], fronts: Sequence[Sheet]
) -> TitleSheet:
    """A workbook or zip file of several datasets may be named after any of them."""
    if not _of_one_shape(of_file):
        return TitleSheet((), ())
    origin = of_file[0].sheet.origin
    summary = (s for s in fronts if s.origin == origin and s.title == SUMMARY_SHEET)
    return TitleSheet(
        origin.file_names if _of_one_shape(packed) else origin.file_names[:1],
        [row_text(row) for sheet in summary for row in sheet.rows[:50]],
    )


def _of_one_shape(tables: Sequence[Table]) -> bool:
    return len({frozenset(table.dimensions) - {"freq"} for table in tables}) == 1


def _downloads(
    tables: Sequence[Table], cover: TitleSheet, log: Log, alone: bool
) -> list[_Download]:
    origin, downloads = tables[0].sheet.origin, dict[str, _Download]()
    allowance = Allowance(origin.name, origin.rules)
    for table in tables:
        selection = Selection(table, allowance)
        try:
            identity = _identity(table, selection, cover)
        except InputError as error:
            if alone:
                raise
            # A working file may keep any data beside the figures.
            log.tolerate(replace(f, text=f"passed over: {f.text}") for f in error.faults)
            continue
        code, stated = identity.dataset.code, last_update(selection.seen["updated"], table.titles)
        source = FigureSource(origin.short_name, code, stated)
        download = downloads.setdefault(code, _Download(origin.name, identity, source))
        download.rows += selection.wanted
        download.strange |= dict.fromkeys(identity.strange)
        download.qualified |= dict.fromkeys(selection.qualified)
    return list(downloads.values())


def _identity(table: Table, selection: Selection, cover: TitleSheet) -> Identity:
    if not table.sheet.origin.rules.checks_datasets and selection.dataset:
        return Identity(selection.dataset, "its dimensions", [])
    if selection.gap:
        raise InputError.of(
            "the cell is empty, so nothing says what this figure is.",
            "Fill it in, on every row.",
            at=selection.gap,
        )
    if selection.is_empty:
        raise InputError.of("it holds no observations.", "Download it again.", at=table.sheet.name)
    identity = identify(table, selection.seen, cover)
    headers = (column.name for column in table.values)
    if altered := list(filter(alters_the_figure, (*selection.qualified, *headers))):
        raise InputError.of(
            "by the words in brackets, these are not the figures as Eurostat gives them: "
            f"{listed([quoted(text) for text in altered])}.",
            "Download it again, or remove the brackets if they are wrong.",
            at=table.sheet.name,
        )
    return identity


def _add(
    wanted: Wanted, download: _Download, numbers: NumberReader, found: FigureSet, log: Log
) -> int:
    """Returns how many figures the row gave."""
    sheet, number, geo = wanted.table.sheet, wanted.row.number, wanted.text("geo")
    state, place, read = state_in(sheet, geo), sheet.place(number), 0
    if not wanted.meaning.annual:
        return 0
    may_count = state not in NOT_STATES and (state or is_struck(wanted.cell("geo")))
    if may_count and _is_refused(wanted, log):
        return 0
    if state is None or state in NOT_STATES:
        found.passed_over.add(geo)
        return 0
    for column, value, flag in wanted.observations():
        period = column.period or wanted.text("time")
        if _PART_OF_YEAR.search(period):
            continue
        if (year := as_year(period)) is None:
            where = sheet.place(number, wanted.table.headers.get("time", column.name))
            text, cure = not_a_year(period)
            log.problem(where, text, f"{cure} Only annual data can be used.")
            continue
        try:
            if (amount := numbers.read(value)) is None:
                continue
            figure = checked_figure(wanted.meaning.column, amount * wanted.meaning.multiple)
        except NumberError as error:
            log.problem(sheet.place(number, column.name), *error.args)
            continue
        if (letters := flag_letters(flag) if flag else "") is None:
            download.strange_flags[flag] = None
        entry = ReadFigure(figure, place, download.source, letters or "", as_date(period))
        found.add(Cell(state, year, wanted.meaning.column), entry, log)
        read += 1
    return read


def _is_refused(wanted: Wanted, log: Log) -> bool:
    table, (number, cells) = wanted.table, wanted.row
    years = [column.period for column in table.values if isinstance(column.period, FormattedText)]
    if not years and FormattedText not in map(type, cells):
        return False
    used = [wanted.cell(name) for name in ("geo", "time") if name in table.positions]
    used += [*(cells[column.at] for column in table.values), *years]
    return refuse_formatted(table.sheet, number, used, log, map(wanted.cell, table.dimensions))


def _why_useless(download: _Download) -> InputError:
    if labels := labels_among(download.strange):
        return labels_not_understood(download.name, labels)
    dataset = download.identity.dataset
    lack = (
        "it has no yearly figure for any state. Download it again with annual data for single "
        "countries"
    )
    return InputError.of(
        f"nothing usable in {dataset.code}: {lack if download.rows else dataset.lack}.",
        at=download.name,
    )


def _say_what_it_is(download: _Download, log: Log) -> None:
    name, (dataset, grounds, _) = download.name, download.identity
    log.note(name, f"taken for Eurostat's {dataset.code} ({dataset.subject}), by {grounds}.")
    if download.strange:
        shown = listed([quoted(text) for text in download.strange])
        log.note(
            name, f"these codes or labels are not known, and their rows are not read: {shown}."
        )
    if download.qualified:
        shown = listed([quoted(text) for text in download.qualified])
        log.note(name, f"these labels are read as if they had no brackets: {shown}.")
    if download.strange_flags:
        shown = listed([quoted(text) for text in download.strange_flags])
        log.note(name, f"these flags are not understood, and are left out: {shown}.")
    if "train_km" in dataset.columns.values():
        log.note(
            name,
            "Eurostat's train-km often differ by over 5 % from the Agency's indicator R01.",
            "Where you have both, name the one that is to prevail first.",
        )
