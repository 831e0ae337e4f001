"""These pages file a reply, say what it changes, and list what is still owed."""

from collections.abc import Callable
from datetime import date
from io import BytesIO
from pathlib import Path

from flask import Blueprint, abort, request, send_file

from railcst.archive.reply_entries import NoAnswer, Reply
from railcst.desk.context import Page, asked_year, at_field, done, office, render, required, uploads
from railcst.errors import Fault, InputError, Place
from railcst.inputs.files import InputFile
from railcst.results.follow_up import ReplyKind
from railcst.states import known_states, require_state
from railcst.workflow.replies.arrivals import Arrival
from railcst.workflow.replies.receiving import Receipt, ReplyFiling

pages = Blueprint("replies", __name__, url_prefix="/replies")


@pages.route("", methods=["GET", "POST"])
def overview() -> Page:
    faults, year, today = list[Fault](), office().progress(asked_year()).year, date.today()
    if request.method == "POST":
        try:
            arrival, of = _arrival(), request.form.get("of", year, type=int)
            return _filed(of, "The reply is filed", lambda filing: filing.receive(arrival))
        except InputError as error:
            faults = at_field("files", error)
    years = office().years()
    return render(
        "replies",
        faults,
        years=years,
        year=year,
        choices=sorted({year, *(status.year for status in years)}),
        states=[code for code, state in known_states().items() if state.railway],
        overdue={s.year for s in years if any(matter.overdue(today) for matter in s.matters)},
        today=today,
    )


def _arrival() -> Arrival:
    files = uploads("files")
    state = require_state(required("state", "Choose the state that sent it."), "state")
    if (kind := request.form.get("kind")) not in list(ReplyKind):
        raise InputError.of("Choose what it is.", at=Place(within="kind"))
    day = request.form.get("day", type=date.fromisoformat)
    if not day or day > date.today():
        raise InputError.of("Give the day on which it came.", at=Place(within="day"))
    return Arrival(files, state, ReplyKind(kind), day)


def _filed(year: int, title: str, act: Callable[[ReplyFiling], Receipt]) -> Page:
    notes: list[Fault] = []
    receipt = act(ReplyFiling.open(office().settings, year, notes.append))
    return done(".overview", title, receipt=receipt, year=year, notes=list(dict.fromkeys(notes)))


def _entry(year: int, number: int) -> Reply | NoAnswer:
    entries = office().archive().replies(year).entries
    return next((entry for entry in entries if entry.entry == number), None) or abort(404)


def _received(year: int, number: int) -> tuple[Reply, InputFile]:
    if not isinstance(reply := _entry(year, number), Reply):
        abort(404)
    return reply, InputFile(Path(reply.name), office().archive().reply_file(year, reply).given)


@pages.get("/<int:of>/<int:number>/file")
def download(of: int, number: int) -> Page:
    """Whatever a state has sent, the browser is never asked to show it."""
    reply, file = _received(of, number)
    return send_file(BytesIO(file.given), "application/octet-stream", True, reply.name)


@pages.post("/<int:of>/<int:number>/compare")
def compare(of: int, number: int) -> Page:
    (reply, file), accept = _received(of, number), "accept" in request.form
    if reply not in office().archive().replies(of).in_force:
        raise InputError.of(f"Entry {number} has been withdrawn.", "File the reply again.")
    arrival = Arrival([file], reply.state, reply.kind, reply.date, accept=accept)
    title = "The state’s figures are set against yours"
    return _filed(of, title, lambda filing: filing.receive(arrival))


@pages.route("/<int:of>/<int:number>/withdraw", methods=["GET", "POST"])
def withdraw(of: int, number: int) -> Page:
    entry, faults = _entry(of, number), list[Fault]()
    if request.method == "POST":
        try:
            reason = required("reason", "Say why it is withdrawn.")
            return _filed(of, f"Entry {number} is withdrawn", lambda f: f.withdraw(number, reason))
        except InputError as error:
            faults = list(error.faults)
    return render("withdraw", faults, entry=entry)


@pages.post("/<int:of>/no-answer")
def no_answer(of: int) -> Page:
    state = require_state(request.form["state"], "state")
    title = "It is recorded that no answer came. A late one still counts"
    return _filed(of, title, lambda filing: filing.no_answer(state))
