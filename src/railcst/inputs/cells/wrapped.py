"""A state's form often comes inside a message, or inside a signature."""

import re
from collections.abc import Iterator
from email.errors import CloseBoundaryNotFoundDefect, HeaderParseError
from email.header import decode_header, make_header
from email.message import Message
from email.parser import BytesParser

from railcst.errors import InputError, Place
from railcst.inputs.cells.other_kinds import NotATableError
from railcst.inputs.limits import MESSAGE_LINES, PACKED_FILES, Allowance

_HEADERS = re.compile(rb"(?:\xef\xbb\xbf)?(?:From .*\n)?((?:[!-9;-~]+:.*\n(?:[ \t].*\n)*)+)")
_MIME = re.compile(rb"^(?:mime-version|content-type):", re.IGNORECASE | re.MULTILINE)
_BESIDE_THE_POINT = re.compile(r"image/|.*-signature|.*/pgp-keys|text/(x-)?(vcard|calendar)")
_TEXT_OF_THE_MESSAGE = ("text/plain", "text/html")
_SIGNED_DATA = re.compile(rb"\x30.{1,5}\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x07\x02", re.DOTALL)


def is_message(content: bytes) -> bool:
    """A table may have a title such as "From: the authority", but says nothing of MIME."""
    headers = _HEADERS.match(content[:200_000])
    return bool(headers and _MIME.search(headers[1]))


def attachments(name: Place, content: bytes, allowance: Allowance) -> list[tuple[str, bytes]]:
    """They come with their names, also from a message that this one forwards."""

    def part(**options: object) -> Message:
        allowance.spend(PACKED_FILES, 1)
        return Message()

    allowance.spend(MESSAGE_LINES, max(content.count(b"\n"), content.count(b"\r")))
    try:
        message = BytesParser(part).parsebytes(content.removeprefix(b"\xef\xbb\xbf"))
        found = list(_attached(name, message))
    except RecursionError:
        raise _damaged(name, "message") from None
    if not found:
        cure = "If the figures are in its text or in a picture, type them into the form."
        raise NotATableError.of("this is a message with no table attached.", cure, name)
    return found


def _attached(name: Place, message: Message) -> Iterator[tuple[str, bytes]]:
    for part in message.walk():
        kind, file_name = part.get_content_type(), _file_name(part)
        if kind == "multipart/encrypted":
            cure = "Open it in your mail program, and save the attached table."
            raise NotATableError.of_kind(name, "an encrypted message", cure)
        if part.get_content_maintype() == "multipart":
            is_cut = any(isinstance(each, CloseBoundaryNotFoundDefect) for each in part.defects)
            if is_cut or not part.is_multipart():
                raise _damaged(name, "message")
        is_text = kind in _TEXT_OF_THE_MESSAGE and not file_name
        if not (part.is_multipart() or is_text or _BESIDE_THE_POINT.match(kind)):
            content = part.get_payload(decode=True)
            if part.defects or not isinstance(content, bytes):
                raise _damaged(name, "message")
            yield file_name or kind, content


def _file_name(part: Message) -> str:
    """Outlook encodes it as it would a subject."""
    given = part.get_filename("")
    try:
        return str(make_header(decode_header(given)))
    except (HeaderParseError, LookupError, UnicodeError):
        return given


def is_signed(content: bytes) -> bool:
    return _SIGNED_DATA.match(content) is not None


def signed_content(name: Place, content: bytes) -> bytes:
    """It is the file within a .p7m file (RFC 5652, section 5)."""
    from asn1crypto.cms import ContentInfo

    try:
        inner: bytes | None = ContentInfo.load(content)["content"]["encap_content_info"][
            "content"
        ].native
    except (ValueError, TypeError, LookupError, RecursionError):
        raise _damaged(name, "signed file") from None
    if not isinstance(inner, bytes):
        raise NotATableError.of_kind(name, "a signature alone", "Name the file that it signs.")
    return inner


def _damaged(name: Place, kind: str) -> InputError:
    return InputError.of(f"this {kind} is damaged or cut short.", "Save it again.", at=name)
