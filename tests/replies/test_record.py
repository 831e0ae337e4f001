"""Filing replies, and what the record survives."""

import getpass
import json
import os
import re
from datetime import date, timedelta
from hashlib import sha512
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from railcst.archive.reply_entries import stored_path
from railcst.results.follow_up import ReplyKind
from railcst.storage.journal import Journal
from tests.support.replies import owed, receiving, status_of

pytestmark = pytest.mark.xdist_group("replies")
YEAR = Path("archive/2026")
RECORD, STORED = YEAR / "replies.jsonl", YEAR / "replies/001-DE-causes-report.pdf"
REPORT, PLAN = receiving("DE", "causes", "report.pdf"), receiving("DE", "plan", "plan.pdf")
WITHDRAW = ("receive", "--year", "2026", "--withdraw")


def entries():
    return [json.loads(line) for line in RECORD.read_bytes().splitlines()]


def test_a_reply_is_kept_as_it_came_beside_the_revision(cli, office):
    run = cli(*receiving("Germany", "causes", "report.pdf"))
    content, (entry,) = Path("report.pdf").read_bytes(), entries()
    manifest = (office.revision() / "tagmanifest-sha512.txt").read_bytes()
    assert (run.status, "Filed as entry 1" in run.out, STORED.read_bytes()) == (0, True, content)
    del entry["time"]
    assert entry == {
        "format": 1,
        "entry": 1,
        "user": getpass.getuser(),
        "action": "received",
        "date": str(date.today()),
        "state": "DE",
        "kind": "causes",
        "revision": 1,
        "revision_digest": sha512(manifest).hexdigest(),
        "name": "report.pdf",
        "path": "replies/001-DE-causes-report.pdf",
        "sha512": sha512(content).hexdigest(),
        "note": "",
    }
    assert cli("verify").status == 0


def test_the_same_file_twice_is_noticed(cli):
    cli(*REPORT)
    Path("report.pdf").rename("again.pdf")
    run = cli(*receiving("DE", "causes", "again.pdf"))
    assert (run.status, "filed already, as entry 1" in run.out, len(entries())) == (0, True, 1)
    # One document may be both the report and the plan.
    assert "same file is entry 1 of 2026" in cli(*receiving("DE", "plan", "again.pdf")).out
    assert owed(cli) == [("BG", "accidents"), ("DE", "accidents")]


def test_a_withdrawn_entry_stays_visible_and_counts_no_more(cli):
    cli(*REPORT)
    before = RECORD.read_bytes()
    assert cli(*WITHDRAW, 1, "--reason", "Last year's {report}").status == 0
    assert (RECORD.read_bytes().startswith(before), STORED.exists()) == (True, True)
    assert ("DE", "causes") in owed(cli)
    assert re.search(r"report.pdf +withdrawn \S+: Last year's {report}", cli("status").out)
    assert "withdrawn already" in cli(*WITHDRAW, 1).err
    assert "no reply with the number 2" in cli(*WITHDRAW, 2).err
    assert "Filed as entry 3" in cli(*REPORT).out
    assert (("DE", "causes") in owed(cli), cli("verify").status) == (False, 0)


@pytest.mark.parametrize(
    ("state", "kind", "note"),
    [
        ("FR", "causes", "Nothing asked for it."),
        ("BG", "plan", "Nothing asked for it."),
        ("BG", "causes", "It was not asked for yet, as the finding is not final."),
        ("DE", "opinion", ""),
    ],
)
def test_a_reply_that_nothing_asked_for_is_filed_with_a_note(cli, state, kind, note):
    run = cli(*receiving(state, kind, "report.pdf"))
    assert (run.status, note in run.out, entries()[0]["note"]) == (0, True, note)
    matters = status_of(cli)["years"][0]["follow_up"]
    assert [(m["state"], m["what"]) for m in matters if m["received"]] == [(state, kind)]


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ((*REPORT, "absent.pdf"), "absent.pdf: there is no such file"),
        ((*REPORT, "empty.pdf"), "empty.pdf: the file is empty"),
        ((*REPORT, "own"), "this is a folder"),
        ((*REPORT, "--date", date.today() + timedelta(2)), "is in the future"),
        ((*REPORT, "--date", "01/02/2026"), "--date"),
        ((*REPORT, "--year", "2025"), "no revision of 2025"),
        ((*REPORT, "--revision", "2"), "no revision 2"),
        ((*REPORT, "--state", "Atlantis"), "--state"),
        ((*REPORT, "--withdraw", "1"), "--withdraw takes only"),
        (REPORT[:-2], "--as causes"),
    ],
)
def test_after_bad_input_nothing_is_filed(cli, arguments, complaint):
    Path("empty.pdf").touch()
    run = cli(*arguments)
    assert (run.status, complaint in run.err, RECORD.exists()) == (2, True, False), run.err


