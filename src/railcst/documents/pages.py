"""One document from start to end: its context, its HTML and its attachments."""

from railcst.documents.content.edition import Edition
from railcst.documents.content.letters import letter_context
from railcst.documents.content.overview import Overview
from railcst.documents.content.plan import Document, plan
from railcst.documents.content.views import View
from railcst.documents.languages.catalogues import SOURCE_LANGUAGE
from railcst.documents.pdf.assets import logo_url
from railcst.documents.pdf.line_breaks import with_spaces_apart
from railcst.documents.templating import fill
from railcst.method.assessment import Assessment
from railcst.results import attached_evidence
from railcst.results.tables import figures_csv
from railcst.results.trace import results, to_json


def document_html(document: Document, assessment: Assessment, edition: Edition) -> str:
    context: dict[str, object] = {}
    if state := document.state:
        assessment, edition = assessment.of_state(state), edition.of_state(state)
        context = letter_context(document, assessment, edition)
    return with_spaces_apart(_fill(document, document.language, assessment, edition, **context))


def index_html(assessment: Assessment, edition: Edition) -> str:
    language = SOURCE_LANGUAGE if SOURCE_LANGUAGE in edition.languages else edition.languages[0]
    return _fill(None, language, assessment, edition, documents=plan(assessment, edition))


def attachments(document: Document, assessment: Assessment) -> dict[str, bytes]:
    """They hold all that the results rest on, and in a notice nothing of any other state."""
    if document.kind == "request":
        return {}
    evidence, last = assessment.evidence, assessment.window[-1]
    figures = {state: evidence.figures[state] for state in assessment.scope.states}
    if state := document.state:
        assessment = assessment.of_state(state)
        figures = {state: {year: row for year, row in figures[state].items() if year <= last}}
    return {
        "results.json": to_json(results(assessment)).encode(),
        "figures.csv": figures_csv(figures, assessment.flags, evidence.provenance.sources).encode(),
        attached_evidence.FILE_NAME: attached_evidence.evidence_json(assessment).encode(),
    }


def _fill(
    document: Document | None,
    language: str,
    assessment: Assessment,
    edition: Edition,
    **context: object,
) -> str:
    return fill(
        f"{document.kind}.html" if document else "index.html",
        language,
        edition.settings.documents,
        document=document,
        root="../" if edition.html and document and document.state else "",
        assessment=assessment,
        view=View(assessment),
        overview=Overview(assessment),
        edition=edition,
        issuer=edition.settings.issuer.printed(language),
        logo=logo_url(edition.settings.issuer.logo),
        **context,
    )
