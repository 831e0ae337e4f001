"""The only module that replaces parts of WeasyPrint, or reads its private ones.

The shortcuts here spare it work, and change no byte of a PDF. A test holds that: run it, and read
this file against WeasyPrint's source, before raising the bound on its version.
"""

import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from copy import copy
from functools import cache
from typing import Any

import weasyprint
from weasyprint import css
from weasyprint.css.computed_values import PHYSICAL_FUNCTIONS
from weasyprint.css.properties import INHERITED, INITIAL_NOT_COMPUTED, INITIAL_VALUES
from weasyprint.formatting_structure import boxes
from weasyprint.html import UA_STYLESHEET
from weasyprint.layout import block, inline, percent, table
from weasyprint.text import line_break
from weasyprint.text.ffi import harfbuzz, harfbuzz_subset, pango
from weasyprint.text.fonts import FontConfiguration

from railcst.documents.assets import FONT_FILES

# What users' own templates may bring, and the shortcuts do not allow for.
_UNUSUAL = (
    *("<link", "@import", "@layer", "@counter-style", "@color-profile", "local(", "url("),
    *(":footnote", ": footnote", "note(", "list-item", ":first-l", "border-collapse"),
    *("ellipsis", "line-clamp"),
)
_USUAL_URL = re.compile(rf"url\((#|{'|'.join(FONT_FILES)})")
_FONT_FACE = re.compile(r"@font-face[^}]*", re.IGNORECASE)

# Where no rule sets one of these properties, its value is simply the parent's or the initial one.
_SIMPLE = {name for name in INITIAL_VALUES if not name.startswith("text_decoration")}
_SIMPLE -= {*INITIAL_NOT_COMPUTED, "page", "position", "float"}
# But a rule may set `margin-left` as `margin-inline-start`, and the like.
_ALIASES = {
    alias(block="ttb", inline=direction)
    for alias in PHYSICAL_FUNCTIONS.values()
    for direction in ("ltr", "rtl")
}
# Layout never alters the style of these boxes, of which a report has tens of thousands.
_SMALL_BOXES = (boxes.TextBox, boxes.LineBox, boxes.TableCellBox, boxes.TableRowBox)
_SIDES = ("top", "right", "bottom", "left")
_LENGTHS = (
    *(f"{space}_{side}" for space in ("margin", "padding") for side in _SIDES),
    *(f"border_{side}_width" for side in _SIDES),
    *(bound + axis for bound in ("", "min_", "max_") for axis in ("width", "height")),
)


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


def is_usual(html: str) -> bool:
    text = _USUAL_URL.sub("", html).lower()
    return not any(word in text for word in _UNUSUAL)


@contextmanager
def shortcuts(html: str) -> Iterator[Any]:
    """For rendering this page. Gives the fonts to render it with."""
    if not is_usual(html):
        yield FontConfiguration()
        return
    with ExitStack() as stack:
        for replacement in (
            (weasyprint, "UA_STYLESHEET", _browser_styles()),
            (css, "CSS", _parsed_once),
            (css, "ComputedStyle", _Style),
            (inline, "split_first_line", _first_line),
            (inline, "strut", _strut),
            *((module, "resolve_percentages", _lengths) for module in (block, inline, table)),
        ):
            stack.enter_context(_replaced(*replacement))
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


class _Style(css.ComputedStyle):  # type: ignore[misc]
    def __missing__(self, name: str) -> Any:
        ruled = name in self.cascaded or not _ALIASES.isdisjoint(self.cascaded)
        if ruled or name not in _SIMPLE or self.is_root_element:
            return super().__missing__(name)
        value = self[name] = (self.parent_style if name in INHERITED else INITIAL_VALUES)[name]
        return value


def _known(style: Any) -> dict[object, Any]:
    """What was worked out for a style. The cells of a table share a handful of them."""
    known: dict[object, Any] = vars(style).setdefault("known", {})
    return known


def _strut(style: Any) -> Any:
    if "strut" not in (known := _known(style)):
        known["strut"] = line_break.strut(style)
    return known["strut"]


def _lengths(box: Any, containing_block: Any) -> None:
    if not (isinstance(box, _SMALL_BOXES) and isinstance(containing_block, boxes.Box)):
        percent.resolve_percentages(box, containing_block)
        return
    key = ("lengths", containing_block.width, containing_block.height)
    if key in (known := _known(box.style)):
        vars(box).update(known[key])
    else:
        percent.resolve_percentages(box, containing_block)
        known[key] = {name: getattr(box, name) for name in _LENGTHS}


def _first_line(text: str, style: Any, context: Any, *room: Any, **options: Any) -> Any:
    if (key := ("line", text, *room, *options.items())) not in (known := _known(style)):
        known[key] = line_break.split_first_line(text, style, context, *room, **options)
    layout, *measures = known[key]
    return _Line(layout), *measures


class _Line(line_break.Layout):  # type: ignore[misc]
    """Shapes a text once for painting, however often it stands in that style."""

    def __init__(self, measured: Any) -> None:
        self.__dict__.update(vars(measured))

    def reactivate(self, style: Any) -> None:
        if (key := ("shaped", self.text, self.justification_spacing)) in (known := _known(style)):
            self.__dict__.update(known[key])
        else:
            super().reactivate(style)
            known[key] = vars(self).copy()
