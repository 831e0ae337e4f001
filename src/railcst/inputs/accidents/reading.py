"""The table of single accidents, for point 3.2.3. A filled-in reply form is such a table."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from railcst.errors import nearest
from railcst.inputs.figures.merging import NOT_STATES
from railcst.inputs.log import Log, quoted
from railcst.inputs.records.header_row import Layout
from railcst.inputs.records.numbers import is_unknown
from railcst.inputs.records.record import Record, read_records
from railcst.inputs.sheets import Dialect, Sheet
from railcst.inputs.spelling import header_key
from railcst.method.figures import HARMS, VICTIM_COLUMNS, Accident, Category, victim_column
from railcst.method.limits import NRV_YEARS_OF_SET
from railcst.states import recognise_state

LAYOUT = Layout(required=("state", "year"), numbers=VICTIM_COLUMNS, texts=("name", "category"))
_CATEGORIES = {header_key(category): category for category in Category}
_PERIOD = re.compile(r"'?([0-9]{4}) ?[-‐-―−/] ?([0-9]{4})")


class AccidentRow(NamedTuple):
    accident: Accident
    record: Record


def read_accidents(
    sheets: Sequence[Sheet], nrv_years: range, dialect: Dialect, log: Log
) -> list[AccidentRow]:
    accidents, unanswered = [], []
    for record in _records(sheets, LAYOUT, dialect, log):
        if not record.text("category"):
            accident = _for_its_victims(record, nrv_years)
        elif category := _category(record):
            if not _is_answered(record, category):
                unanswered.append(record)
                continue
            accident = _for_one_category(record, category, nrv_years)
        else:
            continue
        if accident:
            accidents.append(AccidentRow(accident, record))
    if unanswered:
        others = f" (as is the case in {len(unanswered) - 1} more)" if unanswered[1:] else ""
        log.note(unanswered[0].place(), f"no victims are entered{others}, so it is unanswered.")
    return accidents


def read_for_every_category(sheets: Sequence[Sheet], dialect: Dialect, log: Log) -> list[Accident]:
    """This serves only the tables whose `rules` say that their rows count for all."""
    rows = map(_row, _records(sheets, replace(LAYOUT, texts=("name",)), dialect, log))
    return [replace(row, speaks_for=frozenset(Category)) for row in rows if row]


def _records(
    sheets: Sequence[Sheet], layout: Layout, dialect: Dialect, log: Log
) -> Iterator[Record]:
    for record in read_records(sheets, layout, dialect, log):
        if recognise_state(record.text("state")) in NOT_STATES:
            log.note(record.place(), f"passed over, as {record.text('state')!r} is not a state.")
        else:
            yield record


def _row(record: Record) -> Accident | None:
    state, year, counts = record.state(), record.year(), record.figures(VICTIM_COLUMNS)
    return Accident(state, year, record.prose("name", state), counts) if state and year else None


def _for_its_victims(record: Record, nrv_years: range) -> Accident | None:
    if _PERIOD.fullmatch(record.text("year")):
        record.refuse(
            "year", "a period needs a category.", "Name one, or give the accident's year."
        )
        return None
    for column in VICTIM_COLUMNS:
        if record.cell(column) != "" and is_unknown(record.cell(column)):
            record.log.note(
                record.place(column), "counts as no victims.", "If there were any, say so."
            )
    accident = _row(record)
    if accident is None or any(accident.victims.values()):
        return accident
    if accident.year not in nrv_years:
        record.log.note(
            record.place(),
            "passed over: a row with no victims and no category counts only in the years of the "
            f"NRV, {span(nrv_years)}.",
        )
        return None
    in_table = frozenset(c for c in Category if record.columns.keys() & _columns(c))
    return replace(accident, speaks_for=in_table)


def _category(record: Record) -> Category | None:
    key = header_key(record.text("category"))
    if key not in _CATEGORIES:
        close = _CATEGORIES.get(nearest(key, _CATEGORIES, cutoff=0.6) or "")
        cure = f"Did you mean {close}?" if close else f"Write one of {', '.join(Category)}."
        record.refuse(
            "category",
            f"{quoted(record.text('category'))} is not a risk category.",
            f"{cure} If the column holds something else, rename it to note.",
        )
    return _CATEGORIES.get(key)


def _is_answered(record: Record, category: Category) -> bool:
    own = _columns(category)
    if any(record.figures([column for column in VICTIM_COLUMNS if column not in own]).values()):
        record.log.note(record.place(), f"only {' and '.join(own)} count in a row for {category}.")
    return not all(is_unknown(record.cell(column)) for column in own)


def _for_one_category(record: Record, category: Category, nrv_years: range) -> Accident | None:
    state, counts = record.state(), record.figures(_columns(category))
    for column in _columns(category):
        if is_unknown(record.cell(column)):
            record.log.note(record.place(column), "counts as none.", "If there were any, say so.")
    years = _years(record, nrv_years)
    if not (state and years and counts):
        return None
    last_year = years[-1] if years[1:] else None
    return Accident(state, years[0], record.prose("name", state), counts, category, last_year)


def _years(record: Record, nrv_years: range) -> range | None:
    if not (period := _PERIOD.fullmatch(record.text("year"))):
        year = record.year()
        return range(year, year + 1) if year else None
    years = range(int(period[1]), int(period[2]) + 1)
    if years == nrv_years:
        return years
    if years in NRV_YEARS_OF_SET.values():  # step 3 may reach back to the set before
        record.log.note(
            record.place("year"),
            f"this is no answer for the period of the NRVs in force, {span(nrv_years)}.",
        )
        return years
    record.refuse(
        "year",
        f"the only period that a row can cover is the NRV's, {span(nrv_years)}.",
        "Give each other year a row of its own.",
    )
    return None


def _columns(category: Category) -> list[str]:
    return [victim_column(category, harm) for harm in HARMS]


def span(years: range) -> str:
    return f"{years[0]}-{years[-1]}" if years[1:] else str(years[0])
