"""The use of WeasyPrint, and the validator that judges it."""

from datetime import date
from pathlib import Path

import pytest

from railcst.documents.content.plan import Document
from railcst.documents.pages import document_html
from railcst.documents.pdf import conversion as pdf
from railcst.documents.pdf.assets import FONT_FILES
from railcst.documents.pdf.page import Page
from railcst.resources import TEMPLATES
from tests.support.letters import drafted
from tests.support.tools import run_tool, validated

PAGE = """<html lang="en"><title>Title</title><style>
@font-face { font-family: "Source Sans Pro"; src: url(fonts/SourceSansPro-Regular.ttf); }
html { font-family: "Source Sans Pro"; }
%s</style><h1>Title</h1>%s"""


@pytest.fixture(autouse=True)
def _as_in_a_worker(monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "0")


def printed(html, folder=TEMPLATES):
    return pdf.to_pdf(Page("a.pdf", html, {"a.csv": b"1,2"}, date(2026, 3, 31)), [folder])


def test_a_font_of_the_user_counts_as_loaded_by_every_page(tmp_path):
    (tmp_path / "own.ttf").write_bytes(FONT_FILES["fonts/SourceSansPro-Semibold.ttf"].read_bytes())
    face = '@font-face { font-family: "Source Sans Pro"; font-weight: 700; src: url(own.ttf) }'
    before = printed(PAGE % ("", ""))
    assert [list(printed(PAGE % (face, ""), tmp_path).loaded) for _ in "12"] == [["own.ttf"]] * 2
    assert printed(PAGE % ("", "")) == before


def test_a_word_can_break_at_a_soft_hyphen():
    page = """{% extends "partials/page.html" %}{% set title, reference = "Title", "" %}
    {% block body %}<h1>Title</h1><p style="width: 12mm">Ober\u00adgrenze</p>{% endblock %}"""
    Path("own").mkdir()
    Path("own/report.html").write_text(page)
    html = document_html(
        Document("report", "en"), *drafted("SE", toml='documents.templates = "own"')
    )
    Path("a.pdf").write_bytes(printed(html).content)
    assert "Ober-\ngrenze" in run_tool("pdftotext", "-raw", "a.pdf", "-").stdout.replace("\xad", "")


def test_the_validator_tells_good_files_from_bad():
    Path("good.pdf").write_bytes(printed(PAGE % ("", "<h2>Part</h2>")).content)
    Path("level.pdf").write_bytes(printed(PAGE % ("", "<h3>Part</h3>")).content)
    pdf.HTML(string="<p>Plain").write_pdf("plain.pdf")
    Path("junk.pdf").write_text("junk")
    done = validated(["good.pdf", "level.pdf", "plain.pdf", "junk.pdf"])
    assert (done.returncode, "good.pdf" in done.stdout) == (1, False)
    for line in (
        "level.pdf: 7.4.2-1",  # ISO 14289-1, 7.4.2: no level of heading is skipped
        "plain.pdf: 6.6.2.1-1",  # ISO 19005-3, 6.6.2.1: there is a metadata stream
        "junk.pdf: cannot be read",
        "1 of 4 files conform",
    ):
        assert line in done.stdout


def test_sharing_the_fonts_changes_no_byte(monkeypatch):
    html = PAGE % ("", "<p>Ελληνικά")
    printed(PAGE % ("", "<p>Another page"))
    shared = printed(html)
    monkeypatch.setattr(pdf, "_fonts_for", lambda _: pdf.FontConfiguration())
    assert printed(html) == shared
