"""The one form into which Markdown and Word are read. Equal bodies are printed alike."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

from railcst.documents.texts.characters import on_the_line

DEEPEST = 6  # levels of lists and quotations


class Look(NamedTuple):
    """This holds all the formatting that is kept."""

    italic: bool = False
    bold: bool = False
    underlined: bool = False
    struck: bool = False
    shift: int = 0  # 1 is raised, and -1 lowered
    link: str = ""


PLAIN = Look()


@dataclass(frozen=True)
class Span:
    text: str  # "\n" begins a new line
    look: Look = PLAIN


@dataclass(frozen=True)
class FootnoteMark:
    label: str


@dataclass(frozen=True)
class Picture:
    url: str  # holds the picture itself
    description: str
    width: int | None = None  # in millimetres


Inline = Span | FootnoteMark | Picture


@dataclass(frozen=True)
class Paragraph:
    parts: tuple[Inline, ...]
    rank: int = 0  # of a heading, from 1


@dataclass(frozen=True)
class Item:
    label: str  # the number or bullet, as it is printed
    blocks: "Blocks"


@dataclass(frozen=True)
class ItemList:
    items: tuple[Item, ...]


@dataclass(frozen=True)
class Quotation:
    blocks: "Blocks"


@dataclass(frozen=True)
class TextCell:
    blocks: "Blocks"
    align: str = ""  # "right" or "center"
    columns: int = 1


@dataclass(frozen=True)
class TextTable:
    rows: tuple[tuple[TextCell, ...], ...]
    head_rows: int = 1


@dataclass(frozen=True)
class Divider:
    """This is a line across the page."""


Block = Paragraph | ItemList | Quotation | TextTable | Divider
Blocks = tuple[Block, ...]


@dataclass(frozen=True)
class Body:
    blocks: Blocks = ()
    footnotes: tuple[Item, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.blocks or self.footnotes)


def is_link(address: str) -> bool:
    """Anything else would lead nowhere from a PDF."""
    return bool(re.match(r"https?://[^/?#\s]|mailto:.", address, re.IGNORECASE))


def paragraph(parts: Iterable[Inline], rank: int = 0) -> Blocks:
    """How a program cut the words into runs leaves no trace. An empty paragraph is none."""
    spaced: list[Inline] = []
    for is_space, group in groupby(_words_and_spaces(parts), _is_space):
        if not is_space:
            spaced += group
        elif spaced:
            spaced.append(Span("\n" if Span("\n") in group else " "))
    if spaced and _is_space(spaced[-1]):
        spaced.pop()
    for index, part in enumerate(spaced):
        if isinstance(part, Span) and _is_space(part):
            before, after = _look(spaced[index - 1]), _look(spaced[index + 1])
            if before and after:
                pairs = zip(before, after, PLAIN, strict=True)
                shared = Look._make(one if one == other else none for one, other, none in pairs)
                spaced[index] = replace(part, look=shared)
    joined: list[Inline] = []
    for look, group in groupby(spaced, _look):
        alike = list(group)
        joined += [Span(words_of(alike), look)] if look else alike
    return (Paragraph(tuple(joined), rank),) if joined else ()


def _words_and_spaces(parts: Iterable[Inline]) -> Iterator[Inline]:
    for part in parts:
        if not isinstance(part, Span):
            yield part
            continue
        for word in filter(None, re.split(r"([ \t\n])", part.text)):
            if word in " \t\n":
                yield Span(word)
            else:
                for text, shift in on_the_line(word):
                    yield Span(text, part.look._replace(shift=shift or part.look.shift))


def _is_space(part: Inline) -> bool:
    return isinstance(part, Span) and part.text in " \t\n"


def _look(part: Inline) -> Look | None:
    return part.look if isinstance(part, Span) else None


def words_of(parts: Iterable[Inline]) -> str:
    return "".join(
        part.text if isinstance(part, Span) else part.label
        for part in parts
        if not isinstance(part, Picture)
    )
