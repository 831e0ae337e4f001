"""This module tells which form of Unicode a text was saved in."""

import codecs

_MARKS = (  # the mark of UTF-32 begins with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def marked_encoding(content: bytes) -> str | None:
    """Notepad, PowerShell and spreadsheet programs put a byte-order mark before the text."""
    return next((codec for mark, codec in _MARKS if content.startswith(mark)), None)


def evident_encoding(content: bytes, zeros: int) -> str | None:
    """Without a mark, UTF-16 shows by so many zero bytes among the first forty."""
    if (marked := marked_encoding(content)) or content.count(b"\0", 0, 40) < zeros:
        return marked
    return "utf-16-le" if content.index(b"\0") % 2 else "utf-16-be"
