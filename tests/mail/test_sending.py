"""Sending, against a real SMTP server."""

import json
import re
import shutil
from email import message_from_bytes, policy
from hashlib import sha512
from pathlib import Path

import pytest

from tests.support.mailserver import mail_server
from tests.support.workspace import ISSUE, Workspace, free_port

pytestmark = [pytest.mark.xdist_group("sending"), pytest.mark.filterwarnings("ignore:.*login_data")]
SEND = ("send", "--year", "2026")
DELIVER = (*SEND, "--deliver")
AT, AUTHORITY, COMMISSION, SE = EVERYONE = [
    f"{name}@example.org" for name in ("at", "authority", "commission", "se")
]
RECORD = Path("archive/2026/dispatch.jsonl")


@pytest.fixture(scope="module")
def revisions(tmp_path_factory, pki):
    """Revision 2 clears Sweden, and revision 3 changes nothing."""
    office = Workspace(tmp_path_factory.mktemp("issued"), pki)
    office.run(*ISSUE)
    office.clear_sweden()
    office.run(*ISSUE, "--reason", "Revised figures")
    office.run(*ISSUE, "--reason", "A slip in the report")
    return office


@pytest.fixture(autouse=True)
def issue(revisions, workspace):
    def copy(number):
        shutil.copytree(
            revisions.revision(number), workspace.revision(number), copy_function=shutil.copyfile
        )

    copy(1)
    return copy


def statuses(cli):
    return dict(
        re.findall(r"(\S+@example.org) +(sent|failed|uncertain|not yet sent)", cli("status").out)
    )


def test_by_default_only_files_are_written(cli, workspace, inbox):
    name = 'Közlekedési Minisztérium, Vasúti "Főosztály" és Közlekedésbiztonsági Szervezet Győrött'
    workspace.set("recipients.AT", name=name, email=[AT, "at2@example.org"], cc="copy@example.org")
    run = cli(*SEND)
    assert (run.status, inbox.received, RECORD.exists()) == (0, [], False)
    assert re.search(r"SE request +authority@example.org +SE.request.*pdf", run.out)
    assert "Signed by: " in run.out
    files = {path.name: path.read_bytes() for path in Path("output/2026/mail").glob("*.eml")}
    assert sorted(files) == [
        "AT.notice.eml",
        "SE.notice.eml",
        "SE.request.eml",
        "commission.report.eml",
    ]
    assert all(content.isascii() for content in files.values())
    assert re.search(rb"\r\nSubject: [^\r]{9,70}\r\n [^\r]{9,77}\r\n", files["AT.notice.eml"])

    message = message_from_bytes(files["AT.notice.eml"], policy=policy.default)
    assert [(a.display_name.split(), a.addr_spec) for a in message["To"].addresses] == [
        (name.split(), AT),
        (name.split(), "at2@example.org"),
    ]
    assert (message["Cc"], "(Österreich)" in message["Subject"]) == ("copy@example.org", True)
    assert message.get_body().get_content().startswith("Sehr geehrte Damen und Herren")
    notices = workspace.revision() / "data/notices"
    assert {part.get_filename(): part.get_content() for part in message.iter_attachments()} == {
        "AT.de.pdf": (notices / "AT.de.pdf").read_bytes(),
        "AT.calculation.xlsx": (notices / "AT.xlsx").read_bytes(),
    }
    assert set(statuses(cli).values()) == {"not yet sent"}


@pytest.mark.parametrize("security", ["starttls", "tls"])
def test_delivery_with_tls_and_login_happens_once(cli, workspace, monkeypatch, security):
    with mail_server(workspace, security) as inbox:
        monkeypatch.setenv("RAILCST_SMTP_PASSWORD", "wrong")
        run = cli(*DELIVER)
        assert (run.status, "login refused" in run.out) == (1, True)

        monkeypatch.setenv("RAILCST_SMTP_PASSWORD", "mail-secret")
        workspace.set("mail", ca_file=None)
        run = cli(*DELIVER)
        assert (run.status, "certificate is not accepted" in run.out, inbox.received) == (
            1,
            True,
            [],
        )

        workspace.set("mail", ca_file="mail.pem")
        before = RECORD.read_bytes()
        assert (cli(*DELIVER).status, cli(*DELIVER).status, cli(*DELIVER, "--resend").status) == (
            0,
            0,
            0,
        )
    assert inbox.addresses == EVERYONE
    assert RECORD.read_bytes().startswith(before)
    assert b"mail-secret" not in RECORD.read_bytes()
    events = [json.loads(line) for line in RECORD.read_text().splitlines()]
    (sent,) = (e for e in events if (e["status"], e["addresses"]) == ("sent", [SE]))
    (message,) = inbox.to(SE)
    digest = sha512(next(message.iter_attachments()).get_content()).hexdigest()
    assert (sent["message_id"], sent["reply"]) == (message["Message-ID"], "250 Queued as 42")
    assert sent["attachments"][0] == ["notices/SE.en.pdf", digest]


