"""The entries of a .po file, by the grammar of GNU gettext.

Babel's reader refuses much that `msgfmt -c` accepts, and that translators' tools write.
"""

import re
from codecs import BOM_UTF8
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

_STRING = r'"(?:[^"\\\n]|\\(?:.|\n))*"'
_KEYWORD = r"msgctxt|msgid_plural|msgid|msgstr(?:\s*\[\s*[0-9]+\s*\])?|domain"
_TOKEN = re.compile(
    rf"(?P<space>\s+|\\\n)|(?P<comment>#.*)|(?P<keyword>{_KEYWORD})"
    rf'|(?P<string>{_STRING}(?=\s*(?:["#\\]|{_KEYWORD}|\Z)|[ \t]*\n)'
    r'|".*"(?=[ \t]*$))'  # the last has quotation marks within it, which Babel let pass
    r"|(?P<stray>.+)",
    re.MULTILINE,
)
_ESCAPE = re.compile(rb'\\(?:([0-7]{1,3})|x([0-9A-Fa-f]{1,2})|([ntbrfva\\"\n]))')
_ESCAPED = dict(zip(b'ntbrfva\\"', b'\n\t\b\r\f\v\a\\"', strict=True))
_CHARSET = re.compile(rb"charset=([\w.:-]+)")


class PoSyntaxError(ValueError):
    """Its arguments are the number of the line, and what is wrong there."""


@dataclass
class PoEntry:
    line: int
    is_fuzzy: bool
    parts: dict[str, str] = field(default_factory=dict)  # by keyword, as msgid or msgstr[1]

    @property
    def english(self) -> tuple[str, ...]:
        return tuple(self.parts[key] for key in ("msgid", "msgid_plural") if key in self.parts)

    @property
    def forms(self) -> tuple[str, ...]:
        return tuple(text for key, text in self.parts.items() if key.startswith("msgstr")) or ("",)


def po_entries(content: bytes) -> list[PoEntry]:
    text, codec = _decoded(content.removeprefix(BOM_UTF8))
    entries, keyword, is_fuzzy = list[PoEntry](), "", False
    for line, kind, token in _tokens(re.sub(r"\r\n?", "\n", text)):
        if kind == "comment":
            # The flags above an obsolete entry are its own.
            is_fuzzy = not token.startswith("#~") and (is_fuzzy or _says_fuzzy(token))
        elif kind == "keyword" and (keyword := "".join(token.split())) != "domain":
            follows_context = bool(entries) and list(entries[-1].parts) == ["msgctxt"]
            if keyword == "msgctxt" or (keyword == "msgid" and not follows_context):
                entries.append(PoEntry(line, is_fuzzy))
            elif keyword != "msgid" and not (entries and "msgid" in entries[-1].parts):
                raise PoSyntaxError(line, f"{keyword} has no msgid above it")
            elif keyword in entries[-1].parts:
                raise PoSyntaxError(line, f"{keyword} comes a second time")
            entries[-1].parts[keyword], is_fuzzy = "", False
        elif kind == "stray" or not keyword:
            raise PoSyntaxError(line, f"{token[:40]!r} is not understood")
        elif keyword != "domain":
            entries[-1].parts[keyword] += _unescaped(token[1:-1], codec)
    if entries and not entries[-1].english:
        raise PoSyntaxError(entries[-1].line, "msgctxt has no msgid below it")
    return [entry for entry in entries if entry.english]


def _decoded(content: bytes) -> tuple[str, str]:
    declared = _CHARSET.search(content)
    for codec in ("utf-8", declared[1].decode() if declared else "utf-8"):
        with suppress(UnicodeError, LookupError):
            return content.decode(codec), codec
    text = content.decode(errors="replace")
    line = text.count("\n", 0, text.index("\ufffd")) + 1
    raise PoSyntaxError(line, "this is neither UTF-8 nor in the encoding that the header names")


def _tokens(text: str) -> Iterator[tuple[int, str | None, str]]:
    line = 1
    for token in _TOKEN.finditer(text):
        if token.lastgroup != "space":
            yield line, token.lastgroup, token[0]
        line += token[0].count("\n")


def _says_fuzzy(comment: str) -> bool:
    return comment.startswith(("#,", "#!")) and "fuzzy" in re.split(r"[,\s]+", comment[2:])


def _unescaped(text: str, codec: str) -> str:
    def byte(escape: re.Match[bytes]) -> bytes:
        if escape[3]:
            return b"" if escape[3] == b"\n" else bytes([_ESCAPED[escape[3][0]]])
        return bytes([(int(escape[1], 8) if escape[1] else int(escape[2], 16)) % 256])

    if "\\" not in text:
        return text
    return _ESCAPE.sub(byte, text.encode(codec)).decode(codec, errors="replace")
