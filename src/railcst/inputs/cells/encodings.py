"""Text in whatever encoding it was saved."""

import re

from railcst.errors import (
    InputError,
    Place,
)
from railcst.inputs.cells.other_kinds import NotATableError
from railcst.storage.text import evident_encoding, marked_encoding

GUESSED_CODE_PAGE = "cp1252"
_BEGINS_AS_TEXT = re.compile(rb"[^\x00-\x08\x0e-\x1f]{10,2000}[\r\n]")


def as_utf8(name: Place, content: bytes, encoding: str | None) -> tuple[bytes, bool]:
    """The text, and whether its code page had to be guessed.

    It stays in bytes, since one wide character makes a whole string four times as large.
    """
    marked = evident_encoding(content, zeros=11)
    candidates = [marked] if marked else ["utf-8", encoding or GUESSED_CODE_PAGE, "cp1250"]
    for codec in candidates:
        try:
            utf8 = content.decode(codec).encode()
        except UnicodeError:
            if codec == "utf-8-sig" or (codec == "utf-8" and not encoding):
                _refuse_mixed_encodings(name, content)
            continue
        if b"\0" not in utf8:
            guessed = not marked and not encoding and codec == GUESSED_CODE_PAGE
            return content if utf8 == content else utf8, guessed
    if marked_encoding(content):
        raise InputError.of(
            "this text is damaged or cut short.", "Save it again as CSV (UTF-8).", at=name
        )
    if b"\0" not in content:
        raise InputError.of("its encoding is not known.", "Name it with --encoding.", at=name)
    if _BEGINS_AS_TEXT.match(content):
        line = content.count(b"\n", 0, content.index(b"\0")) + 1
        raise InputError.of(
            "the text is damaged by a zero byte.", "Save it again.", at=name.at(f"row {line}")
        )
    raise NotATableError.of(
        "this is neither a text table nor a spreadsheet.", "Save the table as CSV or xlsx.", at=name
    )


def _refuse_mixed_encodings(name: Place, content: bytes) -> None:
    """UTF-8 with a stray byte would pass for a code page, and every accent would be garbled."""
    text = content.decode(errors="replace")
    strays = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", errors="ignore")) - strays
    if strays <= sound and b"\xef\xbf\xbd" not in content and b"\0" not in content:
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        raise InputError.of(
            "this row is not in UTF-8, but others are.",
            "Type it again, or name the file's code page with --encoding.",
            at=name.at(f"row {line}"),
        )
