"""The mail server of the settings, and the way to a connection that is encrypted and logged in."""

import re
import smtplib
import ssl
from collections.abc import Callable
from contextlib import suppress
from ipaddress import ip_address

from railcst.errors import InputError, Place
from railcst.mail.addresses import ascii_domain
from railcst.mail.faults import expect, explain, is_temporary
from railcst.mail.login import Login
from railcst.settings import Mail

_PORTS = {"starttls": 587, "tls": 465, "none": 25}
_HOST = re.compile(
    r"(?:[\w-]{1,63}\.)*[\w-]{1,63}\.?|[0-9a-fA-F.]*:[0-9a-fA-F.]*:[\w:.%]*"
)  # a name, or IPv6


class MailServer:
    def __init__(self, settings: Mail, login: Callable[[], Login | None]) -> None:
        """`login` may prompt, so it is called only once the settings are found usable."""
        self._host = _checked_host(settings)
        self._port = settings.port or _PORTS[settings.security]
        try:
            self._tls = ssl.create_default_context(cafile=settings.ca_file)
        except OSError:
            raise InputError.of(
                "no certificates can be read from it.",
                "Check mail.ca_file.",
                at=str(settings.ca_file),
            ) from None
        self._settings, self.timeout = settings, settings.timeout
        self._login = login()

    def explain(self, error: OSError) -> str:
        """Why `connect` failed."""
        return f"{self._settings.host}:{self._port}: {self._cause(error)}"

    def _cause(self, error: OSError) -> str:
        if not (self._login and isinstance(error, smtplib.SMTPAuthenticationError)):
            return explain(error)
        if is_temporary(error):
            return f"it cannot check a login for the moment ({explain(error)})"
        return f"login refused ({explain(error)}). Check mail.username and {self._login.variable}"

    def connect(self) -> smtplib.SMTP:
        security, timeout = self._settings.security, self.timeout
        server = (
            smtplib.SMTP_SSL(self._host, self._port, timeout=timeout, context=self._tls)
            if security == "tls"
            else smtplib.SMTP(self._host, self._port, timeout=timeout)
        )
        if not server.local_hostname.isascii():
            server.local_hostname = "[127.0.0.1]"  # as smtplib does where it finds no name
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


def _checked_host(settings: Mail) -> str:
    if not settings.host:
        raise InputError.of(
            "the mail server is missing.", "Add it to the settings.", at=Place(within="mail.host")
        )
    if settings.security == "none" and not _is_loopback(settings.host):
        raise InputError.of(
            f'"none" would send in the clear to {settings.host}, and is allowed only on this '
            "machine.",
            'Write "starttls" or "tls".',
            at=Place(within="mail.security"),
        )
    with suppress(UnicodeError):
        if _HOST.fullmatch(host := ascii_domain(settings.host)):
            return host
    raise InputError.of(
        f"{settings.host!r} is not a server's name.",
        "Write smtp.example.org, and the port under mail.port.",
        at=Place(within="mail.host"),
    )


def _greet(server: smtplib.SMTP) -> None:
    answer = server.ehlo()
    expect(server.helo() if answer[0] // 100 == 5 else answer, 250)


def _is_loopback(host: str) -> bool:
    try:
        return host.lower() == "localhost" or ip_address(host).is_loopback
    except ValueError:
        return False
