"""The table of single accidents, for point 3.2.3. A filled-in reply form is such a table."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace

from railcst.errors import nearest
from railcst.inputs.figures.merging import NOT_STATES
from railcst.inputs.log import Log, quoted
from railcst.inputs.records.header_row import Layout
from railcst.inputs.records.numbers import is_unknown
from railcst.inputs.records.record import Record, read_records
from railcst.inputs.sheets import Dialect, Sheet
from railcst.inputs.spelling import header_key
from railcst.method.figures import HARMS, VICTIM_COLUMNS, Accident, Category, Figures, victim_column
from railcst.method.indicators import victims
from railcst.method.limits import NRV_YEARS_OF_SET
from railcst.states import recognise_state

LAYOUT = Layout(required=("state", "year"), numbers=VICTIM_COLUMNS, texts=("name", "category"))
_CATEGORIES = {header_key(category): category for category in Category}
_PERIOD = re.compile(r"'?([0-9]{4}) ?[-‐-―−/] ?([0-9]{4})")


def read_accidents(
    sheets: Sequence[Sheet], figures: Figures, nrv_years: range, dialect: Dialect, log: Log
) -> list[Accident]:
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
            _check_against_figures(accident, figures, nrv_years, record)
            accidents.append(accident)
    if unanswered:
        others = f" (as is the case in {len(unanswered) - 1} more)" if unanswered[1:] else ""
        log.note(unanswered[0].place(), f"no victims are entered{others}, so it is unanswered.")
    return accidents


def read_as_in_release_1_0(sheets: Sequence[Sheet], dialect: Dialect, log: Log) -> list[Accident]:
    """Then every row counted for every category. Only for recalculating what was issued then."""
    rows = map(_row, _records(sheets, replace(LAYOUT, texts=("name",)), dialect, log))
    return [replace(row, speaks_for=frozenset(Category)) for row in rows if row]


def merge_accidents(tables: Iterable[tuple[str, Sequence[Accident]]], log: Log) -> list[Accident]:
    """A year has one worst accident. Where named tables differ on it, the first one wins."""
    merged: list[Accident] = []
    first_answers: dict[tuple[object, ...], tuple[int, str, Accident]] = {}
    for index, (name, accidents) in enumerate(tables):
        for accident in accidents:
            question = (accident.state, accident.category, accident.years)
            source, winner, answer = first_answers.setdefault(question, (index, name, accident))
            if source == index or not accident.category:
                merged += [] if accident in merged else [accident]
            elif any(
                answer.count(accident.category, h) != accident.count(accident.category, h)
                for h in HARMS
            ):
                log.note(
                    name,
                    f"its worst accident of {accident.state} {accident.category} in "
                    f"{_span(accident.years)} differs from that in {winner}, which is used.",
                )
    return merged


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
        record.refuse("year", "a period needs a category. Name one, or give the accident's year.")
        return None
    for column in VICTIM_COLUMNS:
        if record.cell(column) != "" and is_unknown(record.cell(column)):
            record.log.note(
                record.place(column), "counts as no victims. If there were any, say so."
            )
    accident = _row(record)
    if accident is None or any(accident.victims.values()):
        return accident
    if accident.year not in nrv_years:
        record.log.note(
            record.place(),
            "passed over: a row with no victims and no category counts only in the years of the "
            f"NRV, {_span(nrv_years)}.",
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
            f"{quoted(record.text('category'))} is not a risk category. {cure} If the column "
            "holds something else, rename it to note.",
        )
    return _CATEGORIES.get(key)


def _is_answered(record: Record, category: Category) -> bool:
    own = _columns(category)
    if not all(is_unknown(record.cell(column)) for column in own):
        return True
    if record.figures([column for column in VICTIM_COLUMNS if column not in own]):
        record.log.note(record.place(), f"only {' and '.join(own)} count in a row for {category}.")
    return False


def _for_one_category(record: Record, category: Category, nrv_years: range) -> Accident | None:
    state, counts = record.state(), record.figures(_columns(category))
    for column in _columns(category):
        if is_unknown(record.cell(column)):
            record.log.note(record.place(column), "counts as none. If there were any, say so.")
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
    if years == nrv_years or years in NRV_YEARS_OF_SET.values():
        return years
    record.refuse(
        "year",
        f"the only period that a row can cover is the NRV's, {_span(nrv_years)}. Give each other "
        "year a row of its own.",
    )
    return None


def _check_against_figures(
    accident: Accident, figures: Figures, nrv_years: range, record: Record
) -> None:
    by_year = figures.get(accident.state, {})
    categories: Collection[Category] = [accident.category] if accident.category else list(Category)
    for harm in HARMS:
        for category in categories:
            own = accident.count(category, harm)
            yearly = [victims(by_year.get(year, {}), category, harm) for year in accident.years]
            if None not in yearly and own > (most := max(filter(None, yearly), default=0)):
                scope = (
                    f"no year of {_span(accident.years)} has more than"
                    if accident.last_year
                    else f"all of {accident.year} has only"
                )
                record.refuse(
                    victim_column(category, harm),
                    f"this accident has {own} victims here, but {scope} {most} in the figures for "
                    f"{accident.state}. Correct one of the two.",
                )
                break  # the total would only repeat it
    if accident.category and not any(accident.victims.values()):
        whole_period = not accident.last_year and accident.year in nrv_years
        for year in nrv_years if whole_period else accident.years:
            if any(victims(by_year.get(year, {}), accident.category, harm) for harm in HARMS):
                record.refuse(
                    victim_column(accident.category, "killed"),
                    f"0 says that there was no such accident, but the figures for {accident.state} "
                    f"have victims among {accident.category} in {year}. Enter the worst accident, "
                    "leave both cells empty, or correct the figures.",
                )
                break


def _columns(category: Category) -> list[str]:
    return [victim_column(category, harm) for harm in HARMS]


def _span(years: range) -> str:
    return f"{years[0]}-{years[-1]}" if years[1:] else str(years[0])
