"""What stands between an office and its time stamps, on loopback: a fussy server and a proxy."""

import select
import socket
import ssl
import threading
from contextlib import contextmanager
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

from asn1crypto import tsp
from certomancer.registry import ServiceLabel

from tests.support.tools import run_tool


class _Quiet(BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def body(self):
        return self.rfile.read(int(self.headers.get("Content-Length", 0)))

    def answer(self, status, headers=None, body=b""):
        self.send_response(status)
        for name, value in ((headers or {}) | {"Content-Length": len(body)}).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)


class _Stamping(_Quiet):
    def do_POST(self):
        server, request = self.server, tsp.TimeStampReq.load(self.body())
        server.logins.append(self.headers.get("Authorization"))
        if server.refusals:
            return self.answer(*server.refusals.pop(0))
        reply = server.reply(request, server.stamper.request_tsa_response)
        return self.answer(200, {"Content-Type": server.content_type}, reply)


class _Proxy(_Quiet):
    def target(self, address):
        self.server.seen.append((self.command, self.path, self.headers["Proxy-Authorization"]))
        assert address.hostname == "127.0.0.1"
        if self.server.refusals and (refusal := self.server.refusals.pop(0)):
            self.body()
            return self.answer(*refusal)
        return address.hostname, address.port

    def do_GET(self):
        address = urlsplit(self.path)
        if target := self.target(address):
            onward = HTTPConnection(*target)
            onward.request(self.command, address.path, self.body(), dict(self.headers))
            reply = onward.getresponse()
            self.answer(reply.status, {"Content-Type": reply.headers["Content-Type"]}, reply.read())
            onward.close()

    def do_POST(self):
        self.do_GET()

    def do_CONNECT(self):
        if target := self.target(urlsplit(f"//{self.path}")):
            with socket.create_connection(target) as onward:
                self.send_response(200)
                self.end_headers()
                other = {self.connection: onward, onward: self.connection}
                while (ready := select.select(other, [], [], 10)[0]) and (
                    data := ready[0].recv(65536)
                ):
                    other[ready[0]].sendall(data)


@contextmanager
def _serving(handler, tls=None):
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        server.url = f"http{'s' * bool(tls)}://127.0.0.1:{server.server_port}"
        server.refusals = []  # a status and headers for each next request; a proxy passes None on
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


@contextmanager
def running_stamper(pki, tls=None):
    with _serving(_Stamping, tls) as server:
        server.stamper = pki.architecture.service_registry.summon_timestamper(ServiceLabel("tsa"))
        server.reply = lambda request, stamp: stamp(request).dump()
        server.content_type, server.logins = "application/timestamp-reply", []
        yield server


@contextmanager
def running_proxy():
    with _serving(_Proxy) as server:
        server.seen = []
        yield server


def private_tls(folder):
    """A server's context, and the file of its certificate, which no system trusts."""
    key, certificate = folder / "tls.key", folder / "tls.pem"
    run_tool(
        *("openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256"),
        *("-nodes", "-subj", "/CN=Example TLS", "-addext", "subjectAltName=IP:127.0.0.1"),
        *("-keyout", key, "-out", certificate),
    )
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    return context, certificate
