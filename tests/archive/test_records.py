"""The records of replies and dispatch, and the messages, against someone who has no key."""

import json
import shutil
from datetime import UTC, date, datetime
from hashlib import sha512
from pathlib import Path

import pytest

from railcst.archive.replies import ReplyRecord
from railcst.archive.reply_entries import Reply, Withdrawal
from railcst.errors import CheckError
from railcst.mail.dispatch import Event, Status
from railcst.results.follow_up import ReplyKind
from railcst.settings import Settings
from railcst.workflow.archived import VerifiedArchive
from tests.support.replies import HEADER
from tests.support.sealing import (
    FIXTURE,
    add_revision,
    commands_in,
    rewrite_manifests,
    says,
    seal_of,
)
from tests.support.tools import run_tool
from tests.support.workspace import ISSUE

pytestmark = pytest.mark.usefixtures("workspace")
YEAR = Path("archive/2026")
REPLIES, DISPATCH = YEAR / "replies.jsonl", YEAR / "dispatch.jsonl"
NAME = "001-SE-accidents-form.csv"
FORM = f"{HEADER}\nSE,2004-2009,employees,Example halt,1,0,,\n".encode()
EDITED = FORM.replace(b",1,0", b",0,1")
LATER = ("assess", "--year", "2030")  # no result of 2026 enters it, but the forms do


def file_form(year=2026):
    reply = Reply(
        entry=1,
        time=datetime.now(UTC),
        date=date.today(),
        state="SE",
        kind=ReplyKind.ACCIDENTS,
        revision=0,
        revision_digest="",
        name="form.csv",
        path=f"replies/{NAME}",
        sha512=sha512(FORM).hexdigest(),
    )
    with VerifiedArchive(Settings(archive="archive")).filing(year) as record:
        record.add(reply, FORM)


def send_message(name="SE.eml", year=2026):
    archive = VerifiedArchive(Settings(archive="archive"))
    with archive.dispatching(year, lambda: None) as record:
        event = Event(
            time=datetime.now(UTC),
            revision=0,
            revision_digest="",
            kind="figures",
            addressee="SE",
            addresses=["se@example.org"],
            message_id="<1@example.org>",
            attachments=[],
            status=Status.SENT,
            reply="250 OK",
            kept=archive.keep_message(year, name, b"Subject: Figures\r\n\r\nPlease check.\r\n"),
        )
        record.append(event)
    return event


def overwrite(path, content):
    path.unlink()
    path.write_bytes(content)


def change_entry(**changed):
    REPLIES.write_text(json.dumps(json.loads(REPLIES.read_text()) | changed) + "\n")


def edit_form(name=NAME):
    (YEAR / "replies" / NAME).unlink()
    (YEAR / "replies" / name).write_bytes(EDITED)
    change_entry(sha512=sha512(EDITED).hexdigest(), path=f"replies/{name}")


def delete_replies():
    shutil.rmtree(YEAR / "replies")
    REPLIES.unlink()


UNBOUND = {NAME: FORM}  # the inputs of a revision of release 1.1


@pytest.mark.parametrize(
    ("forge", "inputs", "witness"),
    [
        (edit_form, None, 2026),
        (delete_replies, None, 2027),
        (edit_form, UNBOUND, 2027),
        (delete_replies, UNBOUND, 2027),
        (lambda: edit_form("001-SE-accidents-other.csv"), UNBOUND, 2026),
        (lambda: change_entry(kind="causes"), UNBOUND, 2026),
        (lambda: change_entry(state="AT"), UNBOUND, 2026),
    ],
)
def test_a_form_cannot_be_changed_once_a_revision_is_signed(cli, pki, forge, inputs, witness):
    seal = seal_of(pki)
    add_revision("archive", seal, inputs=inputs and {})
    file_form()
    name = add_revision("archive", seal, witness, inputs=inputs).relative_to("archive")
    says(cli("verify"), 0)
    forge()
    for command in (("verify",), ("verify", "2026")):
        says(cli(*command), 1, "archive/2026: invalid", f"{name} ")
    for command in (LATER, (*ISSUE, "--reason", "Again")):
        says(cli(*command), 1, "archive/2026 is invalid", f"{name} ")
    assert f"{name} " in cli("status").out


