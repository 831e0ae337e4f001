"""The table of single accidents, for point 3.2.3."""

from collections.abc import Sequence

from railcst.inputs.columns import Layout
from railcst.inputs.figure_set import NOT_STATES
from railcst.inputs.log import Log
from railcst.inputs.numbers import is_unknown
from railcst.inputs.sheets import Dialect, Sheet
from railcst.inputs.tables import Record, read_records
from railcst.method.figures import HARMS, VICTIM_COLUMNS, Accident, Category, Figures, victim_column
from railcst.method.indicators import victims
from railcst.states import recognise_state

LAYOUT = Layout(required=("state", "year"), numbers=VICTIM_COLUMNS, texts=("name",))


def read_accidents(
    sheets: Sequence[Sheet], figures: Figures, dialect: Dialect, log: Log
) -> list[Accident]:
    accidents = []
    for record in read_records(sheets, LAYOUT, dialect, log):
        if recognise_state(record.text("state")) in NOT_STATES:
            log.note(record.place(), f"passed over, as {record.text('state')!r} is not a state.")
            continue
        for column in VICTIM_COLUMNS:
            if record.cell(column) != "" and is_unknown(record.cell(column)):
                log.note(record.place(column), "counts as no victims. If there were any, say so.")
        state, year, counts = record.state(), record.year(), record.figures(VICTIM_COLUMNS)
        if state and year:
            accident = Accident(state, year, record.prose("name", state), counts)
            _check_against_year(accident, figures, record)
            accidents.append(accident)
    return accidents


def _check_against_year(accident: Accident, figures: Figures, record: Record) -> None:
    whole_year = figures.get(accident.state, {}).get(accident.year, {})
    for harm in HARMS:
        for category in Category:
            own, most = accident.count(category, harm), victims(whole_year, category, harm)
            if most is not None and own > most:
                record.refuse(
                    victim_column(category, harm),
                    f"this accident has {own} victims here, but all of {accident.year} has only "
                    f"{most} in the figures for {accident.state}. Correct one of the two.",
                )
                break  # the total would only repeat it
