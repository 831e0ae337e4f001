"""The only module that replaces parts of WeasyPrint, or reads its private ones.

The shortcuts here spare it work, and change no byte of a PDF. A test holds that: run it, and read
this file against WeasyPrint's source, before raising the bound on its version.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from functools import cache
from typing import Any

import weasyprint
from weasyprint.html import UA_STYLESHEET
from weasyprint.text.ffi import harfbuzz, harfbuzz_subset, pango
from weasyprint.text.fonts import FontConfiguration

from railcst.documents.assets import FONT_FILES

# What users' own templates may bring, and the shortcuts do not allow for.
_UNUSUAL = re.compile(
    r"<link|@(import|layer|counter-style|color-profile)|:\s*footnote|note\(|list-item|local\("
    rf"|url\((?!#|{'|'.join(FONT_FILES)})",
    re.IGNORECASE,
)
_FONT_FACE = re.compile(r"@font-face[^}]*", re.IGNORECASE)


def system_libraries() -> dict[str, str]:
    def newest(*parts: int) -> int:
        """HarfBuzz only says whether it is at least of a given version."""
        rest = [0] * (2 - len(parts))
        return max(n for n in range(100) if harfbuzz.hb_version_atleast(*parts, n, *rest))

    major = newest()
    return {
        "pango": str(pango.pango_version()),
        "harfbuzz": f"{major}.{newest(major)}.{newest(major, newest(major))}",
        "subsetting": "harfbuzz" if harfbuzz_subset else "fonttools",
    }


@contextmanager
def shortcuts(html: str) -> Iterator[Any]:
    """For rendering this page. Gives the fonts to render it with."""
    if _UNUSUAL.search(html):
        yield FontConfiguration()
        return
    with (
        _replaced(weasyprint.css, "CSS", _parsed_once),
        _replaced(weasyprint, "UA_STYLESHEET", _browser_styles()),
    ):
        yield _shared_fonts(tuple(_FONT_FACE.findall(html)))


@contextmanager
def _replaced(owner: object, name: str, value: object) -> Iterator[None]:
    original = getattr(owner, name)
    setattr(owner, name, value)
    try:
        yield
    finally:
        setattr(owner, name, original)


@cache
def _shared_fonts(_faces: tuple[str, ...]) -> Any:
    """Setting them up costs more than a page. Only pages that declare the same faces share."""
    return FontConfiguration()


_sheets: dict[tuple[str, object], Any] = {}


def _parsed_once(string: str, **options: Any) -> Any:
    """Every letter has the same style sheet."""
    if (key := (string, options["font_config"])) not in _sheets:
        _sheets[key] = weasyprint.CSS(string=string, **options | {"page_rules": []})
    return _sheets[key]


@cache
def _browser_styles() -> Any:
    """As they come, they give each table cell six styles for list markers and footnotes."""
    sheet = copy(UA_STYLESHEET)
    matcher = sheet.matcher = copy(sheet.matcher)
    everywhere, by_name = matcher.other_selectors, matcher.lower_local_name_selectors
    markers = [rule for rule in everywhere if rule[3] == "marker"]
    matcher.other_selectors = [rule for rule in everywhere if rule[3] in (None, "before", "after")]
    matcher.lower_local_name_selectors = by_name | {"li": by_name["li"] + markers}
    return sheet