def test_no_sending_in_the_clear(cli, workspace, inbox):
    workspace.set("mail", security="starttls")
    assert (cli(*DELIVER).status, inbox.received) == (1, [])
    workspace.set("mail", security="none", host="mail.example.org")
    run = cli(*DELIVER)
    assert (run.status, "only on this machine" in run.err) == (2, True)


@pytest.mark.parametrize(
    ("stage", "reply"),
    [("at_rcpt", "550 No such user"), ("at_rcpt", "450 Busy"), ("at_data", "451 Try again later")],
)
def test_a_refusal_stops_nobody_else_and_is_made_good_later(cli, inbox, stage, reply):
    getattr(inbox, stage)[AT] = reply
    run = cli(*DELIVER)
    assert (run.status, reply in run.out) == (1, True)
    assert statuses(cli) == dict.fromkeys(EVERYONE, "sent") | {AT: "failed"}
    getattr(inbox, stage).clear()
    assert (cli(*DELIVER).status, inbox.addresses) == (0, EVERYONE)


def test_one_refused_among_several(cli, workspace, inbox):
    workspace.set("recipients.AT", cc=["copy@example.org"])
    inbox.at_rcpt["copy@example.org"] = "550 No such user"
    assert (cli(*DELIVER, "--state", "AT").status, inbox.addresses) == (1, [AT])
    inbox.at_rcpt.clear()
    assert (cli(*DELIVER, "--state", "AT").status, inbox.addresses) == (0, [AT, "copy@example.org"])


def test_a_message_over_the_servers_size_limit(cli, workspace):
    with mail_server(workspace, data_size_limit=1000) as inbox:
        run = cli(*DELIVER)
    assert (run.status, "failed (552 " in run.out, inbox.received) == (1, True, [])


@pytest.mark.parametrize("fate", ["drop", "250 " + "x" * 9000], ids=["dropped", "endless reply"])
def test_without_a_reply_a_message_is_uncertain_and_goes_again_only_when_asked(cli, inbox, fate):
    inbox.at_data[AT] = fate
    assert cli(*DELIVER).status == 1
    assert statuses(cli) == dict.fromkeys(EVERYONE, "sent") | {AT: "uncertain"}
    inbox.at_data.clear()
    assert (cli(*DELIVER).status, inbox.addresses) == (1, EVERYONE)
    assert (cli(*DELIVER, "--resend").status, inbox.addresses) == (0, [AT, *EVERYONE])


def test_an_outage(cli, workspace):
    workspace.set("mail", host="127.0.0.1", port=free_port(), security="none")
    assert (cli(*DELIVER).status, set(statuses(cli).values())) == (1, {"failed"})
    with mail_server(workspace) as inbox:
        assert (cli(*DELIVER).status, inbox.addresses) == (0, EVERYONE)


def test_a_killed_sender(cli, workspace, inbox):
    inbox.at_data[AT] = "hang"
    sender = workspace.start(*DELIVER)
    assert inbox.hanging.wait(60)
    sender.kill()
    sender.communicate()
    with RECORD.open("ab") as record:
        record.write(b'{"format":1,"time":"20')  # as if it had died while writing
    assert statuses(cli) == dict.fromkeys(EVERYONE, "not yet sent") | {
        COMMISSION: "sent",
        AT: "uncertain",
    }
    assert (cli(*DELIVER).status, inbox.addresses) == (1, EVERYONE)
    assert statuses(cli) == dict.fromkeys(EVERYONE, "sent") | {AT: "uncertain"}


def test_two_runs_at_once(workspace, inbox):
    runs = [workspace.start(*DELIVER) for _ in range(2)]
    errors = [run.communicate(timeout=120)[1] for run in runs]
    assert ([run.returncode for run in runs], inbox.addresses) == ([0, 0], EVERYONE), errors


