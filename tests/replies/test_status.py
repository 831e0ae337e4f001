"""Who owes what, since when and by when."""

import json
import re
import shutil
from datetime import UTC, date, datetime
from pathlib import Path
from types import SimpleNamespace

import pytest

from railcst.mail.dispatch import Event
from railcst.results.changes import Changes, Correction, TextChange
from railcst.results.follow_up import ReplyKind
from railcst.results.stored import StoredResults
from railcst.workflow.replies.duties import Correspondence
from tests.support.replies import owed, receiving, status_of

pytestmark = pytest.mark.xdist_group("replies")
FORMAT_1 = Path(__file__).parents[1] / "fixtures/format-1"
PROBABLE, POSSIBLE = "probable_deterioration", "possible_deterioration"


def test_what_the_first_revision_asks_for(cli, office):
    office.set("documents", reply_by="2100-01-01")  # next year's
    keys = ("year", "state", "what", "categories", "where_appropriate", "reply_by", "overdue")
    assert [tuple(each[key] for key in keys) for each in status_of(cli)["owed"]] == [
        (2026, "BG", "accidents", ["employees"], False, "2099-06-30", False),
        (2026, "DE", "accidents", ["others"], False, "2099-06-30", False),
        (2026, "DE", "causes", ["others"], False, "2099-06-30", False),
        (2026, "DE", "plan", ["others"], True, "2099-06-30", False),
    ]
    text = cli("status").out
    assert re.search("BG +report on the causes +employees +not due yet", text)
    assert re.search("DE +safety enhancement plan .* owed where appropriate", text)
    assert f"can be verified until {status_of(cli)['verifiable_until']}" in text


@pytest.mark.parametrize(("today", "late"), [(date(2099, 6, 30), 0), (date(2099, 7, 1), 2)])
def test_a_reply_is_overdue_from_the_day_after(cli, monkeypatch, today, late):
    cli(*receiving("DE", "causes", "report.pdf"))
    monkeypatch.setattr("railcst.cli.replies.date", SimpleNamespace(today=lambda: today))
    text = cli("status").out
    assert (text.count("owed, overdue"), "appropriate, past the date" in text) == (late, late > 0)


def test_without_an_archive(cli, office):
    shutil.rmtree(office.archive)
    assert (owed(cli), "Nothing has been issued" in cli("status").out) == ([], True)


def test_a_damaged_year_hides_nothing_of_the_others(cli, office):
    (office.archive / "2025/r1").mkdir(parents=True)
    (office.revision() / "data/results.csv").write_text("changed")
    run = cli("status")
    assert (run.status, "2025/r1" in run.err, len(owed(cli))) == (1, True, 4)
    assert re.search("WARNING: .*2026/r1: invalid: data/results.csv was changed", run.out)
    assert "is invalid" in cli(*receiving("DE", "causes", "report.pdf")).err


def test_a_revision_of_release_1_0_takes_its_deadline_from_the_settings(cli, office):
    shutil.rmtree(office.archive)
    shutil.copytree(FORMAT_1 / "archive", office.archive, ignore=shutil.ignore_patterns("r2"))
    (request,) = status_of(cli)["owed"]
    assert (request["what"], request["sent"]) == ("accidents", True)
    assert request["reply_by"] == "2099-06-30"
    office.set("documents", reply_by="2020-01-01")
    assert status_of(cli)["owed"][0]["reply_by"] is None


def revision(number, concerns="SE", firm=True, non_members=(), **results):
    """Issued on the first of month `number`, with a deadline on that day of the next year."""
    findings = [
        {"state": "SE", "category": category, "result": result, "firm": firm, "steps": {}}
        for category, result in results.items()
    ]
    stored = {"format": 1, "year": 2026, "findings": findings}
    issued, changes = date(2026, number, 1), Changes(texts=(TextChange(concerns, ""),))
    record = SimpleNamespace(
        year=2026,
        revision=number,
        issued=issued,
        reply_by=date(2027, number, 1),
        deadlines=None,
        model_fields_set={"reply_by"},
        corrections=[Correction(number, issued, "", changes)] * (number > 1),
    )
    results = StoredResults(**stored, states={"non_members": non_members})
    return SimpleNamespace(number=number, record=record, results=results)


def sent(number, status="sent"):
    return Event(
        time=datetime(2026, number, 5, 12, tzinfo=UTC),
        revision=number,
        revision_digest="",
        kind="notice",
        addressee="SE",
        addresses=["se@example.org"],
        message_id=str(number),
        attachments=[],
        status=status,
        reply="",
    )


def report(answers):
    day = date(2026, answers, 20)
    return SimpleNamespace(entry=1, state="SE", kind=ReplyKind.CAUSES, revision=answers, date=day)


