"""Pacing, retries, logins and failing disks, against a real SMTP server."""

import asyncio
import errno
import json
import os
import select
import shutil
import smtplib
import stat
from contextlib import contextmanager
from pathlib import Path

import pytest

from railcst.mail import smtp
from railcst.mail.dispatch import DispatchRecord
from railcst.storage.files import locked
from tests.support.mailserver import mail_server
from tests.support.workspace import ISSUE, Workspace

pytestmark = [
    pytest.mark.xdist_group("delivery"),
    pytest.mark.filterwarnings("ignore:.*login_data"),
]
DELIVER = ("send", "--year", "2026", "--deliver")
ONE = (*DELIVER, "--state", "AT")
AT, AUTHORITY, COMMISSION, SE = EVERYONE = [
    f"{name}@example.org" for name in ("at", "authority", "commission", "se")
]
RECORD = Path("archive/2026/dispatch.jsonl")
ALL_WAITS = [5, 15, 45, 60, 120]


@contextmanager
def folders_cannot_be_synced():
    fsync = os.fsync

    def as_on_a_share(handle):
        if stat.S_ISDIR(os.fstat(handle).st_mode):
            raise OSError(errno.EINVAL, "Invalid argument")
        fsync(handle)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(os, "fsync", as_on_a_share)
        yield


@pytest.fixture(scope="module")
def issued(tmp_path_factory, pki):
    """Issued as on a network share, which spares that case a rendering of its own."""
    office = Workspace(tmp_path_factory.mktemp("issued"), pki)
    with folders_cannot_be_synced():
        office.run(*ISSUE)
    return office.revision()


@pytest.fixture(autouse=True)
def _revision(issued, workspace, monkeypatch):
    shutil.copytree(issued, workspace.revision(), copy_function=shutil.copyfile)
    monkeypatch.delenv("RAILCST_SMTP_TOKEN", raising=False)


@pytest.fixture
def guarded(workspace, monkeypatch):
    monkeypatch.setenv("RAILCST_SMTP_PASSWORD", "mail-secret")
    with mail_server(workspace, "starttls") as running:
        yield running


def recorded():
    """The last word on each address."""
    events = map(json.loads, RECORD.read_text().splitlines())
    return {address: event["status"] for event in events for address in event["addresses"]}


def before_the_dot(monkeypatch, action):
    """Runs once, when "uncertain" has just been written."""
    append, actions = DispatchRecord.append, [action]

    def appending(record, event):
        append(record, event)
        if event.status == "uncertain" and actions:
            actions.pop()()

    monkeypatch.setattr(DispatchRecord, "append", appending)


def test_a_paced_run_is_never_refused(cli, workspace, inbox):
    inbox.per_minute = 2
    workspace.set("mail", per_minute=2)
    run = cli(*DELIVER)
    assert (run.status, inbox.addresses, inbox.times) == (0, EVERYONE, [0, 30, 60, 90])
    assert "4 messages take about 2 minutes" in run.err
    assert '"failed"' not in RECORD.read_text()


def test_an_unpaced_run_outlasts_the_servers_limit(cli, inbox):
    inbox.per_minute = 1
    run = cli(*DELIVER)
    assert (run.status, inbox.addresses, inbox.times) == (0, EVERYONE, [0, 65, 130, 195])
    assert "421 4.4.2 Too many messages. Trying again in 45 seconds" in run.err
    assert "(wait 3 of 5); 2 of 4 still to go" in run.err
    assert (run.out.count(": sent (250"), "failed" in run.out) == (4, False)


@pytest.mark.parametrize("stage", ["at_ehlo", "at_login", "at_mail", "at_rcpt", "at_data"])
def test_a_temporary_refusal_at_any_stage_is_tried_again(cli, guarded, stage):
    replies = ["454 4.7.0 Later", "421 4.3.2 Closing", "451 4.3.0 Later"]
    setattr(guarded, stage, {AT: replies} if stage in ("at_rcpt", "at_data") else replies)
    run = cli(*ONE)
    assert (run.status, guarded.addresses, guarded.clock.sleeps) == (0, [AT], [5, 15, 45])
    assert (recorded(), "PASSWORD" in run.err) == ({AT: "sent"}, False)


