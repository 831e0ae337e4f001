"""Reminders, second and blind copies, sending by hand, and what the archive keeps."""

import json
import re
import shutil
from base64 import encodebytes
from datetime import date, timedelta
from pathlib import Path

import pytest
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.serialization import pkcs12

from railcst.settings import load_settings
from railcst.workflow.send.planning import plan_mailing
from tests.support.mailserver import mail_server
from tests.support.workspace import Workspace

pytestmark = pytest.mark.xdist_group("correspondence")
DELIVER, BY_HAND = ("send", "--deliver"), ("send", "--by-hand")
REMIND = ("send", "--reminders", "--deliver")
AT, AUTHORITY, COMMISSION, SE = EVERYONE = [
    f"{name}@example.org" for name in ("at", "authority", "commission", "se")
]
REGISTRY = "registry@example.org"
YEAR, MAIL = Path("archive/2026"), Path("output/2026/mail")
DETAILS_BY, REPLY_BY = date.today() + timedelta(1), date.today() + timedelta(5)


@pytest.fixture(scope="module")
def issued(tmp_path_factory, pki):
    office = Workspace(tmp_path_factory.mktemp("issued"), pki)
    office.set("documents", reply_by="2099-12-31", details_by=str(DETAILS_BY))
    office.set("recipients.SE", reply_by=str(REPLY_BY))
    office.run("issue", "--language", "en", "--language", "de", "--language", "it")
    return office.revision()


@pytest.fixture(autouse=True)
def _revision(issued, workspace):
    shutil.copytree(issued, workspace.revision(), copy_function=shutil.copyfile)


@pytest.fixture
def travel(monkeypatch):
    def by(days):
        day = date.today() + timedelta(days)
        later = type("later", (date,), {"today": staticmethod(lambda: day)})
        for module in ("send.reminders", "replies.receiving", "replies.arrivals"):
            monkeypatch.setattr(f"railcst.workflow.{module}.date", later)

    return by


def events(status="sent"):
    lines = map(json.loads, (YEAR / "dispatch.jsonl").read_text().splitlines())
    return [event for event in lines if event["status"] == status]


def words(message):
    return message.get_body().get_content().replace("\xa0", " ")


def long(day):
    return f"{day.day} {day:%B %Y}"


def put_together(kept):
    """It follows docs/mail.md."""

    def attached(match):
        content = (YEAR / "messages" / match[1].decode()).read_bytes()
        return match[2] + encodebytes(content).replace(b"\n", b"\r\n")

    stub = rb'Content-Type: message/external-body;[^\r]*name="(.*?)"\r\n\r\n(.*?\r\n\r\n)'
    return re.sub(stub, attached, kept, flags=re.DOTALL)


def test_a_message_gives_its_states_own_date_and_the_signers_fingerprint(cli, inbox, pki):
    cli(*DELIVER)
    certificate = pkcs12.load_pkcs12(pki["signer.p12"].read_bytes(), b"key-secret").cert.certificate
    fingerprint = certificate.fingerprint(SHA256()).hex().upper()
    assert [fingerprint in words(message) for _, message in inbox.received] == [True] * 4
    assert f"date: {long(REPLY_BY)}." in words(inbox.to(SE)[0])
    assert f"date: {long(DETAILS_BY)}." in words(inbox.to(AUTHORITY)[0])
    assert "2099" not in words(inbox.to(AT)[0])

    command = re.search("railcst (verify .*pdf)", words(inbox.to(SE)[0]))[1].split()
    Path(command[-1]).write_bytes(next(inbox.to(SE)[0].iter_attachments()).get_content())
    Path("railcst.toml").unlink()
    assert cli(*command).status == 0


def test_a_message_is_kept_as_it_left_without_a_second_copy_of_its_files(cli, inbox):
    cli(*DELIVER)
    kept = [(YEAR / event["kept"][0]).read_bytes() for event in events()]
    assert max(map(len, kept)) < 6000
    assert list(map(put_together, kept)) == inbox.contents


def test_a_second_copy_goes_only_when_it_is_asked_for_by_name(cli, inbox):
    assert "This run sent 4 messages." in cli(*DELIVER).out
    run = cli(*DELIVER, "--resend", "--state", "SE")
    assert (run.status, "Nothing was sent" in run.out, "2 sent" in run.out) == (0, True, False)
    assert (cli(*DELIVER, "--again").status, inbox.addresses) == (2, EVERYONE)
    assert cli(*DELIVER, "--again", "--state", "SE").status == 0
    assert inbox.addresses == sorted([*EVERYONE, AUTHORITY, SE])
    inbox.at_rcpt[AT] = "550 No such user"
    run = cli(*DELIVER, "--again", "--state", "AT")
    assert (run.status, "Nothing was sent" in run.out) == (1, True)


