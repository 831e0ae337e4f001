"""This module says where our Markdown departs from CommonMark, which would alter what was typed."""

import re
from functools import cache, lru_cache

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from mdit_py_plugins.footnote import footnote_plugin

from railcst.errors import Note, Place, remark

_PRIVATE = re.compile(
    r"(?P<front>\A\s*---+ *\n(?=[\w-]+ *:)(?:.*\n)*?(?:---+|\.\.\.) *\n)"
    r"|^ *\[(?://|comment)\]: *(?:#|<>).*\n"
    r"|^[ \t]*<!--(?:(?!-->)[\s\S])*-->[ \t]*\n"
    r"|(?<![\\`])<!--[\s\S]*?-->",
    re.MULTILINE,
)
_PASTED_BULLET = re.compile(r"^([ \t]*)[•◦▪‣●·\uf0b7\uf0a7][ \t\xa0]*")
# Stars in a word or a calculation: Lokführer*innen, 4*1, (a+b)*(c+d), 2**8, (*).
_STARS = re.compile(
    r"(?<=[^\W_]|[)\]%‰€°])\*+(?=[^\W_]|[(€]|[-−+.,]\d|\[(?!\^))|(?<![^\s(])\*+(?=\))"
)
_WEB_ADDRESS = re.compile(r"(?:https?://|www\.)[^\s<>\[\]]*[^\W_]/?")
_WINDOWS_PATH = re.compile(r"(?<![^\s(])(?:\\\\\w+\\|[A-Za-z]:\\)\S*[^\W_]")


class _Parser(MarkdownIt):
    """It hands every address on as it was typed."""

    def validateLink(self, url: str) -> bool:
        return True

    def normalizeLink(self, url: str) -> str:
        return url

    def normalizeLinkText(self, link: str) -> str:
        return link


@cache
def parser() -> MarkdownIt:
    options = {"html": False, "inline_definitions": True, "store_labels": True, "maxNesting": 40}
    # An indented paragraph is no program code.
    markdown = _Parser("commonmark", options).enable("table").disable("code")
    markdown.use(footnote_plugin, inline=False, move_to_end=False, always_match_refs=True)
    markdown.inline.ruler.before("escape", "as_typed", _as_typed)
    return markdown


def _as_typed(state: StateInline, silent: bool) -> bool:
    if state.pos not in _no_markup(state.src):
        return False
    if not silent:
        state.pending += state.src[state.pos]
    state.pos += 1
    return True


@lru_cache(maxsize=4)
def _no_markup(source: str) -> frozenset[int]:
    """These are the positions of the signs that mean themselves."""
    return frozenset(
        position
        for pattern, signs in ((_STARS, "*"), (_WEB_ADDRESS, "*_"), (_WINDOWS_PATH, "*_\\"))
        for match in pattern.finditer(source)
        for position in range(*match.span())
        if source[position] in signs
    )


def lines_to_print(source: str, file: Place, note: Note) -> list[tuple[int, str]]:
    """Each has its number in the file. Front matter and comments are left out."""
    lines: list[tuple[int, str]] = [(1, "")]
    number, start = 1, 0
    for private in (*_PRIVATE.finditer(source), None):
        first, *others = source[start : private.start() if private else None].split("\n")
        lines[-1] = (lines[-1][0], lines[-1][1] + first) if lines[-1][1] else (number, first)
        lines += enumerate(others, number + 1)
        number += len(others)
        if private:
            last = number + private[0].rstrip().count("\n")
            place = file.at(f"line {number}" if last == number else f"lines {number} to {last}")
            kind = "the front matter" if private["front"] else "a comment"
            note(remark(f"{kind} is left out.", at=place))
            number, start = number + private[0].count("\n"), private.end()
    return [(number, _PASTED_BULLET.sub(r"\1* ", line)) for number, line in lines]
