"""A state's own figures, and its other letters."""

import csv
import json
import re
import shutil
from datetime import date
from pathlib import Path

import pytest

from railcst.errors import unheard
from railcst.inputs.files import InputFile
from railcst.method.figures import Cell
from railcst.results.follow_up import ReplyKind
from railcst.settings import load_settings
from railcst.workflow.replies.arrivals import Arrival
from railcst.workflow.replies.receiving import ReplyFiling
from tests.support.replies import HEADER, owed, receiving, status_of
from tests.support.workspace import ISSUE

pytestmark = pytest.mark.xdist_group("replies")
RECEIVE = receiving("DE", "figures", "DE.csv")


@pytest.fixture
def mistyped(office):
    """Nothing is issued, and Germany's train-km of 2024 are ten times too many: it would pass."""
    shutil.rmtree(office.archive)
    (row,) = (row for row in office.rows if (row["state"], row["year"]) == ("DE", "2024"))
    true = int(float(row["train_km"]))
    office.revise("DE", 2024, train_km=true * 10)
    return true


def send_back(train_km):
    Path("DE.csv").write_text(f"state,year,train_km\nDE,2024,{train_km}\n")


def others(cli):
    findings = json.loads(cli("assess", "--format", "json", "--state", "DE").out)["findings"]
    (finding,) = (each for each in findings if each["category"] == "others")
    return finding


def checked():
    rows = csv.DictReader(Path("checked.csv").read_text("utf-8-sig").splitlines())
    return [(row["figure"], int(row["value"]), row["reason"]) for row in rows]


def test_a_states_word_changes_nothing_until_it_is_accepted(cli, mistyped):
    send_back(mistyped)
    run = cli(*RECEIVE)
    assert re.search(rf"2024 +train_km +{mistyped}0 +{mistyped}\n", run.out), run.err
    assert "DE others: acceptable (not yet final) → probable deterioration (final)" in run.out
    finding = others(cli)
    assert (finding["result"], Path("checked.csv").exists()) == ("acceptable", False)
    (lost,) = (each for each in finding["depends_on"] if each["kind"] == "other_source")
    assert (lost["source"], lost["result"]) == ("001-DE-figures-DE.csv", "probable_deterioration")

    assert "filed already" in cli(*RECEIVE, "--accept").out
    reason = f"Germany, reply of {date.today()} (001-DE-figures-DE.csv)"
    assert checked() == [("train_km", mistyped, reason)]
    assert (others(cli)["result"], others(cli)["final"]) == ("probable_deterioration", True)
    assert "nothing to accept" in cli(*RECEIVE, "--accept").out
    (year,) = status_of(cli)["years"]
    assert [(r["what"], r["revision"]) for r in year["replies"]] == [("figures", 0)]
    assert (year["error"], year["warnings"], len(checked())) == (None, [], 1)


def test_a_doubtful_figure_that_comes_back_unchanged_makes_a_correction_due(cli, mistyped):
    assert cli(*ISSUE, "--jobs", "1", "--state", "DE").status == 0
    send_back(mistyped * 10)
    assert "Doubtful, and sent back unchanged: train_km 2024." in cli(*RECEIVE).out
    assert status_of(cli)["years"][0]["correction_due"] == []
    run = cli(*RECEIVE, "--accept", "--reason", "A new network")
    assert "DE others: still acceptable, now final" in run.out
    assert checked() == [("train_km", mistyped * 10, "A new network")]
    assert status_of(cli)["years"][0]["correction_due"] == ["DE"]


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        ("state,year,accidents\nDE,2024,300\nBG,2024,30", "row 3: this row is for Bulgaria"),
        ("state,year,accidents\nDE,2024,many", "'many'"),
        ("state,year,accidents\nDE,2024,", "--as comments"),
    ],
)
def test_faulty_figures_are_neither_filed_nor_accepted(cli, office, content, complaint):
    Path("DE.csv").write_text(content)
    run = cli(*RECEIVE, "--accept")
    assert (run.status, complaint in run.err, "Nothing was filed" in run.err) == (2, True, True)
    assert [*office.archive.glob("*/replies*"), *Path().glob("checked.csv")] == []


def test_figures_that_contradict_a_form_are_filed_but_not_accepted(cli):
    Path("form.csv").write_text(f"{HEADER}\nBG,2024,employees,Example halt,4,0,,")
    run = cli(*receiving("BG", "accidents", "form.csv"))
    assert re.search(
        "2024 +employees +Example halt +employees_killed 4, employees_injured 0", run.out
    )
    Path("BG.csv").write_text("state,year,employees_killed\nBG,2024,3")
    run = cli(*receiving("BG", "figures", "BG.csv"), "--accept")
    assert (run.status, "has only 3" in run.err, Path("checked.csv").exists()) == (2, True, False)
    run = cli(*receiving("BG", "figures", "BG.csv"))
    assert ("Filed as entry 2" in run.out, "cannot be accepted" in run.out) == (True, True)


def test_an_upload_needs_no_path(cli, mistyped):
    upload = InputFile(Path("Antwort.csv"), b"state,year,train_km\nDE,2024,1000000000")
    filing = ReplyFiling.open(load_settings(None), 2026, unheard)
    receipt = filing.receive(Arrival([upload], "DE", ReplyKind.FIGURES, date.today()))
    assert receipt.filed[0].path.read_bytes() == upload.given
    assert receipt.comparison.differences == [(Cell("DE", 2024, "train_km"), mistyped * 10, 10**9)]


def test_comments_meet_no_duty(cli):
    before = owed(cli)
    run = cli(*receiving("DE", "comments", "report.pdf"))
    assert (run.status, "Note" in run.out, owed(cli)) == (0, False, before)
    assert "--accept is for" in cli(*receiving("DE", "comments", "plan.pdf"), "--accept").err
