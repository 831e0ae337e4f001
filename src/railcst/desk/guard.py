"""Only whoever started the desk may use it, and no other site may act through their browser."""

import secrets
from urllib.parse import urlencode

from flask import Flask, abort, redirect, request
from werkzeug import Response

from railcst.inputs.files import SIZE_LIMIT

HOST = "127.0.0.1"
LARGEST_REQUEST = 2 * SIZE_LIMIT
FORM_FIELD = "form_token"
_NOTHING_ELSE = "default-src 'none'; base-uri 'none'; frame-ancestors 'none'; font-src 'self'"
_POLICY = (
    f"{_NOTHING_ELSE}; style-src 'self'; script-src 'self'; connect-src 'self'; img-src 'self'; "
    "form-action 'self'"
)
# A document carries its styles and pictures within it, and may come from the office's template.
DOCUMENT_POLICY = f"{_NOTHING_ELSE}; style-src 'unsafe-inline'; img-src data:; form-action 'none'"


class Guard:
    def __init__(self, port: int) -> None:
        self._hosts = (f"{HOST}:{port}", f"localhost:{port}")
        self._cookie = f"railcst-{port}"  # browsers share cookies among the ports of a host
        self._token, self.form_token = secrets.token_urlsafe(32), secrets.token_urlsafe(32)
        # Other users can see the browser's command line, so the token in it serves only once.
        self._launch_token = secrets.token_urlsafe(32)

    @property
    def address(self) -> str:
        return f"http://{self._hosts[0]}/?token={self._token}"

    @property
    def launch_address(self) -> str:
        return f"http://{self._hosts[0]}/?token={self._launch_token}"

    def protect(self, app: Flask) -> None:
        app.config |= {"MAX_CONTENT_LENGTH": LARGEST_REQUEST, "MAX_FORM_MEMORY_SIZE": 5 * 10**6}
        app.before_request(self._admit)
        app.after_request(_with_headers)

    def _admit(self) -> Response | None:
        origin = f"http://{request.host}"
        if request.host not in self._hosts or request.headers.get("Origin", origin) != origin:
            abort(403, "This request came from another site, and was refused.")
        reading = request.method in ("GET", "HEAD")
        if reading and self._opens(request.args.get("token", "")):
            return self._signed_in()
        if not _same(request.cookies.get(self._cookie, ""), self._token):
            abort(403, "Open the whole address that railcst showed when the desk was started.")
        if not reading and not _same(request.form.get(FORM_FIELD, ""), self.form_token):
            abort(403, "This form is from an earlier start of the desk. Open its page again.")
        return None

    def _opens(self, token: str) -> bool:
        if _same(token, self._launch_token):
            self._launch_token = secrets.token_urlsafe(32)
            return True
        return _same(token, self._token)

    def _signed_in(self) -> Response:
        """The token moves into a cookie, and leaves the address bar."""
        rest = urlencode([pair for pair in request.args.items(multi=True) if pair[0] != "token"])
        path = request.path if request.url_rule else "/"
        response = redirect(f"{path}?{rest}" if rest else path, 303)
        response.set_cookie(self._cookie, self._token, httponly=True, samesite="Lax")
        return response


def _same(given: str, secret: str) -> bool:
    return secrets.compare_digest(given.encode(errors="replace"), secret.encode())


def _with_headers(response: Response) -> Response:
    response.headers.setdefault("Content-Security-Policy", _POLICY)
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Referrer-Policy"] = "same-origin"
    response.headers["Cross-Origin-Resource-Policy"] = "same-origin"
    if not response.cache_control.max_age:
        response.headers["Cache-Control"] = "no-store"
    return response
