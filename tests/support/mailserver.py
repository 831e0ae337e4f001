"""A real SMTP server on loopback, which can be told to misbehave."""

import asyncio
import ssl
import threading
from base64 import b64decode
from contextlib import contextmanager
from email import message_from_bytes, policy
from unittest.mock import patch

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from railcst.mail import pacing
from tests.support.tools import run_tool
from tests.support.workspace import free_port


class Clock:
    """Moves only when the sender sleeps, and then at once."""

    def __init__(self):
        self.sleeps = []

    def now(self):
        return sum(self.sleeps)


def _next(fate):
    """A list holds one reply for each try; after it, all is well."""
    return (fate.pop(0) if fate else None) if isinstance(fate, list) else fate


class Inbox:
    def __init__(self):
        self.received = []  # the envelope's addresses, and the message
        self.contents = []  # of those, byte for byte
        self.times = []  # of those, by the clock
        self.clock = Clock()
        self.per_minute = None
        self.at_ehlo = self.at_login = self.at_mail = None  # a reply
        self.at_rcpt = {}  # the reply, by address
        self.at_data = {}  # a reply, "drop", "hang" or "hold" (until released), by address
        self.hanging, self.released = threading.Event(), threading.Event()
        self.account = (b"desk", b"mail-secret")
        self.logins = []  # the mechanism of each try
        self.connection = None  # the latest that began a message

    @property
    def addresses(self):
        return sorted(address for addresses, _ in self.received for address in addresses)

    def to(self, address):
        return [message for addresses, message in self.received if address in addresses]

    async def handle_EHLO(self, server, session, envelope, hostname, responses):
        session.host_name = hostname
        return [refusal] if (refusal := _next(self.at_ehlo)) else responses

    async def handle_MAIL(self, server, session, envelope, address, options):
        self.connection = server
        recent = [time for time in self.times if time > self.clock.now() - 60]
        if self.per_minute and len(recent) >= self.per_minute:
            return "421 4.4.2 Too many messages"
        if refusal := _next(self.at_mail):
            return refusal
        envelope.mail_from = address
        return "250 OK"

    async def handle_RCPT(self, server, session, envelope, address, options):
        if refusal := _next(self.at_rcpt.get(address)):
            return refusal
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        fate = _next(self.at_data.get(envelope.rcpt_tos[0])) or "250 Queued as 42"
        if not fate.startswith(("4", "5")):
            message = message_from_bytes(envelope.content, policy=policy.default)
            self.received.append((envelope.rcpt_tos, message))
            self.contents.append(envelope.content)
            self.times.append(self.clock.now())
        if fate == "drop":
            server.transport.abort()
        elif fate == "hang":
            self.hanging.set()
            await asyncio.sleep(60)
        elif fate == "hold":
            await asyncio.to_thread(self.released.wait, 60)
            return "250 Queued at last"
        return fate

    def check_login(self, server, session, envelope, mechanism, given):
        self.logins.append(mechanism)
        refusal = _next(self.at_login)
        success = not refusal and tuple(given) == self.account
        return AuthResult(success=success, handled=False, message=refusal)

    async def auth_XOAUTH2(self, server, arguments):
        self.logins.append("XOAUTH2")
        given = b64decode(arguments[1]) if arguments[1:] else await server.challenge_auth("")
        success = given == b"user=%b\x01auth=Bearer %b\x01\x01" % self.account
        if not success:
            await server.challenge_auth('{"status":"401"}')
        return AuthResult(success=success, handled=False)

    async def auth_CRAM__MD5(self, server, arguments):
        """Knows only the example of RFC 2195."""
        self.logins.append("CRAM-MD5")
        given = await server.challenge_auth("<1896.697170952@postoffice.reston.mci.net>")
        return AuthResult(success=given == b"tim b913a602c7eda7a495b4e6e7334d3890", handled=False)


@contextmanager
def mail_server(workspace, security="none", **options):
    """While it runs, a sender in this process waits by `inbox.clock`."""
    inbox, port = Inbox(), free_port()
    workspace.set("mail", host="127.0.0.1", port=port, security=security, timeout=20)
    if security != "none":
        run_tool(
            *("openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256"),
            *("-nodes", "-subj", "/CN=mail", "-addext", "subjectAltName=IP:127.0.0.1"),
            *("-keyout", "mail.key", "-out", "mail.pem"),
        )
        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        context.load_cert_chain("mail.pem", "mail.key")
        options |= {"authenticator": inbox.check_login, "auth_require_tls": security == "starttls"}
        options |= (
            {"ssl_context": context}
            if security == "tls"
            else {"tls_context": context, "auth_required": True}
        )
        workspace.set("mail", ca_file="mail.pem", username="desk")
    controller = Controller(inbox, hostname="127.0.0.1", port=port, **options)
    controller.start()
    try:
        with patch.multiple(pacing, sleep=inbox.clock.sleeps.append, monotonic=inbox.clock.now):
            yield inbox
    finally:
        controller.stop()
