"""Where the lines of a page may break."""

import re

from markupsafe import Markup

# PDF/UA allows no element inside a link, so links are passed over, like drawings and tags.
_UNBREAKABLE = re.compile(
    r"(<a\b.*?</a>|<svg\b.*?</svg>|<[^>]*>)|\b\d{4}(?:\.?\s?–\s?\d{4}|/\d+/\w+)", re.DOTALL
)
_SPACE_BEFORE_INLINE = re.compile(r"(?<=[^\s>])[ \n]+(?=<(?:a|code|em|span|strong)[ >])")
_SPACE_AT_LINE_END = re.compile(
    r"(?<=\S)[ \n]+(?=<br>|</(?:caption|dd|div|dt|figcaption|h\d|li|p|td|th)>)"
)


def unbroken(html: Markup) -> Markup:
    """Keeps 2020–2024 and 2009/460/EC on one line. The typeface has no word joiner."""
    return Markup(_UNBREAKABLE.sub(lambda m: m[1] or f'<span class="whole">{m[0]}</span>', html))


def with_spaces_apart(html: str) -> str:
    """If a text fills its line but for a space at its end, WeasyPrint leaves the text's first
    word alone on a line. It does not if that space is dropped, or is an element of its own."""
    return _SPACE_BEFORE_INLINE.sub(r"<span>\g<0></span>", _SPACE_AT_LINE_END.sub("", html))
