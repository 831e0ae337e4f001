"""Hands messages to an SMTP server, and knows at each moment whether one may have left."""

import re
import smtplib
import ssl
from collections.abc import Callable, Sequence
from contextlib import suppress
from ipaddress import ip_address

from railcst.errors import InputError
from railcst.mail.dispatch import Status
from railcst.settings import Mail

Report = Callable[[Status, Sequence[str], str], None]  # the addresses, and the server's reply

_PORTS = {"starttls": 587, "tls": 465, "none": 25}
_MOST_FAILED_CONNECTIONS = 2  # in a row; after that each message would only wait for a time-out


class Courier:
    def __init__(self, settings: Mail, password: Callable[[], str]) -> None:
        if not settings.host:
            raise InputError("mail.host: the mail server is missing. Add it to the settings.")
        if settings.security == "none" and not _is_loopback(settings.host):
            raise InputError(
                f'mail.security: "none" would send in the clear to {settings.host}, and is allowed '
                'only on this machine. Write "starttls" or "tls".'
            )
        try:
            self._tls = ssl.create_default_context(cafile=settings.ca_file)
        except OSError:
            raise InputError(
                f"{settings.ca_file}: no certificates can be read from it. Check mail.ca_file."
            ) from None
        self._settings = settings
        self._password = password() if settings.username else ""
        self._failures: list[str] = []

    def deliver(
        self, sender: str, mailboxes: Sequence[str], content: bytes, report: Report
    ) -> None:
        server = self._connect()
        if server is None:
            report(Status.FAILED, mailboxes, self._failures[-1])
            return
        try:
            _transfer(server, sender, list(mailboxes), content, report)
            with suppress(OSError):
                server.quit()
        finally:
            server.close()

    def _connect(self) -> smtplib.SMTP | None:
        if len(self._failures) >= _MOST_FAILED_CONNECTIONS:
            return None
        settings = self._settings
        server: smtplib.SMTP | None = None
        host, port = settings.host, settings.port or _PORTS[settings.security]
        try:
            if settings.security == "tls":
                server = smtplib.SMTP_SSL(host, port, timeout=settings.timeout, context=self._tls)
            else:
                server = smtplib.SMTP(host, port, timeout=settings.timeout)
            if settings.security == "starttls":
                server.starttls(context=self._tls)
            server.ehlo_or_helo_if_needed()
            if settings.username:
                server.login(settings.username, self._password)
        except (OSError, UnicodeError) as error:
            if server:
                server.close()
            # A wrong password is not tried again, lest the account be locked.
            times = (
                _MOST_FAILED_CONNECTIONS
                if isinstance(error, smtplib.SMTPAuthenticationError)
                else 1
            )
            self._failures += [f"{host}:{port}: {_explain(error)}"] * times
            return None
        self._failures.clear()
        return server


def _transfer(
    server: smtplib.SMTP, sender: str, waiting: list[str], content: bytes, report: Report
) -> None:
    try:
        _expect(
            server.mail(sender, [f"SIZE={len(content)}"] if server.has_extn("size") else []), 250
        )
        for mailbox in list(waiting):
            if (answer := server.rcpt(mailbox))[0] not in (250, 251):
                waiting.remove(mailbox)
                report(Status.FAILED, [mailbox], _reply(*answer))
        if not waiting:
            return
        _expect(server.docmd("DATA"), 354)
        server.send(re.sub(rb"(?m)^\.", b"..", content))
    except OSError as error:
        if waiting:
            report(Status.FAILED, waiting, _explain(error))
        return
    # Until the closing dot the server holds nothing. From then on it may have accepted the
    # message, so that is written down first, in case this process does not live to hear of it.
    report(Status.UNCERTAIN, waiting, "handed over, no reply yet")
    try:
        server.send(b".\r\n")
        code, text = server.getreply()
    except OSError as error:
        report(Status.UNCERTAIN, waiting, f"handed over, but no reply was read: {_explain(error)}")
        return
    by_class = {2: Status.SENT, 4: Status.FAILED, 5: Status.FAILED}
    report(by_class.get(code // 100, Status.UNCERTAIN), waiting, _reply(code, text))


def _expect(answer: tuple[int, bytes], code: int) -> None:
    if answer[0] != code:
        raise smtplib.SMTPResponseException(*answer)


def _reply(code: int, text: bytes | str) -> str:
    words = text.decode(errors="replace") if isinstance(text, bytes) else text
    return f"{code} " + "".join(c if c.isprintable() else " " for c in words[:500])


def _explain(error: Exception) -> str:
    if isinstance(error, smtplib.SMTPAuthenticationError):
        reply = _reply(error.smtp_code, error.smtp_error)
        return f"login refused ({reply}). Check mail.username and RAILCST_SMTP_PASSWORD"
    if isinstance(error, smtplib.SMTPResponseException):
        return _reply(error.smtp_code, error.smtp_error)
    if isinstance(error, ssl.SSLCertVerificationError):
        return f"its certificate is not accepted ({error.verify_message}). Check mail.ca_file"
    if isinstance(error, UnicodeError):
        return "host, user name and password must be plain ASCII"
    if isinstance(error, ssl.SSLError | smtplib.SMTPNotSupportedError):
        return f"{str(error).rstrip('.')}. Check mail.port and mail.security"
    return getattr(error, "strerror", None) or str(error)


def _is_loopback(host: str) -> bool:
    try:
        return host.lower() == "localhost" or ip_address(host).is_loopback
    except ValueError:
        return False
