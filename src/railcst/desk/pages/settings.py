"""These pages change the settings file, and only what the user has changed in the form."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from flask import Blueprint, abort, request

from railcst.desk.context import Page, at_field, done, office, render, uploads
from railcst.desk.fields import FORMS, OF_A_STATE, OF_THE_COMMISSION, Field
from railcst.errors import Fault, InputError, Place
from railcst.inputs.files import InputFile
from railcst.settings import COMMISSION
from railcst.settings.writing import Key, as_written, change_settings, changed_settings
from railcst.states import known_states, state_name
from railcst.workflow.prepare import seals
from railcst.workflow.prepare.own_files import named_logo
from railcst.workflow.prepare.recipients import HEADINGS, pasted_recipients, section_of

pages = Blueprint("settings", __name__, url_prefix="/settings")
_Values = dict[Key, object]


@pages.get("")
def overview() -> Page:
    settings, unaddressed = office().settings, office().progress(None).unaddressed
    return render(
        "settings",
        settings=settings,
        unaddressed=unaddressed,
        practice=seals.is_for_practice(settings),
    )


@pages.route("/<name>", methods=["GET", "POST"])
def form(name: str) -> Page:
    own = FORMS.get(name) or abort(404)
    return _edit(name, own.title, (own.section,), own.fields, ".overview")


@pages.post("/practice-seal")
def practice_seal() -> Page:
    if not seals.is_for_practice(office().settings):  # else it is a second click
        seals.make_practice_seal(office().config)
    return done(".overview", "The practice seal is ready. All that it seals says “Specimen”")


@pages.route("/recipients", methods=["GET", "POST"])
def recipients() -> Page:
    faults = []
    if request.method == "POST":
        try:
            values = pasted_recipients(office().config, request.form["rows"])
            change_settings(office().config, values)
        except InputError as error:
            faults = at_field("rows", error)
        else:
            count = len({key[1] for key in values})
            return done(".recipients", f"Saved: {count} recipient{'s' * (count != 1)}")
    settings, progress = office().settings, office().progress(None)
    assessed = progress.assessment.scope.states if progress.assessment else ()
    states = {*assessed, *settings.recipients} - {COMMISSION}
    return render("recipients", faults, settings=settings, states=states, headings=HEADINGS)


@pages.route("/recipients/<code>", methods=["GET", "POST"])
def recipient(code: str) -> Page:
    if code != COMMISSION and code not in known_states():
        abort(404)
    fields = OF_THE_COMMISSION if code == COMMISSION else OF_A_STATE
    title = "The Commission" if code == COMMISSION else state_name(code)
    section = section_of(code, as_written(office().config))
    return _edit("recipient", title, section, fields, ".recipients")


def _edit(name: str, title: str, section: Key, fields: Sequence[Field], then: str) -> Page:
    config, faults, values = office().config, list[Fault](), _Values()
    written = as_written(config)
    places = {field.name: field.place(section, written) for field in fields}
    if request.method == "POST":
        for field in fields:
            text, was = (request.form.get(prefix + field.name, "") for prefix in ("", "was."))
            try:
                if text.splitlines() != was.splitlines():
                    own = {places[field.name][0]: field.value(text)}
                    changed_settings(config, own)
                    values |= own
            except InputError as error:
                faults += (replace(f, at=Place(within=field.name)) for f in error.faults)
        if values.get(("signing", "pkcs11_module")):
            values["signing", "pkcs12"] = None
        for upload, naming in _files().items():
            try:
                given = uploads(upload, needed=False)
                values |= naming(given) if given and not faults else {}
            except InputError as error:
                faults += at_field(upload, error)
        if not faults:
            change_settings(config, values)
            return done(then, f"Saved: {title}")
    shown = {name: text for name, (_, text) in places.items()}
    settings = office().settings
    return render(
        "settings_form",
        faults,
        name=name,
        title=title,
        fields=fields,
        shown=shown,
        settings=settings,
    )


def _files() -> dict[str, Callable[[list[InputFile]], _Values]]:
    config = office().config
    return {
        "logo": lambda files: named_logo(config, files[0]),
        "key": lambda files: seals.named_key(config, files[0]),
        "trust": partial(seals.named_certificates, config, "trust"),
        "chain": partial(seals.named_certificates, config, "chain"),
        "timestamp_trust": partial(seals.named_certificates, config, "timestamp_trust"),
    }
