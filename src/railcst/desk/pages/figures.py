"""These pages take in the files of figures, show each state's, and correct or confirm one."""

from functools import partial
from pathlib import Path

from flask import Blueprint, abort, request, send_file

from railcst.desk.context import (
    Page,
    asked_year,
    assessment_of,
    at_field,
    done,
    office,
    render,
    required,
    uploads,
)
from railcst.documents.content.views import View
from railcst.errors import Fault, InputError, Note, Place
from railcst.method.assessment import Assessment, years_in_use
from railcst.method.figures import COLUMNS, Cell
from railcst.method.provenance import CheckedFigure
from railcst.resources import EXAMPLE_FIGURES
from railcst.results.changes import FindingChange
from railcst.workflow.assess.checking import add_checked
from railcst.workflow.assess.trying import finding_changes, typed_figure
from railcst.workflow.prepare import own_files

pages = Blueprint("figures", __name__, url_prefix="/figures")


@pages.get("")
def files(faults: list[Fault] | None = None) -> Page:
    own = office()
    figures, accidents = (own_files.in_use(own.config, each) for each in ("data", "accidents"))
    described = {
        name: own.kept(
            name, [own.config, own.folder / name], partial(_described, own.folder / name)
        ).needed()
        for name in figures
    }
    assessed = own.assessed(asked_year()) if figures else None
    whole = assessed.value.assessment if assessed and assessed.value else None
    said = {fault for each in described.values() for fault in (*each.notes, *each.faults)}
    return render(
        "figures",
        faults or (),
        described=described,
        accidents=accidents,
        assessment=whole,
        view=whole and View(whole),
        notes=[n for n in (*assessed.faults, *assessed.notes) if n not in said] if assessed else [],
    )


def _described(path: Path, _: Note) -> own_files.FigureFile:
    return own_files.described(path, office().settings)


@pages.post("/<any(data, accidents):listing>")
def add(listing: own_files.Listing) -> Page:
    before = _current()
    try:
        given = uploads(listing)
        adding = own_files.add_figures if listing == "data" else own_files.add_accidents
        adding(office().config, given)
    except InputError as error:
        return files(at_field(listing, error))
    names = ", ".join(file.name for file in given)
    return done(".files", f"Added: {names}", changes=_changes_since(before))


@pages.post("/<any(data, accidents):listing>/order")
def rearrange(listing: own_files.Listing) -> Page:
    before, name, step = _current(), request.form["name"], request.form.get("step", type=int)
    own_files.rearrange(office().config, listing, name, step)
    title = f"Moved: {name}" if step else f"No longer used, but still in the folder: {name}"
    return done(".files", title, changes=_changes_since(before))


@pages.get("/example.csv")
def example() -> Page:
    return send_file(EXAMPLE_FIGURES, as_attachment=True)


@pages.get("/<state>")
def grid(state: str) -> Page:
    own = assessment_of(state)
    return render("grid", state=state, assessment=own, view=View(own), columns=COLUMNS, Cell=Cell)


@pages.route("/<state>/<int:of>/<column>", methods=["GET", "POST"])
def figure(state: str, of: int, column: str) -> Page:
    own, cell, faults = assessment_of(state), Cell(state, of, column), []
    if column not in COLUMNS or of not in years_in_use(own.year):
        abort(404)
    value = own.evidence.figures[state].get(of, {}).get(column)
    if request.method == "POST":
        try:
            typed = required("value", "Type the figure.")
            checked = typed_figure(column, typed, Place(within="value"))
            reason = required("reason", "Say how the figure was checked. The report prints it.")
            add_checked(office().settings, {cell: CheckedFigure(checked, reason)})
        except InputError as error:
            faults = list(error.faults)
        else:
            title = f"The figure is {'confirmed' if checked == value else 'corrected'}"
            return done(".grid", title, {"state": state}, changes=_changes_since(own))
    return render("figure", faults, cell=cell, value=value, assessment=own)


def _current() -> Assessment | None:
    assessed = office().assessed(asked_year()).value if office().has_figures else None
    return assessed.assessment if assessed else None


def _changes_since(before: Assessment | None) -> list[FindingChange] | None:
    after = _current()
    if not before or not after or before.year != after.year:
        return None
    return finding_changes(before, after)
