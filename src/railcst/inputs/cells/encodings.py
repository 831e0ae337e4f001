"""Text in whatever encoding it was saved."""

import codecs
import re

from railcst.errors import InputError
from railcst.inputs.cells.other_kinds import NotATableError

GUESSED_CODE_PAGE = "cp1252"
_BEGINS_AS_TEXT = re.compile(rb"[^\x00-\x08\x0e-\x1f]{10,2000}[\r\n]")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def as_utf8(name: str, content: bytes, encoding: str | None) -> tuple[bytes, bool]:
    """The text, and whether its code page had to be guessed.

    It stays in bytes, since one wide character makes a whole string four times as large.
    """
    marked = next((codec for mark, codec in _MARKS if content.startswith(mark)), None)
    if not marked and content.count(b"\0", 0, 40) > 10:
        marked = "utf-16-le" if content.index(b"\0") % 2 else "utf-16-be"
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
    if content.startswith(tuple(mark for mark, _ in _MARKS)):
        raise InputError(
            f"{name}: this text is damaged or cut short. Save it again as CSV (UTF-8)."
        )
    if b"\0" not in content:
        raise InputError(f"{name}: its encoding is not known. Name it with --encoding.")
    if _BEGINS_AS_TEXT.match(content):
        line = content.count(b"\n", 0, content.index(b"\0")) + 1
        raise InputError(f"{name}, row {line}: the text is damaged by a zero byte. Save it again.")
    raise NotATableError(
        f"{name}: this is neither a text table nor a spreadsheet. Save the table as CSV or xlsx."
    )


def _refuse_mixed_encodings(name: str, content: bytes) -> None:
    """UTF-8 with a stray byte would pass for a code page, and every accent would be garbled."""
    text = content.decode(errors="replace")
    strays = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", errors="ignore")) - strays
    if strays <= sound and b"\xef\xbf\xbd" not in content and b"\0" not in content:
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        raise InputError(
            f"{name}, row {line}: this row is not in UTF-8, but others are. Type it again, or "
            "name the file's code page with --encoding."
        )
