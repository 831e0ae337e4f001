"""The application joins the pages, and turns every failure into a page that gives its cure."""

import traceback
from importlib import import_module
from io import BytesIO
from operator import itemgetter
from pathlib import Path
from typing import IO, Any

from flask import Flask, Request, abort, redirect, request, send_file, url_for
from jinja2 import ChoiceLoader, Environment, PackageLoader, PrefixLoader
from werkzeug import Response
from werkzeug.exceptions import HTTPException

from railcst.desk.context import Desk, Page, asked_year, office, render
from railcst.desk.guard import FORM_FIELD, LARGEST_REQUEST, Guard
from railcst.desk.office import Office
from railcst.documents.languages.catalogues import SOURCE_LANGUAGE, load_catalogue
from railcst.documents.languages.formats import Language
from railcst.documents.pdf.assets import FONT_FILES
from railcst.documents.templating import environment_for
from railcst.errors import Fault, faults_of
from railcst.mail.messages import attachment_name
from railcst.results.tables import csv_cell
from railcst.settings import Documents

_PAGES = (
    "year",
    "figures",
    "findings",
    "drafts",
    "issue",
    "send",
    "replies",
    "archive",
    "settings",
)
_BEFORE_THE_SETUP = ("year.overview", "year.set_up", "static", "font")
_REFUSALS = {
    404: Fault("There is no such page.", "Go on from the first page."),
    405: Fault("This page cannot be opened by itself.", "Go on from the first page."),
    413: Fault(
        f"Together these files have more than {LARGEST_REQUEST // 10**6} MB.",
        "Add fewer at a time.",
    ),
}
_UNEXPECTED = Fault(
    "railcst met a fault of its own.",
    "The window in which the desk was started has the details, for whoever looks after it.",
)


class _InMemory(Request):
    def _get_file_stream(self, *_: Any, **__: Any) -> IO[bytes]:
        """Werkzeug documents this hook. Its own would put a large upload into a temporary file."""
        return BytesIO()


def create_app(folder: Path, guard: Guard) -> Flask:
    app = Flask(__package__)
    app.request_class = _InMemory
    app.extensions["desk"] = Desk(Office(folder), _templates(guard))
    guard.protect(app)
    for name in _PAGES:
        app.register_blueprint(import_module(f"{__package__}.pages.{name}").pages)
    for rule in ("/fonts/<name>", "/drafts/<int:_year>/fonts/<name>"):
        app.add_url_rule(rule, "font", _font)
    app.before_request(_set_up_first)
    app.url_defaults(_keep_the_year)
    app.register_error_handler(Exception, _failure)
    return app


def _templates(guard: Guard) -> Environment:
    """The documents' own words, formats and charts serve the desk too."""
    documents = environment_for(SOURCE_LANGUAGE, Documents(), True)
    assert documents.loader
    own = PrefixLoader({"desk": PackageLoader("railcst.desk")})
    templates = documents.overlay(loader=ChoiceLoader([own, documents.loader]))
    templates.globals = documents.globals | {
        "url_for": url_for,
        "request": request,
        "form_token": (FORM_FIELD, guard.form_token),
    }
    words = Language(load_catalogue(SOURCE_LANGUAGE, None))
    templates.filters = documents.filters | {
        "as_choices": lambda keys, naming=None: {
            str(key): getattr(words, naming)(key) if naming else key for key in keys
        },
        "attachment_name": attachment_name,
        "by_label": lambda choices: dict(sorted(choices.items(), key=itemgetter(1))),
        "plain": csv_cell,  # a number as it is typed, which can be read in one way only
    }
    templates.tests = documents.tests | {
        "in_folder": lambda name, folder: name.partition("/")[0] == (folder or name)
    }
    return templates


def _font(name: str, _year: int = 0) -> Response:
    return send_file(FONT_FILES.get(f"fonts/{name}") or abort(404), max_age=86400)


def _set_up_first() -> Response | None:
    if office().is_set_up or request.endpoint in _BEFORE_THE_SETUP:
        return None
    return redirect(url_for("year.overview"), 303)


def _keep_the_year(endpoint: str, values: dict[str, Any]) -> None:
    if "." in endpoint and (year := asked_year()):
        values.setdefault("year", year)


def _failure(error: Exception) -> Page:
    if isinstance(error, HTTPException):
        status = error.code or 500
        fault = _REFUSALS.get(status) or Fault(error.description or "")
        # Whoever is refused sees nothing of the office.
        return render("refused" if status == 403 else "fault", [fault])[0], status
    if faults := faults_of(error):
        return render("fault", faults)
    traceback.print_exception(error)
    return render("fault", [_UNEXPECTED])[0], 500