def test_only_the_address_that_was_put_off_is_tried_again_and_last(cli, workspace, inbox):
    workspace.set("recipients.AT", cc=["busy@example.org", "gone@example.org"])
    inbox.at_rcpt = {"busy@example.org": ["450 Busy"], "gone@example.org": ["550 No such user"]}
    run = cli(*DELIVER)
    assert (run.status, inbox.addresses) == (1, sorted([*EVERYONE, "busy@example.org"]))
    assert (inbox.received[-1][0], inbox.times) == (["busy@example.org"], [0, 0, 0, 0, 5])
    assert (recorded()["gone@example.org"], run.out.count(": failed (")) == ("failed", 1)


@pytest.mark.parametrize("stage", ["at_ehlo", "at_mail"])
def test_the_waiting_has_one_bound_for_the_whole_run(cli, inbox, stage):
    setattr(inbox, stage, "421 Closing")
    run = cli(*DELIVER)
    assert (run.status, inbox.clock.sleeps, run.out.count("421 Closing")) == (1, ALL_WAITS, 4)
    assert recorded() == dict.fromkeys(EVERYONE, "failed")


def test_a_message_that_always_closes_the_connection_stops_no_other(cli, inbox):
    inbox.at_rcpt[COMMISSION] = "421 Closing"
    assert (cli(*DELIVER).status, inbox.addresses) == (1, [AT, AUTHORITY, SE])


@pytest.mark.parametrize(("fate", "status"), [("554 No", "failed"), ("drop", "uncertain")])
def test_what_was_refused_for_good_or_may_have_left_is_not_tried_again(cli, inbox, fate, status):
    inbox.at_data[AT] = ["451 Later", fate]
    assert (cli(*ONE).status, inbox.clock.sleeps, recorded()) == (1, [5], {AT: status})
    assert len(inbox.received) == (status == "uncertain")


def test_a_correction_stops_a_run_that_is_under_way(cli, workspace, inbox, monkeypatch):
    before_the_dot(monkeypatch, workspace.revision(2).mkdir)
    run = cli(*DELIVER)
    assert (run.status, "issued meanwhile" in run.err, inbox.addresses) == (1, True, [COMMISSION])


def test_the_reply_to_the_closing_dot_is_awaited_for_ten_minutes(cli, inbox, monkeypatch):
    limits, getreply = [], smtplib.SMTP.getreply

    def watching(server):
        limits.append(server.sock.gettimeout())
        return getreply(server)

    def note(_terminal, message):
        if "Waiting up to 10 minutes" in message.text:
            inbox.released.set()

    monkeypatch.setattr(smtplib.SMTP, "getreply", watching)
    monkeypatch.setattr(smtp, "_SLOW_REPLY", 0)
    monkeypatch.setattr("railcst.cli.terminal.Terminal.note", note)
    inbox.at_data[AT] = "hold"
    assert (cli(*ONE).status, inbox.released.is_set()) == (0, True)
    assert limits == [20, 20, 20, 20, 20, 600, 20]  # greeting, EHLO, MAIL, RCPT, DATA, dot, QUIT


def test_a_server_that_stays_silent_is_not_handed_the_rest(cli, inbox, monkeypatch):
    last_reply = smtp.MailConnection._last_reply

    def at_once(connection, server):
        monkeypatch.setattr(server.file, "readline", timing_out, raising=False)
        return last_reply(connection, server)

    def timing_out(_size):
        raise TimeoutError("timed out")

    monkeypatch.setattr(smtp.MailConnection, "_last_reply", at_once)
    assert cli(*DELIVER).status == 1
    assert list(recorded().values()) == ["uncertain", "uncertain", "failed", "failed"]


