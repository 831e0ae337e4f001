"""Hands messages to an SMTP server, and knows at each moment whether one may have left."""

import re
import smtplib
import ssl
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from threading import Timer

from railcst.errors import InputError, Note, remark
from railcst.mail.connection import MailServer
from railcst.mail.dispatch import Status
from railcst.mail.faults import expect, explain, is_outage, is_temporary, reply

Report = Callable[[Status, Sequence[str], str], None]  # the addresses, and the server's reply

_MOST_IN_A_ROW = 2  # failed connections, or silences; each further message would fare the same
_WAIT_AFTER_THE_DOT = 600  # seconds; RFC 5321, section 4.5.3.2.6
_SLOW_REPLY = 15  # seconds, after which the user is told of that wait
_CLOSING = 421
_TOO_MANY_RECIPIENTS = 552  # at RCPT it stands for 452; RFC 5321, section 4.5.3.1.10


@dataclass(frozen=True)
class Envelope:
    sender: str
    mailboxes: Sequence[str]
    content: bytes
    blind: Collection[str] = ()  # those of the mailboxes that only get a copy
    divisible: bool = False  # it can go as several smaller messages


@dataclass
class Attempt:
    """What one try at a message came to."""

    report: Report
    connected: bool = False
    accepted: bool = False  # for at least one address
    put_off: list[str] = field(default_factory=list)  # surely not sent, and worth another try
    refusal: str = ""  # why they were put off
    server_busy: bool = False  # other messages would be put off too
    size_limit: int = 0  # if set, nothing was tried: the message is to be divided to fit it

    def fail(self, mailboxes: Sequence[str], reason: str, temporary: bool = False) -> None:
        self.report(Status.FAILED, mailboxes, reason)
        if temporary:
            self.put_off += mailboxes
            self.refusal = reason

    def refused(
        self, mailboxes: Sequence[str], code: int, text: bytes, temporary: bool = False
    ) -> None:
        self.server_busy |= code == _CLOSING
        self.fail(mailboxes, reply(code, text), temporary or code // 100 == 4)

    def broke_off(self, mailboxes: Sequence[str], error: OSError) -> None:
        self.server_busy = is_temporary(error) or is_outage(error)
        self.fail(mailboxes, explain(error), self.server_busy)


class MailConnection:
    def __init__(self, server: MailServer, note: Note) -> None:
        self._server, self._note = server, note
        self._was_connected = False
        self._outage: list[str] = []
        self._silences = 0
        self._given_up = ""  # why nothing more is tried in this run

    def deliver(self, envelope: Envelope, report: Report) -> Attempt:
        attempt = Attempt(report)
        if server := self._connect(envelope.mailboxes, attempt):
            try:
                if envelope.divisible and 0 < (limit := _size_limit(server)) < len(
                    envelope.content
                ):
                    attempt.size_limit = limit
                    _take_leave(server)
                elif taken := _transfer(server, envelope, attempt):
                    self._conclude(server, taken, attempt)
            finally:
                server.close()
        return attempt

    def forget_outage(self) -> None:
        """After a wait, a server that could not be reached gets another chance."""
        self._outage.clear()

    def _connect(self, mailboxes: Sequence[str], attempt: Attempt) -> smtplib.SMTP | None:
        if self._given_up or len(self._outage) >= _MOST_IN_A_ROW:
            attempt.fail(mailboxes, self._given_up or self._outage[-1])
            return None
        try:
            server = self._server.connect()
        except OSError as error:
            # A server that never answered is more likely a wrong setting than a passing fault.
            temporary = is_temporary(error) or (self._was_connected and is_outage(error))
            reason = self._server.explain(error)
            if isinstance(error, smtplib.SMTPAuthenticationError) and not temporary:
                self._given_up = reason
            self._outage.append(reason)
            attempt.server_busy = temporary
            attempt.fail(mailboxes, reason, temporary)
            return None
        self._outage.clear()
        self._was_connected = attempt.connected = True
        return server

    def _conclude(self, server: smtplib.SMTP, mailboxes: Sequence[str], attempt: Attempt) -> None:
        # Until the closing dot the server holds nothing. From then on it may have accepted the
        # message, so that is written down first, in case this process does not live to hear of it.
        try:
            attempt.report(Status.UNCERTAIN, mailboxes, "handed over, no reply yet")
        except BaseException:
            # The line may stand in the record although writing it failed or was interrupted.
            with suppress(InputError):
                attempt.fail(mailboxes, "stopped before it was handed over")
            raise
        try:
            _expect_silence(server)
            server.send(b".\r\n")
        except OSError as error:
            attempt.broke_off(mailboxes, error)
            return
        try:
            code, text = self._last_reply(server)
        except OSError as error:
            reason = f"handed over, but no reply was read: {explain(error)}"
            attempt.report(Status.UNCERTAIN, mailboxes, reason)
            self._silences += isinstance(error.__context__, TimeoutError)
            if self._silences >= _MOST_IN_A_ROW:
                self._given_up = "not tried, since the server left earlier messages unanswered"
            return
        self._silences = 0
        if code // 100 in (4, 5):
            attempt.refused(mailboxes, code, text)
        else:
            attempt.accepted = code // 100 == 2
            status = Status.SENT if attempt.accepted else Status.UNCERTAIN
            attempt.report(status, mailboxes, reply(code, text))
        _take_leave(server)

    def _last_reply(self, server: smtplib.SMTP) -> tuple[int, bytes]:
        assert server.sock
        limit = max(self._server.timeout, _WAIT_AFTER_THE_DOT)
        waiting = f"The server has not yet answered. Waiting up to {limit / 60:.0f} minutes."
        reminder = Timer(_SLOW_REPLY, self._note, [remark(waiting)])
        reminder.start()
        try:
            server.sock.settimeout(limit)
            answer = server.getreply()
        finally:
            reminder.cancel()
        server.sock.settimeout(self._server.timeout)
        return answer


def _size_limit(server: smtplib.SMTP) -> int:
    """It is 0 where the server names none (RFC 1870)."""
    stated = server.esmtp_features.get("size", "")
    return int(stated) if re.fullmatch("[0-9]{1,20}", stated) else 0


def _transfer(server: smtplib.SMTP, envelope: Envelope, attempt: Attempt) -> list[str]:
    """All but the closing dot. Returns the addresses for which the server awaits it."""
    content, blind = envelope.content, envelope.blind
    named = [mailbox for mailbox in envelope.mailboxes if mailbox not in blind]
    waiting = [*named, *(mailbox for mailbox in envelope.mailboxes if mailbox in blind)]
    try:
        size = [f"SIZE={len(content)}"] if server.has_extn("size") else []
        expect(server.mail(envelope.sender, size), 250)
        for mailbox in list(waiting):
            if named and not set(named) & set(waiting):
                # No copy goes out of a message that reaches nobody. It waits with the message.
                attempt.put_off += waiting if attempt.put_off else []
                waiting = []
                break
            code, text = server.rcpt(mailbox)
            if code == _CLOSING:
                raise smtplib.SMTPResponseException(code, text)
            if code not in (250, 251):
                waiting.remove(mailbox)
                attempt.refused([mailbox], code, text, temporary=code == _TOO_MANY_RECIPIENTS)
        if not waiting:
            _take_leave(server)
            return []
        expect(server.docmd("DATA"), 354)
        server.send(re.sub(rb"(?m)^\.", b"..", content))
    except OSError as error:
        attempt.broke_off(waiting, error)
        return []
    return waiting


def _take_leave(server: smtplib.SMTP) -> None:
    with suppress(OSError):
        server.quit()


def _expect_silence(server: smtplib.SMTP) -> None:
    """A server that has spoken or hung up before the closing dot will not take the message."""
    assert server.sock
    timeout = server.sock.gettimeout()
    server.sock.setblocking(False)
    try:
        early = server.sock.recv(512).strip()
    except (BlockingIOError, ssl.SSLWantReadError):
        return
    finally:
        server.sock.settimeout(timeout)
    if early[:3].isdigit():
        raise smtplib.SMTPResponseException(int(early[:3]), early[4:])
    raise smtplib.SMTPServerDisconnected("Connection unexpectedly closed")
