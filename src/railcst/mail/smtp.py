"""Hands messages to an SMTP server, and knows at each moment whether one may have left."""

import re
import smtplib
import ssl
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from ipaddress import ip_address
from threading import Timer

from railcst.errors import InputError
from railcst.mail.addresses import ascii_domain
from railcst.mail.dispatch import Status
from railcst.mail.login import Login
from railcst.settings import Mail

Report = Callable[[Status, Sequence[str], str], None]  # the addresses, and the server's reply

_PORTS = {"starttls": 587, "tls": 465, "none": 25}
_MOST_IN_A_ROW = 2  # failed connections, or silences; each further message would fare the same
_WAIT_AFTER_THE_DOT = 600  # seconds; RFC 5321, section 4.5.3.2.6
_SLOW_REPLY = 15  # seconds, after which the user is told of that wait
_CLOSING = 421
_HOST = re.compile(
    r"(?:[\w-]{1,63}\.)*[\w-]{1,63}\.?|[0-9a-fA-F.]*:[0-9a-fA-F.]*:[\w:.%]*"
)  # a name, or IPv6


@dataclass
class Attempt:
    """What one try at a message came to."""

    report: Report
    connected: bool = False
    accepted: bool = False  # for at least one address
    put_off: list[str] = field(default_factory=list)  # surely not sent, and worth another try
    refusal: str = ""  # why they were put off
    server_busy: bool = False  # other messages would be put off too

    def fail(self, mailboxes: Sequence[str], reason: str, temporary: bool = False) -> None:
        self.report(Status.FAILED, mailboxes, reason)
        if temporary:
            self.put_off += mailboxes
            self.refusal = reason

    def refused(self, mailboxes: Sequence[str], code: int, text: bytes) -> None:
        self.server_busy |= code == _CLOSING
        self.fail(mailboxes, _reply(code, text), temporary=code // 100 == 4)

    def broke_off(self, mailboxes: Sequence[str], reason: str, temporary: bool) -> None:
        self.server_busy |= temporary
        self.fail(mailboxes, reason, temporary)


class Courier:
    def __init__(
        self, settings: Mail, login: Callable[[], Login | None], note: Callable[[str], None]
    ) -> None:
        """`login` may prompt, so it is called only once the settings are found usable."""
        self._host = _checked_host(settings)
        self._port = settings.port or _PORTS[settings.security]
        try:
            self._tls = ssl.create_default_context(cafile=settings.ca_file)
        except OSError:
            raise InputError(
                f"{settings.ca_file}: no certificates can be read from it. Check mail.ca_file."
            ) from None
        self._settings, self._note = settings, note
        self._login = login()
        self._was_connected = False
        self._outage: list[str] = []
        self._silences = 0
        self._given_up = ""  # why nothing more is tried in this run

    def deliver(
        self, sender: str, mailboxes: Sequence[str], content: bytes, report: Report
    ) -> Attempt:
        attempt = Attempt(report)
        if server := self._connect(mailboxes, attempt):
            try:
                if taken := _transfer(server, sender, mailboxes, content, attempt):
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
            server = self._open()
        except OSError as error:
            # A server that never answered is more likely a wrong setting than a passing fault.
            temporary = _is_temporary(error) or (self._was_connected and _is_outage(error))
            reason = f"{self._settings.host}:{self._port}: {self._cause(error)}"
            if isinstance(error, smtplib.SMTPAuthenticationError) and not temporary:
                self._given_up = reason
            self._outage.append(reason)
            attempt.broke_off(mailboxes, reason, temporary)
            return None
        self._outage.clear()
        self._was_connected = attempt.connected = True
        return server

    def _cause(self, error: OSError) -> str:
        if not (self._login and isinstance(error, smtplib.SMTPAuthenticationError)):
            return _explain(error)
        if _is_temporary(error):
            return f"it cannot check a login for the moment ({_explain(error)})"
        return f"login refused ({_explain(error)}). Check mail.username and {self._login.variable}"

    def _open(self) -> smtplib.SMTP:
        security, timeout = self._settings.security, self._settings.timeout
        server = (
            smtplib.SMTP_SSL(self._host, self._port, timeout=timeout, context=self._tls)
            if security == "tls"
            else smtplib.SMTP(self._host, self._port, timeout=timeout)
        )
        try:
            _greet(server)
            if security == "starttls":
                server.starttls(context=self._tls)
                _greet(server)
            if self._login:
                self._login.present_to(server)
        except BaseException:
            server.close()
            raise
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
            attempt.broke_off(mailboxes, _explain(error), _is_temporary(error) or _is_outage(error))
            return
        try:
            code, text = self._last_reply(server)
        except OSError as error:
            reason = f"handed over, but no reply was read: {_explain(error)}"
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
            attempt.report(status, mailboxes, _reply(code, text))
        _take_leave(server)

    def _last_reply(self, server: smtplib.SMTP) -> tuple[int, bytes]:
        assert server.sock
        limit = max(self._settings.timeout, _WAIT_AFTER_THE_DOT)
        remark = f"The server has not yet answered. Waiting up to {limit / 60:.0f} minutes."
        reminder = Timer(_SLOW_REPLY, self._note, [remark])
        reminder.start()
        try:
            server.sock.settimeout(limit)
            answer = server.getreply()
        finally:
            reminder.cancel()
        server.sock.settimeout(self._settings.timeout)
        return answer


def _checked_host(settings: Mail) -> str:
    if not settings.host:
        raise InputError("mail.host: the mail server is missing. Add it to the settings.")
    if settings.security == "none" and not _is_loopback(settings.host):
        raise InputError(
            f'mail.security: "none" would send in the clear to {settings.host}, and is allowed '
            'only on this machine. Write "starttls" or "tls".'
        )
    with suppress(UnicodeError):
        if _HOST.fullmatch(host := ascii_domain(settings.host)):
            return host
    raise InputError(
        f"mail.host: {settings.host!r} is not a server's name. Write smtp.example.org, and the "
        "port under mail.port."
    )


def _greet(server: smtplib.SMTP) -> None:
    answer = server.ehlo()
    _expect(server.helo() if answer[0] // 100 == 5 else answer, 250)


def _transfer(
    server: smtplib.SMTP, sender: str, mailboxes: Sequence[str], content: bytes, attempt: Attempt
) -> list[str]:
    """All but the closing dot. Returns the addresses for which the server awaits it."""
    waiting = list(mailboxes)
    try:
        size = [f"SIZE={len(content)}"] if server.has_extn("size") else []
        _expect(server.mail(sender, size), 250)
        for mailbox in mailboxes:
            code, text = server.rcpt(mailbox)
            if code == _CLOSING:
                raise smtplib.SMTPResponseException(code, text)
            if code not in (250, 251):
                waiting.remove(mailbox)
                attempt.refused([mailbox], code, text)
        if not waiting:
            _take_leave(server)
            return []
        _expect(server.docmd("DATA"), 354)
        server.send(re.sub(rb"(?m)^\.", b"..", content))
    except OSError as error:
        attempt.broke_off(waiting, _explain(error), _is_temporary(error) or _is_outage(error))
        return []
    return waiting


def _take_leave(server: smtplib.SMTP) -> None:
    with suppress(OSError):
        server.quit()


def _expect(answer: tuple[int, bytes], code: int) -> None:
    if answer[0] != code:
        raise smtplib.SMTPResponseException(*answer)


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


def _is_temporary(error: OSError) -> bool:
    return isinstance(error, smtplib.SMTPResponseException) and error.smtp_code // 100 == 4


def _is_outage(error: OSError) -> bool:
    lost = smtplib.SMTPServerDisconnected | ssl.SSLEOFError
    return isinstance(error, lost) or not isinstance(error, smtplib.SMTPException | ssl.SSLError)


def _reply(code: int, text: bytes | str) -> str:
    words = text.decode(errors="replace") if isinstance(text, bytes) else text
    return f"{code} " + "".join(c if c.isprintable() else " " for c in words[:500])


def _explain(error: OSError) -> str:
    if isinstance(error, smtplib.SMTPResponseException):
        return _reply(error.smtp_code, error.smtp_error)
    if isinstance(error, ssl.SSLCertVerificationError):
        return f"its certificate is not accepted ({error.verify_message}). Check mail.ca_file"
    if isinstance(error, ssl.SSLError | smtplib.SMTPNotSupportedError):
        return f"{str(error).rstrip('.')}. Check mail.port and mail.security"
    return error.strerror or str(error)


def _is_loopback(host: str) -> bool:
    try:
        return host.lower() == "localhost" or ip_address(host).is_loopback
    except ValueError:
        return False
