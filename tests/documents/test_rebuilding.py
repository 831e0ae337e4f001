"""A rebuild renders only what has changed, and gives the bytes of a first build."""

import json
import shutil
from pathlib import Path

import pytest
from PIL import Image

from railcst import libraries
from railcst.documents import fingerprints, rendering
from railcst.documents.pdf import conversion as pdf
from railcst.documents.pdf import workers
from railcst.documents.pdf.renderer import PdfRenderer
from tests.support.tools import snapshot
from tests.support.workspace import ISSUE, SHORT_REPORT, Workspace

OUT = Path("output/2026")
RECORD = OUT / ".railcst-cache.json"
BUILD = ("build", "--language", "en", "--date", "2026-03-31", "--jobs", "1")
REPORT, AUSTRIA, IRELAND = "report.en.pdf", "notices/AT.de.pdf", "notices/IE.en.pdf"
READING_COPY = "notices/AT.en.pdf"
ALL = {REPORT, AUSTRIA, READING_COPY, IRELAND}
SHORT_NOTICE = """{% extends "partials/page.html" %}
{% set title, reference = "Notice", state %}
{% block body %}<h1>{{ _("State") }}</h1><p>{{ recipient.name }}</p>
{% if logo %}<img alt="Logo" src="{{ logo }}">{% endif %}{% endblock %}"""


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)


def paint(name, colour):
    Image.new("RGB", (6, 2), colour).save(name)


def translate_state(word):
    write("words/de.po", f'msgid "State"\nmsgstr "{word}"\n')


@pytest.fixture
def office(tmp_path, pki):
    """Four short documents, which between them use every kind of file that a user can add."""
    office = Workspace(tmp_path, pki, ("AT", "IE"))
    own = '<img alt="Seal" src="seal.png"><link rel="stylesheet" href="extra.css">'
    write("own/report.html", SHORT_REPORT.replace("</h1>", "</h1>" + own))
    write("own/notice.html", SHORT_NOTICE)
    write("own/extra.css", "@import 'deeper.css';")
    write("own/deeper.css", "h1 { color: red }")
    paint("own/seal.png", "red")
    paint("logo.png", "red")
    translate_state("Land")
    office.set("issuer", logo="logo.png")
    office.set("documents", locales="words")
    office.set("recipients.IE", languages=["en"])
    return office


@pytest.fixture
def rendered(cli, monkeypatch):
    """Runs a command, and gives the names of the PDFs that it rendered."""
    names, original = [], PdfRenderer.print

    def noting(renderer, page, folders):
        names.append(page.name)
        return original(renderer, page, folders)

    def run(*command):
        names.clear()
        done = cli(*command)
        assert done.status == 0, done.err
        kept = f"not rendered again: {len(ALL) - len(names)} of {len(ALL)} PDFs"
        assert (kept in done.err) == (command[0] == "build" and set(names) != ALL)
        return set(names)

    monkeypatch.setattr(PdfRenderer, "print", noting)
    return run


def assert_like_a_first_build(rendered):
    shutil.rmtree("first", ignore_errors=True)
    assert rendered(*BUILD, "--out", "first") == ALL
    assert snapshot(OUT) == snapshot("first/2026")


def test_each_change_renders_what_it_touches_and_gives_the_bytes_of_a_first_build(office, rendered):
    letters = ALL - {REPORT}
    changes = {
        "template": (lambda: write("own/notice.html", SHORT_NOTICE.replace("h1", "h1 ")), letters),
        "style sheet": (lambda: write("own/styles/own.css", "h1 { color: blue }"), ALL),
        "catalogue": (lambda: translate_state("Staat"), {AUSTRIA}),
        "logo": (lambda: paint("logo.png", "blue"), letters),
        "image that a page loads": (lambda: paint("own/seal.png", "blue"), {REPORT}),
        "imported style sheet": (lambda: write("own/deeper.css", "h1 { margin: 0 }"), {REPORT}),
        "setting": (lambda: office.set("recipients.IE", name="Department"), {IRELAND}),
        # It shows on no page, but these carry it in an attachment.
        "figure": (lambda: office.revise("AT", 2024, passenger_km=14e9), ALL - {IRELAND}),
    }
    assert rendered(*BUILD) == ALL
    for name, (change, touched) in changes.items():
        before = snapshot(OUT)
        change()
        assert rendered(*BUILD) == touched, name
        after = snapshot(OUT)
        assert {path for path in ALL if before[Path(path)] != after[Path(path)]} == touched, name
        assert_like_a_first_build(rendered)
    assert rendered(*BUILD, "--date", "2026-04-01") == ALL


