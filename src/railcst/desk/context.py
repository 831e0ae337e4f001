"""These few things serve every page: the office, the year, the template and the form's fields."""

import secrets
from collections import OrderedDict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path, PureWindowsPath
from typing import Any

from flask import abort, current_app, redirect, request, url_for
from jinja2 import Environment
from werkzeug import Response

from railcst.desk.jobs import Job, Jobs, Task
from railcst.desk.office import Office
from railcst.errors import Fault, InputError, Place
from railcst.inputs.files import InputFile
from railcst.inputs.limits import BYTES, Allowance
from railcst.method.assessment import Assessment

Page = Response | tuple[str, int] | str


@dataclass
class Desk:
    office: Office
    templates: Environment
    jobs: Jobs = field(default_factory=Jobs)
    outcomes: OrderedDict[str, dict[str, Any]] = field(default_factory=OrderedDict)


def desk() -> Desk:
    own: Desk = current_app.extensions["desk"]
    return own


def office() -> Office:
    return desk().office


def asked_year() -> int | None:
    """Without one in the address, the year is the last that the figures allow."""
    year = request.args.get("year", type=int)
    return year if year and 1000 <= year <= 9999 else None


def assessment() -> Assessment:
    return office().assessed(asked_year()).needed().assessment


def assessment_of(state: str) -> Assessment:
    if state not in (whole := assessment()).scope.states:
        abort(404)
    return whole.of_state(state)


def render(template: str, faults: Iterable[Fault] = (), **values: object) -> tuple[str, int]:
    """A fault whose place is the name of a field is shown at that field too."""
    listed = list(faults)
    html = (
        desk()
        .templates.get_template(f"desk/{template}.html")
        .render(
            faults=listed,
            at_field={fault.place: fault for fault in reversed(listed)},
            typed=request.form if request.method == "POST" else request.args,
            outcome=desk().outcomes.get(request.args.get("done", "")),
            running=desk().jobs.running,
            **values,
        )
    )
    return html, 422 if listed else 200


def done(
    endpoint: str, title: str, at: Mapping[str, Any] | None = None, **shown: object
) -> Response:
    """The next page says what was done, and reloading it repeats nothing."""
    outcomes, key = desk().outcomes, secrets.token_urlsafe(6)
    outcomes[key] = {"title": title, **shown}
    while len(outcomes) > 20:
        outcomes.popitem(last=False)
    return redirect(url_for(endpoint, done=key, **at or {}), 303)


def begin(kind: str, title: str, back: str, task: Task, once: str | None = None) -> Response:
    given = {name: value for name, value in request.form.items() if name.startswith("RAILCST_")}
    job = desk().jobs.start(Job(kind, title, request.blueprint or "", back, once), task, given)
    return redirect(url_for("year.work", name=job.id), 303)


def required(name: str, cure: str) -> str:
    if not (value := request.values.get(name, "").strip()):
        raise InputError.of(cure, at=Place(within=name))
    return value


def uploads(name: str, needed: bool = True) -> list[InputFile]:
    """Of a file's name only the last part is kept, and it is never used as a path."""
    files = []
    for upload in filter(lambda each: each.filename, request.files.getlist(name)):
        path = Path(PureWindowsPath((upload.filename or "").replace("\0", "")).name or "file")
        files.append(InputFile(path, upload.read()))
        Allowance(path).check(BYTES, len(files[-1].given))
    if needed and not files:
        raise InputError.of("Choose a file.", at=Place(within=name))
    return files


def at_field(name: str, error: InputError) -> list[Fault]:
    """A fault that is about no other field of the form belongs to this one, with all its words."""
    fields = {Place(within=each) for each in (*request.form, *request.files, name)}
    return [
        fault
        if fault.at in fields
        else Fault(str(replace(fault, cure="")), fault.cure, Place(within=name))
        for fault in error.faults
    ]