def test_odd_file_names(cli):
    names = ["Доклад.pdf", "a\nb\x1b[2J}.pdf", "..\\..\\CON", ".hidden", "x" * 250 + ".pdf"]
    names += [os.fsdecode(b"M\xe4rz.pdf")]
    for number, name in enumerate(names):
        Path(name).write_text(str(number))
    run = cli(*receiving("DE", "causes", *names))
    assert (run.status, "\x1b" in run.out + cli("status").out) == (0, False)
    assert [(YEAR / entry["path"]).read_text() for entry in entries()] == list("012345")
    assert (entries()[0]["name"], entries()[0]["path"]) == (names[0], "replies/001-DE-causes.pdf")
    assert cli("verify").status == 0


@given(st.lists(st.sampled_from([*"./\\ -_:aéЖ／․‥\n\0", "x" * 70])).map("".join))
def test_any_name_becomes_a_plain_one(name):
    path = stored_path(1, "DE", ReplyKind.PLAN, name)
    assert re.fullmatch(r"replies/001-DE-plan[\w.-]{0,71}(?<!\.)", path, re.ASCII)


def _without_line(number):
    lines = RECORD.read_bytes().splitlines(keepends=True)
    RECORD.write_bytes(b"".join(lines[: number - 1] + lines[number:]))


@pytest.mark.parametrize(
    ("damage", "complaint"),
    [
        (lambda: STORED.write_bytes(b"other"), "report.pdf was changed"),
        (STORED.unlink, "report.pdf is missing"),
        (RECORD.unlink, "report.pdf has no entry"),
        (lambda: _without_line(1), "entry 1 of replies.jsonl is missing"),
        (lambda: _without_line(2), "plan.pdf has no entry"),
        (lambda: RECORD.write_text(RECORD.read_text().replace("replies/", "../")), "line 1"),
    ],
)
def test_verify_and_status_point_out_a_changed_or_missing_reply(cli, damage, complaint):
    cli(*REPORT)
    cli(*PLAN)
    STORED.chmod(0o644)
    damage()
    verify, status = cli("verify"), cli("status")
    assert (verify.status, complaint in verify.out) == (1, True), verify.out
    assert ("r1: issued" in status.out, complaint in status.out + status.err) == (True, True)


def test_nothing_is_added_to_a_record_that_has_lost_a_line_or_is_newer(cli):
    cli(*REPORT)
    whole = RECORD.read_text()
    RECORD.write_text("")
    assert "Restore it from a backup" in cli(*PLAN).err
    RECORD.write_text(whole.replace('"format":1', '"format":2'))
    assert "needs a newer railcst" in cli(*PLAN).err


@pytest.mark.parametrize("written", [0, 5, 150])
def test_a_run_that_dies_between_the_file_and_its_entry(cli, written):
    cli(*REPORT)
    if (child := os.fork()) == 0:

        def die(journal, line):
            with RECORD.open("ab") as record:
                record.write(line.model_dump_json().encode()[:written])
            os._exit(9)

        Journal.append = die
        try:
            cli(*receiving("DE", "opinion", "plan.pdf"))
        finally:
            os._exit(1)
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 9
    assert (cli("verify").status, "Filed as entry 2" in cli(*PLAN).out) == (0, True)
    assert sorted(STORED.parent.iterdir()) == [STORED, STORED.with_name("002-DE-plan-plan.pdf")]
    assert (cli("verify").status, len(status_of(cli)["years"][0]["replies"])) == (0, 2)


def test_runs_at_once(cli, office):
    runs = [office.start(*arguments) for arguments in (REPORT, PLAN, REPORT)]
    errors = [run.communicate(timeout=120)[1] for run in runs]
    assert [run.returncode for run in runs] == [0, 0, 0], errors
    assert [entry["entry"] for entry in entries()] == [1, 2]
    assert ({entry["kind"] for entry in entries()}, cli("verify").status) == ({"causes", "plan"}, 0)