def test_a_blind_copy_is_in_no_header_and_goes_once(cli, workspace, inbox):
    cli(*DELIVER, "--state", "SE")
    workspace.set("mail", bcc=[REGISTRY])
    workspace.set("recipients.AT", cc="copy@example.org")
    inbox.at_rcpt["copy@example.org"] = ["550 No such user"]
    assert (cli(*DELIVER).status, cli(*DELIVER).status, cli("send").status) == (1, 0, 0)
    assert [message["To"] for message in inbox.to(REGISTRY)] == [COMMISSION, AT]
    cli("send", "--again", "--state", "AT")
    for content in (*inbox.contents, (MAIL / "AT.notice.eml").read_bytes()):
        assert b"registry" not in content


def test_no_blind_copy_goes_of_a_message_that_reached_nobody(cli, workspace, inbox):
    workspace.set("mail", bcc=REGISTRY)
    inbox.at_rcpt[AT] = ["550 No such user", "450 Busy"]
    assert (cli(*DELIVER, "--state", "AT").status, inbox.addresses) == (1, [])
    assert (cli(*DELIVER, "--state", "AT").status, inbox.addresses) == (0, [AT, REGISTRY])


def test_a_blind_copy_that_was_refused_is_made_good_alone(cli, workspace, inbox):
    workspace.set("mail", bcc=REGISTRY)
    inbox.at_rcpt[REGISTRY] = ["550 Mailbox full"]
    assert (cli(*DELIVER, "--state", "AT").status, inbox.addresses) == (1, [AT])
    assert (cli("send", "--state", "AT").status, list(MAIL.glob("*.eml"))) == (0, [])
    assert (cli(*DELIVER, "--state", "AT").status, inbox.addresses) == (0, [AT, REGISTRY])
    workspace.set("mail", bcc="registry")
    assert "mail.bcc: 'registry' is not an e-mail address" in cli(*DELIVER).err


def test_552_at_rcpt_is_temporary_but_not_after_the_data(cli, inbox):
    inbox.at_rcpt[AT], inbox.at_data[SE] = ["552 Too many recipients"], ["552 Too large"]
    assert (cli(*DELIVER).status, inbox.addresses) == (1, [AT, AUTHORITY, COMMISSION])


def test_the_reports_are_divided_to_fit_the_server_and_none_goes_twice(cli, workspace):
    largest = max(path.stat().st_size for path in workspace.revision().glob("data/report.*.pdf"))
    report = (*DELIVER, "--state", "commission")
    # In base64, with its line ends, a file takes 78/57 of its size. Two fit, and three do not.
    with mail_server(workspace, data_size_limit=int(2.5 * largest * 78 / 57)) as inbox:
        inbox.at_data[COMMISSION] = [None, "554 Not this one"]
        assert cli(*report).status == 1
        assert re.search(f"{COMMISSION} +failed", cli("status").out)
        assert (cli(*report).status, cli(*report).status) == (0, 0)
    messages = inbox.to(COMMISSION)
    names = [[part.get_filename() for part in each.iter_attachments()] for each in messages]
    assert names == [["report.de.pdf", "report.en.pdf"], ["report.it.pdf"]]
    assert [each["Subject"].rpartition(" (")[2] for each in messages] == ["de, en)", "it)"]
    assert "Attached to this one: report.it.pdf." in words(messages[1])
    assert [event["message_id"] for event in events()] == [m["Message-ID"] for m in messages]


def test_what_was_sent_by_hand_is_recorded_as_written_and_not_delivered(cli, inbox):
    run = cli(*BY_HAND)
    assert (run.status, "nothing is recorded" in run.err) == (2, True)
    cli("send", "--state", "SE")
    written = [(MAIL / f"SE.{kind}.eml").read_bytes() for kind in ("notice", "request")]
    run = cli(*BY_HAND)
    assert (run.status, "not recorded: commission.report.eml, AT." in run.err) == (1, True)
    assert [put_together((YEAR / e["kept"][0]).read_bytes()) for e in events()] == written
    assert [(e["by_hand"], e["message_id"].encode() in written[0]) for e in events()] == [
        (True, True),
        (True, False),
    ]
    assert "recorded already" in cli(*BY_HAND, "--again", "--state", "SE").err
    assert (cli(*DELIVER).status, inbox.addresses) == (0, [AT, COMMISSION])


@pytest.mark.parametrize("damage", [b"", b"\xff\x00", b"To: <@\r\n\r\n", None])
def test_a_file_that_is_not_the_message_owed_is_not_recorded(cli, workspace, damage):
    cli("send")
    if damage is None:
        workspace.set("recipients.AT", email="new@example.org")
    else:
        (MAIL / "AT.notice.eml").write_bytes(damage)
    run = cli(*BY_HAND)
    assert (run.status, "AT.notice.eml: not the message that is owed" in run.err) == (2, True)
    assert not (YEAR / "dispatch.jsonl").exists()