def test_issuing_binds_every_year_and_openssl_can_check_it(cli):
    file_form(2025)
    send_message()
    send_message(year=2027)
    says(cli(*ISSUE, "--state", "AT"), 0)
    paths = ["2025/replies.jsonl", "2026/dispatch.jsonl", "2027/dispatch.jsonl"]
    contents = {path: Path("archive", path).read_bytes() for path in paths}
    assert (YEAR / "r1/records.txt").read_text().splitlines() == [
        f"{sha512(content).hexdigest()} {len(content)} {path}" for path, content in contents.items()
    ]
    send_message("later.eml")
    says(cli("verify"), 0)
    shutil.rmtree("archive/2027")
    says(cli("verify"), 1, "2027/dispatch.jsonl is missing, though 2026/r1 covers it")
    says(cli(*ISSUE, "--reason", "Again"), 1, "2027/dispatch.jsonl is missing")
    compare = commands_in((YEAR / "r1/README.txt").read_text())[-1]
    assert run_tool("sh", "-c", compare, cwd=YEAR / "r1").stdout == "2027/dispatch.jsonl\n"


@pytest.mark.parametrize("forge", [edit_form, delete_replies])
def test_the_list_cannot_be_struck_out_with_the_form(cli, pki, forge):
    file_form()
    revision = add_revision("archive", seal_of(pki), 2024)
    forge()
    (revision / "records.txt").write_text("")
    says(cli(*ISSUE), 1, "2024/r1 is invalid")
    rewrite_manifests(revision)
    says(cli(*ISSUE), 1, "2024/r1 is invalid")


def test_an_edited_copy_that_the_office_gave_itself_is_no_forgery(cli, pki):
    file_form()
    add_revision("archive", seal_of(pki), inputs={NAME: EDITED, f"{NAME[:-4]}-2.csv": FORM})
    says(cli("verify"), 0)
    withdrawal = Withdrawal(entry=2, time=datetime.now(UTC), withdraws=1, reason="A slip")
    ReplyRecord(YEAR).withdraw(withdrawal)
    add_revision("archive", seal_of(pki), inputs={NAME: EDITED})
    says(cli("verify"), 0)


def test_what_release_1_1_stored_shows_an_edited_form(cli, workspace):
    stored = FIXTURE.parent / "release-1.1"
    shutil.copytree(stored / "archive/2026", YEAR, copy_function=shutil.copyfile)
    workspace.set("signing", trust=[str(stored / "root.pem")])
    says(cli("verify"), 0)
    form = YEAR / "replies/001-BG-accidents-BG.xlsx"
    before = sha512(form.read_bytes()).hexdigest()
    form.write_bytes(EDITED)
    REPLIES.write_text(REPLIES.read_text().replace(before, sha512(EDITED).hexdigest()))
    says(cli("verify"), 1, f"{form.name} is not the form that 2026/r2 archived")


def test_a_copy_of_one_revision_needs_no_records(cli, pki):
    file_form()
    shutil.copytree(add_revision("archive", seal_of(pki)), "backup/2026/r1")
    says(cli("verify", "backup/2026/r1"), 0)
    says(cli("compare", "backup/2026/r1", "2026/r1"), 0)


@pytest.mark.parametrize("lose", [delete_replies, lambda: shutil.rmtree(YEAR)])
def test_a_year_without_a_revision_is_renewed_and_missed(cli, workspace, pki, lose):
    file_form()
    send_message()
    says(cli("verify"), 0, "archive/2026: valid", "no revision or renewal covers its records yet")
    workspace.set("signing", timestamp_url=pki.timestamp_url)
    says(cli("renew"), 0, "can be verified until")
    assert "covers its records yet" not in cli("verify").out
    says(cli("status"), 0)
    says(cli("assess"), 0, NAME)
    lose()
    for command in (("verify",), LATER, ("issue", "--year", "2030")):
        says(cli(*command), 1, "2026/replies.jsonl is missing, though renewal 1 covers it")


