"""A letter's text, taken from its page: that is far quicker than making the PDF."""

import html
import re
import tomllib
from datetime import date

from railcst.documents.content.plan import Document
from railcst.documents.pages import document_html
from railcst.resources import EXAMPLE_FIGURES
from railcst.settings import Settings
from railcst.workflow.assess.assessing import assess_inputs
from railcst.workflow.assess.loading import gather
from railcst.workflow.publish.editions import edition_of


def drafted(*states, toml="", year=2026, notes=None):
    """The assessment of the bundled figures, and its edition."""
    notes = [] if notes is None else notes

    def note(fault):
        notes.append(f"Warning: {fault}" if fault.level == "warning" else str(fault))

    settings = Settings.model_validate({"data": [EXAMPLE_FIGURES], **tomllib.loads(toml)})
    assessed = assess_inputs(gather(settings, year, states), note)
    return assessed.assessment, edition_of(assessed, settings, ["en"], note, date(2026, 3, 1))


def text_of(kind, state, assessment, edition, language="en"):
    page = document_html(Document(kind, language, state), assessment, edition)
    body = re.sub(r"</?(strong|span)\b[^>]*>", "", page.partition("<body>")[2])
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())


def letter(state, kind="notice", language="en", **options):
    return text_of(kind, state, *drafted(state, **options), language)
