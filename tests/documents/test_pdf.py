"""The use of WeasyPrint, and the validator that judges it."""

import io
import re
from contextlib import nullcontext
from datetime import date
from pathlib import Path

import pytest
from pypdf import PdfReader
from pypdf.generic import StreamObject

from railcst.documents import internals, pdf
from railcst.documents.assets import FONT_FILES
from railcst.documents.press import Page
from railcst.resources import TEMPLATES
from tests.support.tools import validated

PAGE = """<html lang="en"><title>Title</title><style>
@font-face { font-family: "Source Sans Pro"; src: url(fonts/SourceSansPro-Regular.ttf); }
html { font-family: "Source Sans Pro"; }
%s</style><h1>Title</h1>%s"""
TABLE = "<table><tr><td>1<td>1<td>1<tr><td>1 1<td colspan=2>1</table>"


@pytest.fixture(autouse=True)
def _as_in_a_worker(monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "0")


def printed(html, folder=TEMPLATES):
    return pdf.to_pdf(Page("a.pdf", html, {"a.csv": b"1,2"}, date(2026, 3, 31)), [folder])


def without_shortcuts(html, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(internals, "shortcuts", lambda _: nullcontext(internals.FontConfiguration()))
        return printed(html)


def test_the_shortcuts_change_no_byte_of_the_documents(cli, workspace, monkeypatch):
    workspace.set("documents", templates=None)
    assert cli("build", "--html", "--language", "en", "--state", "SE").status == 0
    for name in ("notices/SE.en.html", "requests/SE.en.html", "report.en.html"):
        html = Path("output/2026", name).read_text().replace("../fonts/", "fonts/")
        assert internals.is_usual(html), "a bundled template forgoes the shortcuts"
        assert printed(html) == without_shortcuts(html, monkeypatch), name


@pytest.mark.parametrize(
    ("style", "body"),
    [
        ("", "<ol><li>One<li>Two</ol>"),
        ("p { margin-inline-start: 9mm; text-decoration: underline }", "<p>One<p>One"),
        ("p { text-align: justify; width: 30mm }", "<p>a b c d e f g h i j k l m n o p q r s" * 2),
        ("p::first-line { font-size: 9mm } p { width: 9mm }", "<p>One One One" * 2),
        ("td { padding: 5%; height: 9mm; border: solid }", TABLE),
        ("table { border-collapse: collapse } td + td { border: 2mm solid }", TABLE),
        ("div { display: flex } p { flex: 1; direction: rtl }", "<div><p>One<p>One</div>"),
        ("p { display: list-item }", "<p>One"),
        ("span { float: footnote }", "<p>One<span>Two</span>"),
        (
            "@counter-style own { system: cyclic; symbols: x } li { list-style: own }",
            "<ul><li>One</ul>",
        ),
    ],
)
def test_nor_of_what_users_may_add(style, body, monkeypatch):
    html = PAGE % (style, body)
    assert printed(html) == printed(html) == without_shortcuts(html, monkeypatch)


def test_a_font_of_the_user_counts_as_loaded_by_every_page(tmp_path):
    (tmp_path / "own.ttf").write_bytes(FONT_FILES["fonts/SourceSansPro-Semibold.ttf"].read_bytes())
    face = '@font-face { font-family: "Source Sans Pro"; font-weight: 700; src: url(own.ttf) }'
    before = printed(PAGE % ("", ""))
    assert [list(printed(PAGE % (face, ""), tmp_path).loaded) for _ in "12"] == [["own.ttf"]] * 2
    assert printed(PAGE % ("", "")) == before


def test_serialising_once_changes_only_the_compression(monkeypatch):
    def objects():
        reader = PdfReader(io.BytesIO(printed(PAGE % ("", "<p>Text")).content), strict=True)
        assert reader.attachments["a.csv"] == [b"1,2"]
        # The last two hold the others, and the positions of all.
        for part in map(reader.get_object, range(1, reader.trailer["/Size"] - 2)):
            described = re.sub(r", \d+\)", ")", repr(part))  # a reference names its reader
            yield described, part.get_data() if isinstance(part, StreamObject) else None

    ours = list(objects())
    monkeypatch.setattr(pdf, "_serialise", lambda _: None)
    assert ours == list(objects())
    assert len(ours) > 20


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
