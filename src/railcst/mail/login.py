"""SMTP AUTH (RFC 4954). smtplib's own takes only ASCII, and tries a wrong password repeatedly."""

import hmac
from base64 import b64decode, b64encode
from dataclasses import dataclass, field
from smtplib import SMTP, SMTPAuthenticationError, SMTPException

PASSWORD_VARIABLE = "RAILCST_SMTP_PASSWORD"
TOKEN_VARIABLE = "RAILCST_SMTP_TOKEN"

_LONGEST_COMMAND = 510  # RFC 5321, section 4.5.3.1.4, less the line's end
_LOGGED_IN = (235, 503)  # now, or already
_GO_ON, _UNKNOWN_MECHANISM = 334, 504


class NoMechanismError(SMTPException):
    """The server offers no way to log in with this kind of secret."""


@dataclass(frozen=True)
class Login:
    username: str
    secret: str = field(repr=False)
    is_token: bool = False

    @property
    def variable(self) -> str:
        return TOKEN_VARIABLE if self.is_token else PASSWORD_VARIABLE

    def present_to(self, server: SMTP) -> None:
        """The server judges the secret once at most, lest the account be locked."""
        offered = server.esmtp_features.get("auth", "").upper().split()
        known = ("XOAUTH2",) if self.is_token else ("PLAIN", "LOGIN", "CRAM-MD5")
        for mechanism in (name for name in known if name in offered):
            code, text = self._exchange(server, mechanism)
            if code in _LOGGED_IN:
                return
            if code != _UNKNOWN_MECHANISM:
                raise SMTPAuthenticationError(code, text)
        raise NoMechanismError(self._mismatch(offered))

    def _exchange(self, server: SMTP, mechanism: str) -> tuple[int, bytes]:
        user, secret = (t.encode(errors="surrogateescape") for t in (self.username, self.secret))
        command = f"AUTH {mechanism}"
        match mechanism:
            case "PLAIN":
                answers = [b"\0%b\0%b" % (user, secret)]
            case "XOAUTH2":
                # A refusal comes as a challenge, and gets its code only after an empty answer.
                answers = [b"user=%b\1auth=Bearer %b\1\1" % (user, secret), b""]
            case "LOGIN":
                answers = [user, secret]
            case _:
                return _cram_md5(server, user, secret)
        lines = [b64encode(answer).decode() for answer in answers]
        unsaid = list(lines)
        if mechanism != "LOGIN" and len(f"{command} {lines[0]}") <= _LONGEST_COMMAND:
            command += f" {unsaid.pop(0)}"
        code, text = server.docmd(command)
        while code == _GO_ON and unsaid:
            code, text = server.docmd(unsaid.pop(0))
        for line in filter(None, lines):  # a reply that quotes one would put it into the record
            text = text.replace(line.encode(), b"...")
        return code, text

    def _mismatch(self, offered: list[str]) -> str:
        if not offered:
            return "it offers no login. Check mail.port and mail.security, or remove mail.username"
        if self.is_token:
            cure = f"Unset {TOKEN_VARIABLE} to use a password"
        elif "XOAUTH2" in offered:
            cure = f"Set {TOKEN_VARIABLE}"
        else:
            cure = "Ask its administrator to allow PLAIN, LOGIN or XOAUTH2"
        what = "token" if self.is_token else "password"
        return f"it takes no {what} (it offers {', '.join(dict.fromkeys(offered))}). {cure}"


def _cram_md5(server: SMTP, user: bytes, secret: bytes) -> tuple[int, bytes]:
    code, text = server.docmd("AUTH CRAM-MD5")
    if code != _GO_ON:
        return code, text
    try:
        proof = hmac.digest(secret, b64decode(text), "md5").hex().encode()
    except ValueError:  # not Base64, or a system that forbids MD5
        raise NoMechanismError("its only login, CRAM-MD5, cannot be used") from None
    return server.docmd(b64encode(b"%b %b" % (user, proof)).decode())