def standings(revisions, replies=()):
    matters = Correspondence(revisions, (), replies).matters()
    return [(m.what, *m.categories, m.progress) for m in matters]


def test_a_correction_ends_what_it_takes_the_ground_from():
    first = revision(1, others=PROBABLE)
    assert standings([first, revision(2, others=POSSIBLE)]) == [
        ("causes", "others", "owed"),
        ("plan", "others", "lapsed"),
    ]
    assert standings([first, revision(2, others="acceptable")], [report(1)]) == [
        ("causes", "others", "received"),
        ("plan", "others", "lapsed"),
    ]


def test_a_report_does_not_cover_a_finding_made_after_it():
    revisions = [revision(1, others=POSSIBLE), revision(2, others=POSSIBLE, employees=POSSIBLE)]
    assert standings(revisions, [report(1)]) == [
        ("causes", "employees", "owed"),
        ("causes", "others", "received"),
    ]


def test_an_early_report_counts_once_the_finding_is_firm():
    revisions = [revision(1, firm=False, others=POSSIBLE), revision(2, others=POSSIBLE)]
    assert standings(revisions, [report(1)]) == [("causes", "others", "received")]


def test_a_state_outside_the_union_owes_no_report():
    assert standings([revision(1, non_members=["SE"], others=PROBABLE)]) == []


@pytest.mark.parametrize(
    ("concerns", "events", "asked", "deadline_of"),
    [
        ("AT", [], date(2026, 1, 1), 1),
        ("SE", [], date(2026, 1, 1), 2),
        ("AT", [sent(1)], date(2026, 1, 5), 1),
        ("AT", [sent(1, "uncertain"), sent(1, "failed"), sent(2)], date(2026, 2, 5), 2),
        ("SE", [sent(1)], date(2026, 1, 5), 1),
        ("SE", [sent(1), sent(2)], date(2026, 1, 5), 2),
    ],
)
def test_the_deadline_is_that_of_the_letter_in_the_states_hands(
    concerns, events, asked, deadline_of
):
    revisions = [revision(1, others=POSSIBLE), revision(2, concerns, others=POSSIBLE)]
    (matter,) = Correspondence(revisions, events, ()).matters()
    assert (matter.asked, matter.reply_by) == (asked, date(2027, deadline_of, 1))


@pytest.mark.parametrize(
    ("second", "events", "day", "answered"),
    [
        (POSSIBLE, [], date(2026, 3, 1), 2),
        (POSSIBLE, [], date(2026, 1, 20), 1),
        (POSSIBLE, [sent(1)], date(2026, 3, 1), 1),
        (POSSIBLE, [sent(1)], date(2025, 12, 1), 1),
        (POSSIBLE, [sent(1), sent(2)], date(2026, 2, 3), 1),
        (POSSIBLE, [sent(1), sent(2)], date(2026, 3, 1), 2),
        ("acceptable", [sent(1), sent(2)], date(2026, 3, 1), 1),
    ],
)
def test_the_revision_that_a_reply_answers(second, events, day, answered):
    letters = Correspondence([revision(1, others=POSSIBLE), revision(2, others=second)], events, ())
    assert letters.answered_by("SE", ReplyKind.CAUSES, day).number == answered


def test_a_renamed_revision_is_named(cli, office):
    office.revision(1).rename(office.revision(2))
    run = cli("status")
    assert (run.status, "r2 was issued as r1. Rename it back." in run.err) == (1, True)


def test_what_is_owed_as_csv(cli):
    today = date.today()
    assert cli("status", "--format", "csv", "--state", "BG").out.splitlines() == [
        "year,state,what,categories,standing,where_appropriate,voluntary,since,sent,reply_by,"
        "overdue,received",
        f"2026,BG,accidents,employees,owed,false,false,{today},false,2099-06-30,false,",
    ]


def test_a_states_case_goes_by_the_day_on_which_each_reply_came(cli):
    cli(*receiving("DE", "causes", "report.pdf"))
    cli(*receiving("BG", "comments", "report.pdf"))
    cli("receive", "--year", "2026", "--withdraw", "1")
    earlier = ("--year", "2025", "--date", "2025-02-01")
    assert (
        "Nothing has been issued or sent"
        in cli(*receiving("DE", "comments", "plan.pdf"), *earlier).err
    )
    case = json.loads(cli("status", "--state", "Germany", "--format", "json").out)["case"]
    assert [(step["year"], step["title"]) for step in case] == [
        (2025, "comments received"),
        (2026, "r1 issued: notice and request"),
        (2026, "report on the causes received"),
        (2026, "entry 1 withdrawn"),
    ]
    text = cli("status", "--state", "DE").out
    assert ("others: probable deterioration, final" in text, "BG" in text) == (True, False)
