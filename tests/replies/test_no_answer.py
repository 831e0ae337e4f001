"""A request that goes unanswered."""

from datetime import date

import pytest

from tests.support.replies import BULGARIA, move_to, owed, receiving, status_of, write_form
from tests.support.workspace import ISSUE

pytestmark = pytest.mark.xdist_group("replies")
SILENCE = ("receive", "--no-answer", "--year", "2026", "--state", "BG")
DAY_AFTER = date(2099, 7, 1)


def bulgaria(cli):
    rows = status_of(cli)["years"][0]["follow_up"]
    return {row["what"]: row["standing"] for row in rows if row["state"] == "BG"}


@pytest.mark.parametrize(
    ("today", "options", "complaint"),
    [
        (date(2099, 6, 30), (), "can be answered until 2099-06-30"),
        (date(2099, 6, 30), ("--date", DAY_AFTER), "is in the future"),
        (DAY_AFTER, ("--state", "FR"), "no open request"),
        (DAY_AFTER, ("--year", "2025"), "no revision of 2025"),
        (DAY_AFTER, ("report.pdf",), "--no-answer takes"),
    ],
)
def test_it_is_refused(cli, office, monkeypatch, today, options, complaint):
    move_to(monkeypatch, today)
    run = cli(*SILENCE, *options)
    assert (run.status, complaint in run.err) == (2, True), run.err
    assert not list(office.archive.glob("*/replies.jsonl"))


def test_silence_makes_the_finding_final_and_a_late_answer_still_counts(cli, office, monkeypatch):
    move_to(monkeypatch, DAY_AFTER)
    run = cli(*SILENCE)
    assert "BG employees: still possible deterioration, now final" in run.out
    assert "not recorded as sent" in run.err
    assert "no open request" in cli(*SILENCE).err
    assert status_of(cli)["years"][0]["correction_due"] == ["BG"]

    office.set("documents", reply_by="2099-12-31")
    assert cli(*ISSUE, "--jobs", "1", "--reason", "No answer came.").status == 0
    assert bulgaria(cli) == {"accidents": "unanswered", "causes": "owed"}
    assert status_of(cli)["years"][0]["correction_due"] == []
    assert cli("verify", "--recalculate").status == 0

    run = cli(*receiving("BG", "accidents", write_form(BULGARIA)))
    assert "BG employees: possible deterioration → acceptable" in run.out
    assert bulgaria(cli)["accidents"] == "received"


def test_it_can_be_withdrawn(cli, monkeypatch):
    move_to(monkeypatch, DAY_AFTER)
    cli(*SILENCE)
    assert (("BG", "accidents") in owed(cli), "unanswered" in cli("assess").err) == (False, True)
    assert "No correction is due" in cli("receive", "--year", "2026", "--withdraw", "1").out
    assert (("BG", "accidents") in owed(cli), "unanswered" in cli("assess").err) == (True, False)
