"""What a table of accidents must be, beyond readable, to stand as one state's answer."""

from railcst.errors import Where
from railcst.inputs.accidents.reading import LAYOUT, read_accidents
from railcst.inputs.cells.opening import open_sheets
from railcst.inputs.figures.merging import NOT_STATES
from railcst.inputs.files import InputFile
from railcst.inputs.log import Log
from railcst.inputs.records.record import read_records
from railcst.inputs.reference import read_reference
from railcst.method.figures import VICTIM_COLUMNS, Accident
from railcst.method.limits import set_in_force
from railcst.states import named, recognise_state
from railcst.workflow.assess.loading import Inputs


def read_form(form: InputFile, state: str, inputs: Inputs, log: Log) -> list[Accident]:
    """`inputs` are a revision's. Faults in the cells are left to the assessment, which is next."""
    reading, dialect = Log(), inputs.dialect
    sheets = open_sheets(form, dialect, reading)
    records = read_records(sheets, LAYOUT, dialect, reading)
    rows = [row for row in records if recognise_state(row.text("state")) not in NOT_STATES]
    by_state = {recognise_state(row.text("state")): row for row in reversed(rows)}
    for other, row in by_state.items():
        if other and other != state:
            refuse_other_state(other, state, row.place("state"), log)
    answered = [row for row in rows if row.figures(VICTIM_COLUMNS)]
    if not answered and not reading.problems:
        log.note(form.name, "no row is filled in, so it answers nothing.")
    if any(not row.text("category") for row in answered):
        log.note(
            form.name,
            "it has rows without a category. The worst of them stands for the whole window, in "
            "later assessments too, which then ask no more. The reply form avoids that.",
        )
    assert inputs.reference is not None
    assert inputs.year
    references = read_reference(open_sheets(inputs.reference, dialect, reading), dialect, reading)
    nrv_years = references[set_in_force(inputs.year)].years
    return [row.accident for row in read_accidents(sheets, nrv_years, dialect, reading)]


def refuse_other_state(other: str, state: str, at: Where, log: Log) -> None:
    log.problem(
        at,
        f"this row is for {named([other])}, and {named([state])} cannot answer for it.",
        "Check --state, or receive a copy without such rows.",
    )
