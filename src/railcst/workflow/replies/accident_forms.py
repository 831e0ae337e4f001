"""What a table of accidents must be, beyond readable, to stand as one state's answer."""

from railcst.inputs.accidents.reading import LAYOUT
from railcst.inputs.cells.opening import open_sheets
from railcst.inputs.figures.merging import NOT_STATES
from railcst.inputs.files import InputFile
from railcst.inputs.log import Log
from railcst.inputs.records.record import read_records
from railcst.inputs.sheets import Dialect
from railcst.method.figures import VICTIM_COLUMNS
from railcst.states import named, recognise_state


def check_form(form: InputFile, state: str, dialect: Dialect, log: Log) -> None:
    # Faults in the cells are left to the assessment, which reads them next.
    reading = Log()
    records = read_records(open_sheets(form, dialect, reading), LAYOUT, dialect, reading)
    rows = [row for row in records if recognise_state(row.text("state")) not in NOT_STATES]
    by_state = {recognise_state(row.text("state")): row for row in reversed(rows)}
    for other, row in by_state.items():
        if other and other != state:
            log.problem(
                row.place("state"),
                f"this row is for {named([other])}, and {named([state])} cannot answer for it.",
                "Check --state, or receive a copy without such rows.",
            )
    answered = [row for row in rows if row.figures(VICTIM_COLUMNS)]
    if not answered and not reading.problems:
        log.note(form.name, "no row is filled in, so it answers nothing.")
    if any(not row.text("category") for row in answered):
        log.note(
            form.name,
            "it has rows without a category. The worst of them stands for the whole window, in "
            "later assessments too, which then ask no more. The reply form avoids that.",
        )
