"""This module turns the bytes of a Markdown file into its text, however it was saved."""

import re

from railcst.documents.texts.characters import plain
from railcst.errors import InputError, Note, Place, remark
from railcst.storage.text import evident_encoding

# What Windows calls ANSI, where these languages are written. For the others it is cp1252.
_CODE_PAGES = {
    **dict.fromkeys(("cs", "hr", "hu", "pl", "ro", "sk", "sl"), "cp1250"),
    **dict.fromkeys(("et", "lt", "lv"), "cp1257"),
    "bg": "cp1251",
    "el": "cp1253",
}
# Easily typed by accident, and the line would then be no heading or list item.
_MARKER_AND_FIXED_SPACE = re.compile(r"(?m)^( *(?:#+|[-*+]|\d+[.)]))\xa0")


def markdown_of(content: bytes, language: str, file: Place, note: Note) -> str:
    """Revisions hold this form and are compared by it, so it must stay as it is."""
    text = re.sub(r"\r+\n|[\r\v\f\u2028\u2029]", "\n", _decoded(content, language, file, note))
    return _MARKER_AND_FIXED_SPACE.sub(r"\1 ", plain(text)).rstrip() + "\n"


def _decoded(content: bytes, language: str, file: Place, note: Note) -> str:
    if content.startswith(b"PK\x03\x04"):
        raise InputError.of("this is no plain text.", "If it is a Word file, name it .docx.", file)
    codec = evident_encoding(content, zeros=1)
    if not codec and _in_a_code_page(content):
        codec = _CODE_PAGES.get(language, "cp1252")
        text = f"it is not in UTF-8, and was read as {codec}."
        note(remark(text, "Check its accented letters.", file))
    try:
        return content.decode(codec or "utf-8")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError.of(
            "not UTF-8.", "Save it as plain text in UTF-8.", at=file.at(f"line {line}")
        ) from None


def _in_a_code_page(content: bytes) -> bool:
    """UTF-8 with a few stray bytes is not: read as a code page, its accents would be garbled."""
    sound = content.decode(errors="ignore")
    return len(content) - len(sound.encode()) > sum(not letter.isascii() for letter in sound)
