"""An author's Markdown as HTML that loads nothing and keeps a PDF within its two profiles."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from markdown_it import MarkdownIt
from markdown_it.rules_block.table import escapedSplit
from markdown_it.token import Token
from markupsafe import Markup

_DEEPEST = 11  # six levels of lists. From twenty on, the parser would silently drop the rest
_LONGEST_HEAD = 500  # characters. WeasyPrint drops a table's head that is taller than a page
_LOWEST_HEADING = 6
_NO_ITALICS = re.compile("[\u0370-\u052f\u1f00-\u1fff]")  # Greek and Cyrillic, in this typeface


class _Parser(MarkdownIt):
    def validateLink(self, url: str) -> bool:
        """Anything else would lead nowhere from a PDF, and stays text."""
        return bool(re.match(r"https?://[^/?#\s]|mailto:.", url, re.IGNORECASE))


@cache
def _parser() -> MarkdownIt:
    # An indented paragraph is no program code, and an image's address is only a link.
    return _Parser("commonmark", {"html": False}).enable("table").disable(["code", "image"])


def to_html(markdown: str, top_heading: int) -> Markup:
    parser = _parser()
    tokens = list(_with_flat_items(_without_empty_headings(parser.parse(markdown))))
    _renumber_headings(tokens, top_heading)
    _give_every_table_a_body(tokens)
    for token in tokens:
        if token.type == "th_open":
            token.attrSet("scope", "col")
        elif token.type == "ordered_list_open" and "start" in token.attrs:
            # WeasyPrint ignores the attribute.
            token.attrSet("style", f"counter-reset: list-item {int(token.attrs['start']) - 1}")
        elif token.children:
            token.children = list(_with_plain_links(token.children))
            _mark_upright_emphasis(token.children)
    return Markup(parser.renderer.render(tokens, parser.options, {}))


def faults(markdown: str) -> Iterator[tuple[int, str]]:
    """By line, what would lose some of the author's words or break a profile."""
    lines, columns, items = markdown.split("\n"), 0, 0
    for token in _parser().parse(markdown):
        line = token.map[0] if token.map else 0
        items += token.nesting * (token.tag == "li")
        if token.level > _DEEPEST and token.type in ("list_item_open", "blockquote_open"):
            yield line + 1, "this is nested too deeply. Use at most six levels."
            return
        if token.type == "table_open":
            columns = _cells(lines[line])
            if items:
                yield line + 1, "a table cannot be part of a list. Leave a line empty before it."
            elif len(lines[line]) - lines[line].count(" ") > _LONGEST_HEAD:
                yield line + 1, "the head of this table is too long. Shorten it."
        elif token.type == "tr_open" and not items and _cells(lines[line]) > columns:
            yield line + 1, "this row has more cells than the table's head. Write \\| for a bar."


def _cells(row: str) -> int:
    return len(escapedSplit(row.lstrip("> ").strip().removeprefix("|").removesuffix("|")))


def _without_empty_headings(tokens: Sequence[Token]) -> list[Token]:
    empty = {
        index + offset
        for index, token in enumerate(tokens)
        if token.type == "heading_open" and not tokens[index + 1].content.strip()
        for offset in range(3)
    }
    return [token for index, token in enumerate(tokens) if index not in empty]


def _with_flat_items(tokens: Iterable[Token]) -> Iterator[Token]:
    """WeasyPrint breaks PDF/UA with any block in a list item but a list. Such become lines."""
    items, after_words = 0, False
    for token in tokens:
        items += token.nesting * (token.tag == "li")
        if not items or token.tag in ("ul", "ol", "li"):
            after_words = False
            yield token
        elif token.type in ("inline", "fence"):
            words = token.children or [Token("text", "", 0, content=token.content)]
            new_line = [Token("hardbreak", "br", 0)] * after_words
            yield Token("inline", "", 0, children=[*new_line, *words])
            after_words = True


def _renumber_headings(tokens: Iterable[Token], top: int) -> None:
    """PDF/UA allows no skipped level, so each heading goes one below the one that it is under."""
    above: list[str] = []
    for token in tokens:
        if token.type == "heading_open":
            above = [*(tag for tag in above if tag < token.tag), token.tag]
        if token.type in ("heading_open", "heading_close"):
            token.tag = f"h{min(top + len(above) - 1, _LOWEST_HEADING)}"


def _give_every_table_a_body(tokens: Sequence[Token]) -> None:
    """PDF/UA wants one, so a head that stands alone becomes it."""
    heads = [index for index, token in enumerate(tokens) if token.tag == "thead"]
    for start, end in zip(heads[::2], heads[1::2], strict=True):
        if tokens[end + 1].type == "table_close":
            tokens[start].tag = tokens[end].tag = "tbody"


def _with_plain_links(tokens: Iterable[Token]) -> Iterator[Token]:
    """WeasyPrint breaks PDF/UA with any element inside a link, so a link keeps only its words."""
    links: list[Token] = []
    words = ""
    for token in tokens:
        if token.type == "link_open":
            links.append(token)
        elif not links:
            yield token
        elif token.type != "link_close":
            words += " " if token.type.endswith("break") else token.content
        elif len(links) > 1:
            links.pop()
        else:
            link = links.pop()
            yield link
            yield Token("text", "", 0, content=words if words.strip() else str(link.attrs["href"]))
            yield token
            words = ""


def _mark_upright_emphasis(tokens: Sequence[Token]) -> None:
    if any(_NO_ITALICS.search(token.content) for token in tokens):
        for token in tokens:
            if token.type == "em_open":
                token.attrSet("class", "upright")