def test_with_nothing_changed_a_later_run_fills_no_template(office, rendered, monkeypatch):
    office.start(*BUILD).communicate()  # another process, with another order in its sets
    before = snapshot(OUT)
    monkeypatch.setattr(rendering, "document_html", None)
    assert (rendered(*BUILD), snapshot(OUT)) == (set(), before)


def test_another_version_of_a_library_renders_all(office, rendered, monkeypatch):
    rendered(*BUILD)
    for owner, name, upgraded in (
        (pdf, "system_libraries", lambda: {"pango": "99"}),
        (libraries, "version", lambda library: "99"),
    ):
        monkeypatch.setattr(owner, name, upgraded)
        assert rendered(*BUILD) == ALL, (owner, name)
    assert_like_a_first_build(rendered)


def test_an_edited_damaged_or_missing_file_is_made_again(office, rendered):
    rendered(*BUILD)
    first = snapshot(OUT)
    (OUT / "results.csv").unlink()
    assert (rendered(*BUILD), snapshot(OUT)) == (set(), first)

    annotated = first[Path(REPORT)] + b"% a remark"
    (OUT / REPORT).write_bytes(annotated)
    (OUT / IRELAND).unlink()
    assert rendered(*BUILD) == {REPORT, IRELAND}
    assert snapshot(OUT) == first | {Path("report.en.edited-1.pdf"): annotated}


def test_without_a_record_that_it_knows_a_build_renders_all(office, rendered):
    rendered(*BUILD)
    record = json.loads(RECORD.read_text())
    assert record["format"] == 1
    for content in (json.dumps(record | {"format": 2}), '{"format": 1, "files": 3'):
        RECORD.write_text(content)
        assert rendered(*BUILD) == ALL
    assert json.loads(RECORD.read_text()) == record


def test_a_folder_that_version_1_0_wrote_is_taken_over(office, rendered):
    write(OUT / "notices/XX.en.pdf", "abc")
    abc = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"  # FIPS 180-2, B.1
    inventory = {"format": 1, "files": {"notices/XX.en.pdf": [abc], REPORT: [abc]}}
    write(OUT / REPORT, "abc")
    write(OUT / ".railcst-files.json", json.dumps(inventory))
    assert rendered(*BUILD) == ALL
    assert_like_a_first_build(rendered)


def test_a_template_that_is_saved_during_a_build_and_then_restored(office, rendered, monkeypatch):
    original = rendering.forget_templates
    with monkeypatch.context() as patch:
        edited = SHORT_NOTICE.replace("<p>", "<p>To ")
        patch.setattr(
            rendering, "forget_templates", lambda: (write("own/notice.html", edited), original())
        )
        rendered(*BUILD)
    write("own/notice.html", SHORT_NOTICE)
    assert rendered(*BUILD) == ALL - {REPORT}


def test_a_huge_template_folder_is_not_read_whole_and_changes_still_show(
    office, rendered, monkeypatch
):
    monkeypatch.setattr(fingerprints, "_MOST_FILES", 2)
    assert (rendered(*BUILD), rendered(*BUILD)) == (ALL, set())
    paint("own/seal.png", "blue")
    assert rendered(*BUILD) == {REPORT}


def test_issue_renders_afresh_and_archives_no_record(office, rendered):
    rendered("build", "--language", "en")
    assert rendered(*ISSUE) == ALL - {READING_COPY}
    assert not list(office.archive.rglob(RECORD.name))


def test_workers_that_start_empty_give_the_same_bytes(office, monkeypatch):
    """As on Windows and macOS, where nothing is inherited."""
    commands = [(*BUILD, "--html"), BUILD]
    for out in ("forked", "spawned"):
        for number, command in enumerate(commands):
            office.run(*command, "--out", f"{out}/{number}")
        monkeypatch.setattr(workers, "_START", "spawn")
    assert snapshot("forked") == snapshot("spawned") != {}