@pytest.mark.parametrize("mechanism", ["PLAIN", "LOGIN", "CRAM-MD5"])
def test_a_password_by_each_mechanism(cli, workspace, monkeypatch, mechanism):
    user, password = ("tim", "tanstaaftanstaaf") if "MD5" in mechanism else ("büro", "Paßwort €ж")
    others = {"PLAIN", "LOGIN", "CRAM-MD5"} - {mechanism}
    with mail_server(workspace, "tls", auth_exclude_mechanism=others) as inbox:
        inbox.account = (user.encode(), password.encode())
        workspace.set("mail", username=user)
        monkeypatch.setenv("RAILCST_SMTP_PASSWORD", password)
        assert (cli(*ONE).status, inbox.logins, inbox.addresses) == (0, [mechanism], [AT])


@pytest.mark.parametrize("variable", ["RAILCST_SMTP_PASSWORD", "RAILCST_SMTP_TOKEN"])
def test_a_wrong_secret_is_tried_once(cli, guarded, monkeypatch, variable):
    monkeypatch.setenv(variable, "wrong")
    run = cli(*DELIVER)
    assert (run.status, len(guarded.logins), guarded.clock.sleeps) == (1, 1, [])
    assert "login refused (535 5.7.8" in run.out
    assert f"Check mail.username and {variable}" in run.out


def test_a_login_that_stays_unavailable_is_not_blamed_on_the_password(cli, guarded):
    guarded.at_login = "454 4.7.0 Later"
    run = cli(*ONE)
    assert (run.status, guarded.clock.sleeps) == (1, ALL_WAITS)
    assert ("for the moment (454" in run.out, "PASSWORD" in run.out) == (True, False)


def test_a_reply_that_quotes_the_secret_does_not_put_it_on_record(cli, guarded):
    guarded.at_login = "501 Cannot read AGRlc2sAbWFpbC1zZWNyZXQ="
    assert "(501 Cannot read ...)" in cli(*ONE).out
    assert "AGRlc2s" not in RECORD.read_text()


@pytest.mark.parametrize("token", ["short", "too-long-for-one-command." * 24], ids=len)
def test_login_by_token(cli, guarded, monkeypatch, token):
    guarded.account = (b"desk", token.encode())
    monkeypatch.delenv("RAILCST_SMTP_PASSWORD")
    monkeypatch.setenv("RAILCST_SMTP_TOKEN", token + "\n")
    assert (cli(*ONE).status, guarded.logins, guarded.addresses) == (0, ["XOAUTH2"], [AT])


@pytest.mark.parametrize(
    ("lacking", "token", "cure"),
    [
        (["XOAUTH2"], "token", "Unset RAILCST_SMTP_TOKEN"),
        (["PLAIN", "LOGIN", "CRAM-MD5"], "", "(it offers XOAUTH2). Set RAILCST_SMTP_TOKEN"),
    ],
)
def test_the_wrong_kind_of_secret(cli, workspace, monkeypatch, lacking, token, cure):
    monkeypatch.setenv("RAILCST_SMTP_PASSWORD", "mail-secret")
    monkeypatch.setenv("RAILCST_SMTP_TOKEN", token)
    with mail_server(workspace, "starttls", auth_exclude_mechanism=lacking) as inbox:
        run = cli(*ONE)
    assert (run.status, cure in run.out, inbox.logins, inbox.clock.sleeps) == (1, True, [], [])


def test_a_token_without_an_account(cli, inbox, monkeypatch):
    monkeypatch.setenv("RAILCST_SMTP_TOKEN", "token")
    run = cli(*ONE)
    assert (run.status, "mail.username" in run.err, inbox.received) == (2, True, [])


