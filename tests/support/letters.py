"""A letter's text, taken from its page: that is far quicker than making the PDF."""

import html
import re
import tomllib
from datetime import date

from railcst.documents.pages import document_html
from railcst.documents.plan import Document
from railcst.resources import EXAMPLE_FIGURES
from railcst.settings import Settings
from railcst.workflow.assessing import assess_inputs
from railcst.workflow.editions import edition_of
from railcst.workflow.loading import gather


def drafted(*states, toml="", year=2026, notes=None):
    """The assessment of the bundled figures, and its edition."""
    note = ([] if notes is None else notes).append
    settings = Settings.model_validate({"data": [EXAMPLE_FIGURES], **tomllib.loads(toml)})
    assessed = assess_inputs(gather(settings, year, states), note)
    return assessed.assessment, edition_of(assessed, settings, ["en"], note, date(2026, 3, 1))


def text_of(kind, state, assessment, edition, language="en"):
    page = document_html(Document(kind, language, state), assessment, edition)
    body = re.sub(r"</?(strong|span)\b[^>]*>", "", page.partition("<body>")[2])
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())


def letter(state, kind="notice", language="en", **options):
    return text_of(kind, state, *drafted(state, **options), language)
