"""The check of the figures goes out before any revision, and its workbook reads back."""

import io
import json
from datetime import date
from email import message_from_bytes, policy
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest

from railcst.documents.languages.catalogues import available_languages
from railcst.documents.workbooks.figures_form import figures_form
from railcst.method.figures import COLUMNS
from tests.support.figures import bundled_rows
from tests.support.letters import drafted
from tests.support.saving import read_named
from tests.support.tools import run_tool

FIGURES = ("send", "--figures")
WORKBOOK = Path("output/2026/figures/SE.xlsx")
RED, YELLOW = "FFF8DFDB", "FFFFFBE0"


def form(state, *languages):
    assessment, edition = drafted(state)
    return figures_form(assessment, state, languages or ["en"], edition)


def bundled(state):
    return {
        int(row["year"]): {column: Fraction(row[column]) for column in COLUMNS if row[column]}
        for row in bundled_rows(state, since=2018)
    }


def opened(content):
    """It gives the colour of each marked cell, and all the text."""
    grid = list(openpyxl.load_workbook(io.BytesIO(content)).active.iter_rows())
    start = next(n for n, row in enumerate(grid) if row[0].value == "state")
    marks = {
        (row[1].value, name.value): cell.fill.fgColor.rgb
        for row in grid[start + 1 : start + 8]
        for name, cell in zip(grid[start], row, strict=True)
        if cell.fill.fill_type
    }
    return marks, "\n".join(c.value for row in grid for c in row if isinstance(c.value, str))


@pytest.mark.parametrize("state", ["CZ", "DK", "IE"])
def test_it_reads_back_without_a_note_in_every_language(state):
    content = form(state, *available_languages(None))
    assert read_named("answer.xlsx", content) == ({state: bundled(state)}, [])


def test_it_reads_back_after_libreoffice_has_saved_it(tmp_path):
    Path("BE.xlsx").write_bytes(form("BE", "nl", "fr", "de"))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    run_tool("soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "to", "BE.xlsx")
    assert read_named("BE.xlsx", Path("to/BE.xlsx").read_bytes()) == ({"BE": bundled("BE")}, [])


def test_gaps_and_doubts_are_marked_by_colour_and_in_words():
    marks, text = opened(form("CZ"))
    assert marks == {
        (2023, "train_km"): RED,
        (2023, "others_injured"): RED,
        **{(year, "level_crossings"): YELLOW for year in range(2018, 2025)},
    }
    assert "2023: Other persons seriously injured; Train-km" in text
    assert "Figures missing\n2018–2024: Number of level crossings" in text


def test_it_names_each_source_and_shows_no_result(cli, workspace):
    workspace.revise("SE", 2024, train_km="")
    Path("late.csv").write_text("state,year,train_km\nSE,2024,164826286.5\n")
    settings = Path("railcst.toml")
    settings.write_text(settings.read_text().replace('"figures.csv"', '"figures.csv", "late.csv"'))
    assert cli(*FIGURES).status == 0
    _, text = opened(WORKBOOK.read_bytes())
    assert "late.csv\n– 2024: Train-km" in text
    assert "– 2018–2023: Train-km" in text
    everything = (text + Path("output/2026/mail/SE.figures.eml").read_text()).lower()
    assert [w for w in ("deterioration", "acceptable", "austria") if w in everything] == []
    figures, _ = read_named("SE.xlsx", WORKBOOK.read_bytes())
    assert figures["SE"][2024]["train_km"] == Fraction("164826286.5")
    assert not workspace.archive.exists()


def test_it_goes_once_to_each_authority_and_is_kept_whole(cli, workspace, inbox):
    workspace.set("documents", figures_by="2099-02-15")
    assert [cli(*FIGURES, "--deliver").status for _ in range(2)] == [0, 0]
    assert inbox.addresses == ["at@example.org", "authority@example.org"]
    (message,) = inbox.to("authority@example.org")
    assert "by the following date: 15\xa0February\xa02099" in message.get_body().get_content()
    (attachment,) = message.iter_attachments()
    assert attachment.get_content() == WORKBOOK.read_bytes()
    event = json.loads(Path("archive/2026/dispatch.jsonl").read_text().splitlines()[-1])
    assert (event["kind"], event["revision"], event["reply_by"]) == ("figures", 0, "2099-02-15")
    assert Path("archive/2026", event["kept"][0]).read_bytes() == inbox.contents[-1]

    workspace.set("documents", figures_by="2020-02-15")
    assert cli(*FIGURES).status == 0  # nobody is to be given that date
    run = cli(*FIGURES, "--deliver", "--again", "--state", "SE")
    assert (run.status, "documents.figures_by: 2020-02-15 has passed" in run.err) == (2, True)


def test_an_authority_that_has_not_answered_is_reminded(cli, workspace, inbox, monkeypatch):
    workspace.set("documents", figures_by="2099-02-15")
    cli(*FIGURES, "--deliver")
    assert cli("receive", WORKBOOK, "--year", 2026, "--state", "SE", "--as", "figures").status == 0
    later = type("later", (date,), {"today": staticmethod(lambda: date(2099, 2, 16))})
    monkeypatch.setattr("railcst.workflow.send.reminders.date", later)
    workspace.set("recipients.AT", languages=["en"])
    assert cli("send", "--reminders").status == 0
    (file,) = Path("output/2026/mail").glob("*.eml")
    text = message_from_bytes(file.read_bytes(), policy=policy.default).get_content()
    assert file.name == "AT.authority_reminder.eml"
    assert ("(reference CST/2026/AT/F)" in text, "- Spreadsheet with" in text) == (True, True)