def test_a_reminder_names_the_letter_and_what_is_missing(cli, inbox, travel):
    cli(*DELIVER)
    inbox.received.clear()
    travel(1)
    assert ("Nobody is to be reminded" in cli(*REMIND).out, inbox.received) == (True, [])
    travel(2)
    assert (cli(*REMIND).status, inbox.addresses) == (0, [AUTHORITY])
    travel(6)
    assert (cli(*REMIND).status, inbox.addresses) == (0, [AUTHORITY, SE])
    to_authority, to_state = (words(message) for _, message in inbox.received)
    letter = f"of {long(date.today())} (reference CST/2026/R1/SE"
    assert f"{letter}/A), in which we asked for a reply by {long(DETAILS_BY)}." in to_authority
    assert f"{letter}), in which we asked for a reply by {long(REPLY_BY)}." in to_state
    assert re.findall(r"(?m)^- (\w+ \w+)", to_authority + to_state) == [
        "Details of",
        "Report on",
        "Safety enhancement",
    ]
    assert [event["about"] for event in events()[-2:]] == [["accidents"], ["causes", "plan"]]


def test_no_second_reminder_within_four_weeks_or_for_what_has_come(cli, inbox, travel):
    cli(*DELIVER)
    travel(27)
    cli(*REMIND)
    inbox.received.clear()
    assert ("within the last four weeks" in cli(*REMIND).out, inbox.received) == (True, [])
    Path("report.txt").write_text("The causes")
    cli("receive", "report.txt", "--year", "2026", "--state", "SE", "--as", "causes")
    travel(28)
    cli(*REMIND, "--state", "SE")
    assert inbox.addresses == [AUTHORITY, SE]
    assert "likely causes" not in words(inbox.to(SE)[0])


def test_nobody_is_reminded_of_a_letter_that_never_left(cli, inbox, travel):
    travel(30)
    run = cli(*REMIND)
    assert (run.status, inbox.received) == (0, [])
    assert "not recorded as sent, and so not chased: SE notice, SE request." in run.err


def test_a_plans_fingerprint_follows_what_would_leave(cli, workspace, inbox):
    def fingerprint():
        return plan_mailing(load_settings(Path("railcst.toml"))).fingerprint

    seen = [fingerprint(), fingerprint()]
    workspace.set("recipients.AT", cc="copy@example.org")
    seen.append(fingerprint())
    cli(*DELIVER, "--state", "SE")
    assert (seen[0] == seen[1], len({*seen, fingerprint()})) == (True, 3)


def test_a_closure_is_true_of_a_request_that_went_unanswered(cli, workspace, inbox, travel):
    cli(*DELIVER)
    travel(2)
    day = ("--date", date.today() + timedelta(2))
    no_answer = cli("receive", "--no-answer", "--year", "2026", "--state", "SE", *day)
    assert (no_answer.status, "Nobody is to be reminded" in cli(*REMIND).out) == (0, True)
    reasons = ("--reason", "A general reason", "--reason-for", "SE=No reply came")
    assert cli("issue", "--language", "en", *reasons).status == 0
    inbox.received.clear()
    cli(*DELIVER, "--state", "SE")
    closure, notice = words(inbox.to(AUTHORITY)[0]), words(inbox.to(SE)[0])
    assert closure.startswith("Reference: CST/2026/R1/SE/A")
    assert f"did not reach us by the date that we had set ({long(DETAILS_BY)})" in closure
    assert ("no longer need" in closure, "Thank you" in closure) == (False, False)
    assert ("Reason: No reply came" in notice, "general" in notice) == (True, False)


def test_only_a_reminders_first_paragraph_goes_on_from_the_salutation(
    cli, workspace, inbox, travel
):
    workspace.set("recipients.SE", languages=["de"])
    workspace.set("documents", figures_by=str(DETAILS_BY))
    assert (cli(*DELIVER).status, cli(*DELIVER, "--figures").status) == (0, 0)
    inbox.received.clear()
    travel(2)
    cli(*REMIND)
    assert re.findall(r"([Ww]ir) (?:beziehen|nehmen)", words(inbox.to(AUTHORITY)[0])) == [
        "wir",
        "Wir",
    ]


def test_an_earlier_year_is_still_chased_once_the_next_has_begun(cli, inbox, travel):
    cli(*DELIVER)
    assert cli("send", "--figures", "--year", "2027", "--deliver").status == 0
    inbox.received.clear()
    travel(6)
    assert (cli(*REMIND).status, inbox.addresses) == (0, [AUTHORITY, SE])
