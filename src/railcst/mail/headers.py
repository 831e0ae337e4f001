"""Names and subjects as header fields, within the lengths of RFC 2047.

The standard library folds an accented name so that it gains or loses a space, or outgrows them.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from email.charset import Charset
from email.headerregistry import Address
from itertools import groupby

_LINE = 76  # RFC 2047, section 2; an encoded word then stays within its 75 too
_LONGEST_TOKEN = 900  # RFC 5322 allows a line 998
_UTF8 = Charset("utf-8")
_SPACES = re.compile(r"[^\S\u00a0\u202f]+")  # but for those that must not break
_PLAIN_IN_NAME = re.compile(r"[A-Za-z0-9'-]+")
_PLAIN_IN_TEXT = re.compile(r"(?!.*=\?)[!-~]+")


def text_field(field: str, text: str) -> str:
    return _folded(field, _tokens(field, text, _PLAIN_IN_TEXT))


def address_field(field: str, addresses: Sequence[Address]) -> str:
    tokens: list[str] = []
    for address in addresses:
        if tokens:
            tokens[-1] += ","
        if str(address).isascii() and len(str(address)) <= _LONGEST_TOKEN:
            tokens.append(str(address))
        else:
            tokens += _tokens(field, address.display_name, _PLAIN_IN_NAME)
            tokens.append(f"<{address.addr_spec}>")
    return _folded(field, tokens)


def _tokens(field: str, text: str, plain: re.Pattern[str]) -> Iterator[str]:
    """The plain words as they are, and each run of other words encoded."""
    room = _LINE - len(f"{field}: ")
    words = filter(None, _SPACES.split(text))
    for is_plain, run in groupby(words, lambda w: len(w) <= room and bool(plain.fullmatch(w))):
        joined = " ".join(run)
        yield from joined.split() if is_plain else _encoded(joined, room)


def _encoded(text: str, room: int) -> Iterator[str]:
    """Cut after a space where there is one, since some readers show a gap at each cut."""
    while text:
        end = min(len(text), room)
        while len(_UTF8.header_encode(text[:end])) > room:
            end -= 1
        if end < len(text):
            end = text.rfind(" ", 1, end) + 1 or end
        yield _UTF8.header_encode(text[:end])
        text = text[end:]


def _folded(field: str, tokens: Iterable[str]) -> str:
    start = f"{field}:"
    lines = [start]
    for token in tokens:
        if lines[-1] != start and len(f"{lines[-1]} {token}") > _LINE:
            lines.append("")
        lines[-1] += f" {token}"
    return "\r\n".join(lines).removeprefix(start).lstrip()