def test_after_a_correction_only_those_concerned_get_a_new_message(cli, inbox, issue):
    cli(*DELIVER)
    inbox.received.clear()
    issue(2)
    assert (cli(*DELIVER).status, inbox.addresses) == (0, [AUTHORITY, COMMISSION, SE])
    (message,) = inbox.to(SE)
    assert message["Subject"].startswith("Correction")
    assert "Reason: Revised figures" in message.get_body().get_content()
    assert "of safety performance → Acceptable" in message.get_body().get_content()
    inbox.received.clear()
    issue(3)
    assert (cli(*DELIVER).status, inbox.addresses) == (0, [COMMISSION])

    shutil.rmtree("archive/2026/r3")
    for command in (DELIVER, (*ISSUE, "--reason", "A second revision 3")):
        assert "revision 3 was sent, but is missing" in cli(*command).err


def test_a_needless_request_is_closed_once(cli, workspace, inbox, issue):
    workspace.set("recipients.SE", authority_cc="copy@example.org")
    cli(*DELIVER)
    inbox.received.clear()
    issue(2)
    assert re.search("SE closure +authority@example.org +not yet sent", cli("status").out)
    cli(*DELIVER)
    (message,) = inbox.to(AUTHORITY)
    text = message.get_body().get_content()
    assert (list(message.iter_attachments()), message["Cc"]) == ([], "copy@example.org")
    assert "we no longer need these details" in text
    assert "attached" not in text
    issue(3)
    cli(*DELIVER)
    assert len(inbox.to(AUTHORITY)) == 1


def test_a_request_that_never_left_is_not_closed(cli, inbox, issue):
    inbox.at_data[AUTHORITY] = "550 No such user"
    cli(*DELIVER)
    inbox.at_data.clear()
    issue(2)
    assert (cli(*SEND).status, cli(*DELIVER).status, inbox.to(AUTHORITY)) == (0, 0, [])
    assert not Path("output/2026/mail/SE.closure.eml").exists()


def test_a_request_that_may_have_left_by_hand_gets_its_closure_as_a_file(cli, inbox, issue):
    cli(*SEND)
    issue(2)
    for _ in range(2):
        assert "if you sent it yourself" in cli(*SEND).err
        assert AUTHORITY in Path("output/2026/mail/SE.closure.eml").read_text()
    assert (cli(*DELIVER).status, inbox.to(AUTHORITY)) == (0, [])


def test_an_earlier_revision_that_decides_who_is_told_is_verified_too(cli, workspace, inbox, issue):
    cli(*DELIVER)
    inbox.received.clear()
    issue(2)
    (workspace.revision(1) / "data/results.csv").write_text("changed")
    run = cli(*DELIVER)
    assert (run.status, "r1 is invalid" in run.err, inbox.received) == (1, True, [])


def test_a_finding_that_returns_brings_its_request_back(cli, inbox, issue):
    cli(*DELIVER, "--state", "SE")
    issue(2)
    cli(*DELIVER, "--state", "SE")
    inbox.received.clear()
    assert cli(*ISSUE, "--reason", "The first figures were right").status == 0
    assert (cli(*DELIVER, "--state", "SE").status, inbox.addresses) == (0, [AUTHORITY, SE])


def test_a_revision_that_was_never_sent_is_made_up_for(cli, inbox, issue):
    cli(*DELIVER, "--state", "SE")
    inbox.received.clear()
    issue(2)
    issue(3)
    assert (cli(*DELIVER).status, inbox.addresses) == (0, EVERYONE)


def test_all_addresses_are_checked_before_anything_leaves(cli, workspace, inbox):
    workspace.set("recipients.AT", email=None)
    workspace.set(
        "recipients.SE",
        name="Ministry\nBcc: spy@example.org",
        authority_email="a@example.org\r\nX: y",
    )
    workspace.set("recipients.commission", cc="commission at example.org")
    run = cli(*DELIVER)
    assert (run.status, inbox.received) == (2, [])
    for key in (
        "AT.email: the address is missing",
        "SE.email",
        "SE.authority_email",
        "commission.cc",
    ):
        assert f"recipients.{key}" in run.err


def test_only_a_verified_revision_leaves(cli, workspace, inbox, pki):
    assert "drafts are never sent" in cli("send", "--year", "2025", "--deliver").err
    assert cli(*DELIVER, "--trust", pki["stranger.pem"]).status == 1
    (workspace.revision() / "data/notices/AT.de.pdf").write_bytes(b"changed")
    assert (cli(*DELIVER, "--state", "SE").status, cli(*SEND).status, inbox.received) == (1, 1, [])


def test_a_damaged_record_stops_the_run(cli, inbox):
    cli(*DELIVER)
    RECORD.write_text(RECORD.read_text().replace('"sent"', '"snet"'))
    run = cli(*DELIVER)
    assert (run.status, "line 2: damaged" in run.err, inbox.addresses) == (1, True, EVERYONE)
