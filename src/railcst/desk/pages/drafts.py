"""These pages take the author's texts, show any document as a page, and build the PDFs."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from flask import Blueprint, abort, make_response, redirect, request, send_file, url_for

from railcst.desk.context import (
    Page,
    asked_year,
    assessment,
    at_field,
    begin,
    done,
    office,
    render,
    uploads,
)
from railcst.desk.guard import DOCUMENT_POLICY
from railcst.desk.office import Worked
from railcst.desk.pages.issue import Choices
from railcst.documents.content.edition import Edition
from railcst.documents.content.plan import plan
from railcst.documents.languages.catalogues import available_languages
from railcst.documents.pages import document_html
from railcst.documents.pdf.renderer import open_renderer
from railcst.documents.texts.reading import TextFile, list_texts, texts_folder
from railcst.documents.texts.topics import REPORT_TOPICS, Topic
from railcst.errors import Fault, InputError, Note, Place
from railcst.method.figures import Category
from railcst.settings import load_settings
from railcst.storage.output_folder import own_files
from railcst.workflow.assess.assessing import assess_inputs
from railcst.workflow.assess.loading import gather
from railcst.workflow.feedback import Feedback
from railcst.workflow.prepare.own_texts import save_text, set_aside
from railcst.workflow.publish.building import build_pdfs, draft_edition
from railcst.workflow.publish.reasons import reason_given

pages = Blueprint("drafts", __name__, url_prefix="/drafts")


@pages.get("")
def overview() -> Page:
    if not office().has_figures:
        return render("no_figures", title="Drafts")
    own, edition = assessment(), _edition(asked_year(), Choices())
    return render(
        "drafts",
        assessment=own,
        texts=_texts(own.year),
        notes=[*edition.faults, *edition.notes],
        documents=plan(own, edition.value) if edition.value else [],
        built=_built(office().output / str(own.year)),
    )


def _edition(year: int | None, choices: Choices) -> Worked[Edition]:
    def work(note: Note) -> Edition:
        assessed, settings = office().assessed(year).needed(), office().settings
        edition = draft_edition(assessed, settings, (), None, choices.why, note)
        return replace(edition, html=True, english_copies=True)

    return office().from_everything(("edition", year, choices), work)


def _texts(year: int) -> list[TextFile]:
    settings = office().settings
    listing = partial(list_texts, texts_folder(settings) / str(year), settings)
    return office().from_everything(("texts", year), lambda _: listing()).needed()


@pages.get("/<int:of>/<path:name>")
def read(of: int, name: str) -> Page:
    """The addresses are those of a folder of drafts, so that the documents' own links work."""
    if name == "index.html":
        return redirect(url_for(".overview", year=of))
    if not name.endswith(".html"):
        known = own_files(office().output / str(of)).get(name)
        return send_file(known.absolute() if known else abort(404), as_attachment=True)
    year, choices = None if of == office().progress(None).year else of, Choices.asked()
    own, edition = office().assessed(year).needed().assessment, _edition(year, choices).needed()
    document = next((d for d in plan(own, edition) if d.html_path == name), None) or abort(404)
    page = office().from_everything(
        (of, name, choices), lambda _: document_html(document, own, edition)
    )
    response = make_response(page.needed())
    response.headers["Content-Security-Policy"] = DOCUMENT_POLICY
    return response


@pages.route("/text", methods=["GET", "POST"])
def text() -> Page:
    own, settings, faults = assessment(), office().settings, list[Fault]()
    languages = available_languages(settings.documents.locales)
    subject, language = request.values.get("subject"), request.values.get("language")
    category = next((c for c in Category if c == request.values.get("category")), None)
    if request.method == "POST":
        if subject not in (*REPORT_TOPICS, *own.scope.states) or language not in languages:
            abort(400)
        assert subject and language
        topic, field = Topic(subject, None if subject in REPORT_TOPICS else category), "file"
        try:
            files, words = uploads("file", needed=False), request.form.get("words", "").strip()
            if not files and not words:
                raise InputError.of("Choose a Word file, or type the text.", at=Place(within=field))
            field = "file" if files else "words"
            kind = "md" if not files or files[0].path.suffix.lower() in (".md", ".txt") else "docx"
            content = files[0].given if files else words.encode()
            notes = save_text(settings, own.year, topic, language, kind, content)
        except InputError as error:
            faults = at_field(field, error)
        else:
            return done(".overview", "The text is saved", notes=notes)
    same = (t for t in _texts(own.year) if (t.topic, t.language) == ((subject, category), language))
    typed = next((t.path for t in same if t.path.suffix == ".md"), None)
    earlier = typed.read_text("utf-8-sig", "replace") if typed else ""
    return render("text", faults, assessment=own, languages=languages, earlier=earlier)


@pages.post("/text/remove")
def remove_text() -> Page:
    named = [t.path for t in _texts(assessment().year) if t.path.name == request.form["name"]]
    kept = ", ".join(set_aside(path).name for path in named)
    return done(
        ".overview",
        f"The text is no longer used. It is kept as {kept}" if kept else "It was removed already",
    )


@pages.post("/build")
def build() -> Page:
    task = partial(_build, office().config, office().output, assessment().year)
    return begin("build", "Building the drafts", url_for(".overview"), task)


def _build(config: Path, out: Path, year: int, feedback: Feedback) -> dict[str, Any]:
    with open_renderer(None) as renderer:
        settings = load_settings(config)
        assessed = assess_inputs(gather(settings, year, ()), feedback.note, settings)
        edition = draft_edition(assessed, settings, (), None, reason_given(None), feedback.note)
        build_pdfs(assessed.assessment, edition, out / str(year), renderer, feedback)
    return {"folder": out / str(year), "built": _built(out / str(year))}


def _built(folder: Path) -> list[str]:
    return [name for name in own_files(folder) if name.endswith((".pdf", ".xlsx"))]