@pytest.mark.parametrize("host", ["127.0.0.1:587", "smtp://127.0.0.1", "127.0..1"])
def test_a_host_that_is_no_name(cli, workspace, host):
    workspace.set("mail", host=host)
    run = cli(*ONE)
    assert (run.status, "is not a server's name" in run.err) == (2, True)


def test_sending_from_a_machine_with_an_accented_name(cli, inbox, monkeypatch):
    monkeypatch.setattr("socket.getfqdn", lambda: "büro.example.org")
    assert (cli(*ONE).status, inbox.addresses) == (0, [AT])


def test_a_server_that_goes_away_in_mid_run_is_waited_for(cli, inbox, monkeypatch):
    connect, fates = (
        smtplib.SMTP.connect,
        [None, ConnectionRefusedError(), ConnectionRefusedError()],
    )

    def connecting(client, *arguments):
        if fates and (fate := fates.pop(0)):
            raise fate
        return connect(client, *arguments)

    monkeypatch.setattr(smtplib.SMTP, "connect", connecting)
    assert (cli(*DELIVER).status, inbox.addresses, inbox.clock.sleeps) == (0, EVERYONE, [5, 15])


def test_sending_from_a_network_share(cli, inbox):
    with folders_cannot_be_synced():
        assert (cli(*DELIVER).status, recorded()) == (0, dict.fromkeys(EVERYONE, "sent"))


@pytest.mark.parametrize("fault", [OSError(errno.EIO, "Input/output error"), KeyboardInterrupt()])
def test_a_message_that_a_fault_here_kept_back_is_not_uncertain(cli, inbox, monkeypatch, fault):
    def failing(_handle):
        raise fault

    Path("archive/.gitattributes").touch()  # or writing that would meet the fault first
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", failing)
        run = cli(*ONE)
    assert (run.status in (2, 130), inbox.received, recorded()) == (True, [], {AT: "failed"})
    assert run.status == 130 or f"AT notice to {AT} did not leave" in run.err
    assert (cli(*ONE).status, inbox.addresses) == (0, [AT])


def test_an_acceptance_that_cannot_be_recorded_is_told(cli, inbox, monkeypatch):
    def full(_handle):
        raise OSError(errno.ENOSPC, "No space left on device")

    before_the_dot(monkeypatch, lambda: monkeypatch.setattr(os, "fsync", full))
    run = cli(*DELIVER)
    assert (run.status, inbox.addresses) == (2, [COMMISSION])
    assert f"to {COMMISSION} was accepted by the server" in run.err


@pytest.mark.parametrize("server", ["inbox", "guarded"])
@pytest.mark.parametrize("final_events", [b"", b"421 Shutting down\r\n"])
def test_a_server_that_leaves_before_the_dot_has_nothing(
    cli, request, monkeypatch, server, final_events
):
    inbox, clients, mail = request.getfixturevalue(server), [], smtplib.SMTP.mail

    async def leave(transport):
        transport.write(final_events) if final_events else transport.abort()

    def wait_until_it_has_left():
        session = inbox.connection
        asyncio.run_coroutine_threadsafe(leave(session.transport), session.loop).result()
        select.select([clients[-1].sock], [], [], 60)

    monkeypatch.setattr(smtplib.SMTP, "mail", lambda c, *a: clients.append(c) or mail(c, *a))
    before_the_dot(monkeypatch, wait_until_it_has_left)
    assert (cli(*ONE).status, inbox.addresses, inbox.clock.sleeps) == (0, [AT], [5])


def test_a_second_run_says_that_it_waits(cli, inbox, monkeypatch):
    first, notes = locked(RECORD.with_name(".dispatch-lock")), []
    first.__enter__()

    def note(_terminal, message):
        if "Another run" in message.text:
            notes.append(inbox.addresses)
            first.__exit__(None, None, None)

    monkeypatch.setattr("railcst.cli.terminal.Terminal.note", note)
    assert (cli(*ONE).status, notes, inbox.addresses) == (0, [[]], [AT])
