"""A real SMTP server on loopback, which can be told to misbehave."""

import asyncio
import ssl
import threading
from contextlib import contextmanager
from email import message_from_bytes, policy

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from tests.support.tools import run_tool
from tests.support.workspace import free_port


class Inbox:
    def __init__(self):
        self.received = []  # the envelope's addresses, and the message
        self.at_rcpt = {}  # the reply, by address
        self.at_data = {}  # a reply, "drop" or "hang", by address
        self.hanging = threading.Event()

    @property
    def addresses(self):
        return sorted(address for addresses, _ in self.received for address in addresses)

    def to(self, address):
        return [message for addresses, message in self.received if address in addresses]

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address not in self.at_rcpt:
            envelope.rcpt_tos.append(address)
        return self.at_rcpt.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):
        fate = self.at_data.get(envelope.rcpt_tos[0], "250 Queued as 42")
        if not fate.startswith(("4", "5")):
            message = message_from_bytes(envelope.content, policy=policy.default)
            self.received.append((envelope.rcpt_tos, message))
        if fate == "drop":
            server.transport.abort()
        elif fate == "hang":
            self.hanging.set()
            await asyncio.sleep(60)
        return fate


def _check_login(server, session, envelope, mechanism, given):
    return AuthResult(
        success=(given.login, given.password) == (b"desk", b"mail-secret"), handled=False
    )


@contextmanager
def mail_server(workspace, security="none", **options):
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
        options |= {"authenticator": _check_login, "auth_require_tls": security == "starttls"}
        options |= (
            {"ssl_context": context}
            if security == "tls"
            else {"tls_context": context, "auth_required": True}
        )
        workspace.set("mail", ca_file="mail.pem", username="desk")
    controller = Controller(inbox, hostname="127.0.0.1", port=port, **options)
    controller.start()
    try:
        yield inbox
    finally:
        controller.stop()