def test_a_kept_message_is_verified_and_renewed(cli, workspace, pki):
    event = send_message("../Ö/x.eml")
    archive, file = VerifiedArchive(Settings(archive="archive")), YEAR / event.kept[0]
    assert (file.parent, file.stat().st_mode & 0o222) == (YEAR / "messages", 0)
    content = file.read_bytes()
    assert archive.kept_message(2026, event) == content
    workspace.set("signing", timestamp_url=pki.timestamp_url)
    says(cli("renew"), 0)
    overwrite(file, b"Another wording")
    for command in ("verify", "renew"):
        says(cli(command), 1, f"{event.kept[0]} was changed")
    forged = DISPATCH.read_text().replace(event.kept[1], sha512(b"Another wording").hexdigest())
    DISPATCH.write_text(forged)
    says(cli("verify"), 1, "a line of 2026/dispatch.jsonl was removed or changed")
    file.unlink()
    says(cli("verify"), 1, f"{event.kept[0]} is missing")

    elsewhere = Path("elsewhere.eml").absolute()
    elsewhere.write_bytes(content)
    file.symlink_to(elsewhere)
    for path in (event.kept[0], str(elsewhere), "messages/../../../elsewhere.eml"):
        with pytest.raises(CheckError, match=r"replaced by a link|not a file in messages"):
            archive.kept_message(2026, event.model_copy(update={"kept": (path, event.kept[1])}))


@pytest.mark.parametrize("torn", [b"", b'{"form', b'{"format":1,"entry":2,"ti'])
def test_zeros_that_a_power_cut_left_are_a_torn_line(cli, pki, torn):
    file_form()
    send_message()
    for record in (REPLIES, DISPATCH):
        record.write_bytes(record.read_bytes() + torn + bytes(300))
    says(cli("assess"), 0, NAME)
    add_revision("archive", seal_of(pki), 2025)
    send_message("later.eml")
    REPLIES.write_bytes(REPLIES.read_bytes().rstrip(b"\0"))
    assert len(VerifiedArchive(Settings(archive="archive")).events(2026)) == 2
    says(cli("verify"), 0)


def test_zeros_in_the_middle_of_a_line_are_damage(cli):
    file_form()
    REPLIES.write_bytes(bytes(40) + REPLIES.read_bytes()[40:])
    says(cli("assess"), 1, "replies.jsonl, line 1: damaged")


def through_git(conversion):
    git = ("git", "-c", f"core.autocrlf={conversion}", "-c", "user.name=Office")
    git += ("-c", "user.email=office@example.org", "-c", "commit.gpgsign=false")
    for folder in ("archive/.git", "clone"):
        shutil.rmtree(folder, ignore_errors=True)
    for command in (("init",), ("add", "."), ("commit", "-m", "Keep"), ("clone", ".", "../clone")):
        run_tool(*git, *command, cwd="archive")


@pytest.mark.parametrize("conversion", ["true", "input"])
def test_an_archive_that_went_through_git(cli, workspace, pki, conversion):
    file_form()
    send_message()
    add_revision("archive", seal_of(pki), inputs={"figures.csv": b"a,b\r\n1,2\r\n"})
    workspace.set("signing", timestamp_url=pki.timestamp_url)
    says(cli("renew"), 0)
    through_git(conversion)
    says(cli("verify", "clone"), 0)
    Path("archive/.gitattributes").unlink()
    through_git(conversion)
    run = cli("verify", "clone")
    says(run, 1, "2026/r1: invalid", "2026: invalid")
    verdicts = " ".join(run.out.split()).split("clone/")[1:]
    assert all("line endings were converted" in each for each in verdicts if ": invalid" in each)


def test_an_offices_own_file_for_git_is_kept(pki):
    Path("archive").mkdir()
    Path("archive/.gitattributes").write_text("* binary\n")
    add_revision("archive", seal_of(pki))
    assert Path("archive/.gitattributes").read_text() == "* binary\n"


def test_a_spreadsheet_that_was_rewritten(cli, pki):
    inputs = {"figures.xlsx": b"PK\x03\x04 as saved", "figures.csv": b"a,b\n"}
    revision = add_revision("archive", seal_of(pki), inputs=inputs)
    for name, content in inputs.items():
        (revision / "data/inputs" / name).write_bytes(content + b"customXml")
    says(cli("verify"), 1, "figures.csv was changed\n", "xlsx was changed: a spreadsheet program")
