"""These pages show the findings, and all that one state's rest on."""

from flask import Blueprint, request

from railcst.desk.context import Page, assessment, assessment_of, office, render
from railcst.documents.content.views import View
from railcst.errors import Fault, InputError, Place
from railcst.method.assessment import years_in_use
from railcst.method.figures import COLUMNS, Cell
from railcst.method.outlook import outlook
from railcst.workflow.assess.trying import finding_changes, typed_figure, with_other_figures
from railcst.workflow.replies.history import case_of

pages = Blueprint("findings", __name__, url_prefix="/findings")


@pages.get("")
def matrix() -> Page:
    if not office().has_figures:
        return render("no_figures", title="Findings")
    return render("findings", assessment=assessment(), view=View(assessment()))


@pages.get("/<state>")
def of_state(state: str) -> Page:
    real, faults, tried = assessment_of(state), list[Fault](), {}
    rows = [each.split(" ", 2) for each in request.args.getlist("tried")]
    if "value" in request.args:
        rows.append([request.args.get(name, "") for name in ("column", "of", "value")])
    for column, year, text in (row for row in rows if len(row) == 3):
        if column in COLUMNS and year in map(str, years_in_use(real.year)):
            try:
                value = typed_figure(column, text, Place(within="value"))
                tried[Cell(state, int(year), column)] = value
            except InputError as error:
                faults += error.faults
    own = with_other_figures(real, state, tried) if tried else real
    return render(
        "state",
        faults,
        state=state,
        assessment=own,
        view=View(own),
        tried=tried,
        changes=finding_changes(real, own),
        outlook=outlook(own.evidence, own.year + 1, [state]),
        steps=case_of(office().years(), state),
    )
