"""This module reads an author's Markdown, and says what in it cannot be printed as typed."""

import html
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from babel import Locale, UnknownLocaleError
from markdown_it.common.utils import normalizeReference
from markdown_it.rules_block.table import escapedSplit
from markdown_it.tree import SyntaxTreeNode as Node
from markupsafe import Markup

from railcst.documents.languages.catalogues import SOURCE_LANGUAGE
from railcst.documents.texts.body import (
    DEEPEST,
    PLAIN,
    Block,
    Blocks,
    Body,
    Divider,
    FootnoteMark,
    Inline,
    Item,
    ItemList,
    Look,
    Paragraph,
    Picture,
    Quotation,
    Span,
    TextCell,
    TextTable,
    is_link,
    paragraph,
    words_of,
)
from railcst.documents.texts.characters import character_faults
from railcst.documents.texts.columns import width_faults
from railcst.documents.texts.markdown_syntax import lines_to_print, parser
from railcst.documents.texts.typesetting import typeset
from railcst.errors import Fault, InputError, Level, Note, Place, remark, warning

FindPicture = Callable[[str], str]  # from the address that was typed to one that holds the picture

_BULLETS = {"*": "•", "-": "–", "+": "+"}  # the last two may be a figure's sign
# What converters draw under a table's head, or around its cells.
_DRAWN_TABLE = re.compile(r" *(-{3,}( +-{3,})+|\+([-=:]{3,}\+)+) *")
# Lines that begin so are a list to their author, though not to CommonMark.
_OWN_LINE = re.compile(r"^ *(\(?(\d+|[a-z]|[ivx]+)\)|\d+\.|\[\w+\]:?|[–—|]) ", re.MULTILINE)


def read_markdown(
    source: str, language: str, find_picture: FindPicture, file: Place, note: Note
) -> Body:
    """Errors go to `note` too, so that all are listed."""
    try:
        return _MarkdownReader(source, language, find_picture, file, note).body()
    except RecursionError:
        raise InputError.of(
            "its emphasis is nested too deeply.", "Use fewer stars.", file
        ) from None


def to_html(text: Body | str, top_heading: int) -> Markup:
    """This is the filter `markdown`, for an office's own templates."""
    if isinstance(text, Body):
        return typeset(text, top_heading)

    def find_picture(_: str) -> str:
        raise InputError.of("can be shown only in a text from the texts' folder.")

    faults: list[Fault] = []
    body = read_markdown(text + "\n", SOURCE_LANGUAGE, find_picture, Place(), faults.append)
    if errors := [fault for fault in faults if fault.level is Level.ERROR]:
        raise InputError(*errors)
    return typeset(body, top_heading)


class _MarkdownReader:
    def __init__(
        self, source: str, language: str, find_picture: FindPicture, file: Place, note: Note
    ) -> None:
        self._language, self._find_picture = language, find_picture
        self._file, self._note = file, note
        self._lines = lines_to_print(source, file, note)
        self._root = Node(parser().parse("\n".join(line for _, line in self._lines)))
        nodes = list(self._root.walk())
        self._definitions: dict[str, Node] = {}
        for node in nodes:
            if node.type == "definition":
                self._definitions.setdefault(node.meta["id"], node)
        uses = [n for n in nodes if n.type in ("link", "image") and "label" in n.meta]
        self._only_addresses = {n.meta["label"] for n in uses} - {
            n.meta["label"] for n in uses if self._is_citation(n)
        }
        texts = (node.content for node in nodes if node.type == "text")
        self._has_starred_word = any(re.search(r"\*(?![\w(])", text) for text in texts)
        self._footnotes = [node for node in nodes if node.type == "footnote_reference"]
        self._marked = [node.meta["label"] for node in nodes if node.type == "footnote_ref"]
        defined = [node.meta["label"] for node in self._footnotes]
        in_order = dict.fromkeys(name for name in self._marked + defined if name in defined)
        as_typed = all(map(str.isdecimal, in_order))
        self._labels = {name: name if as_typed else str(n) for n, name in enumerate(in_order, 1)}

    def body(self) -> Body:
        for number, line in self._lines:
            at = self._file.at(f"line {number}")
            for fault in character_faults(html.unescape(line), at):
                self._note(fault)
            if re.search(r"(?<![\\`])<!--", line):
                self._note(Fault("this comment has no end.", "Close it with -->.", at))
            if _DRAWN_TABLE.fullmatch(line):
                cure = "Use the Word file itself, as .docx, or write the table with bars: | 1 | 2 |"
                self._note(Fault("this table would lose its columns.", cure, at))
        return Body(self._blocks(self._root.children, 0), tuple(self._footnote_items()))

    def _at(self, node: Node) -> Place:
        while not node.map and node.parent:
            node = node.parent
        return self._file.at(f"line {self._lines[node.map[0] if node.map else 0][0]}")

    def _footnote_items(self) -> Iterator[Item]:
        for name, label in self._labels.items():
            first, *others = (node for node in self._footnotes if node.meta["label"] == name)
            for other in others:
                self._note(
                    Fault(f"footnote [^{name}] exists twice.", "Rename one.", self._at(other))
                )
            if name not in self._marked:
                text = f"nothing refers to footnote [^{name}], which is printed all the same."
                self._note(warning(text, at=self._at(first)))
            yield Item(label, self._blocks(first.children, 1))

    def _blocks(self, nodes: Sequence[Node], depth: int) -> Blocks:
        return tuple(block for node in nodes for block in self._block(node, depth))

    def _block(self, node: Node, depth: int) -> Iterator[Block]:
        match node.type:
            case "paragraph":
                self._check_for_slips(node.children[0])
                yield from paragraph(self._inline(node.children[0]))
            case "heading":
                yield from paragraph(self._inline(node.children[0]), int(node.tag[1]))
            case "fence":
                if node.info.strip():
                    text = f"{node.info.strip()!r} after {node.markup} is left out."
                    self._note(remark(text, at=self._at(node)))
                yield from paragraph([Span(node.content)])
            case "hr":
                yield Divider()
            case "table":
                yield self._table(node, depth)
            case "definition":
                yield from self._definition(node)
            case "footnote_reference":
                pass
            case _ if depth >= DEEPEST:
                cure = "Use at most six levels."
                self._note(Fault("this is nested too deeply.", cure, self._at(node)))
            case "blockquote":
                blocks = self._blocks(node.children, depth + 1)
                if re.match(r"[=\d]", _first_words(blocks)):  # "> 5 %" is no quotation
                    yield from _led_by(">" if _first_words(blocks)[0] == "=" else "> ", blocks)
                elif blocks:
                    yield Quotation(blocks)
            case _:
                yield from self._list(node, depth + 1)

    def _check_for_slips(self, words: Node) -> None:
        """A table or picture that CommonMark does not take for one would be run-on text."""
        if re.search(r"(?m)^(?=.*\|)(?=.*-)[-|: ]+$", words.content):
            cure = "Give its head and the dashes below that as many cells as each other."
            self._note(Fault("this table would lose its columns.", cure, self._at(words)))
        if any(re.search(r"!\[.*\]\(", n.content) for n in words.children if n.type == "text"):
            cure = "Put a name with spaces between < and >."
            self._note(warning("this is printed as text, not as a picture.", cure, self._at(words)))

    def _list(self, node: Node, depth: int) -> Blocks:
        items = [
            Item(
                item.info + item.markup if item.info else _BULLETS[item.markup],
                self._blocks(item.children, depth),
            )
            for item in node.children
        ]
        parent = node.parent
        # In "1. 3. 2024" and "- 5. Mai", the second number begins no list of its own.
        if parent and parent.type == "list_item" and self._at(parent) == self._at(node):
            typed = node.children[0].info + node.children[0].markup
            rest = (ItemList(tuple(items[1:])),) if items[1:] else ()
            return (*_led_by(f"{typed} ", items[0].blocks), *rest)
        if len(items) == 1 and node.markup == "*" and self._has_starred_word:
            items = [replace(items[0], label="*")]  # "* provisional" explains "12*"
        all_ones = len(items) > 1 and all(item.info == "1" for item in node.children)
        if all_ones and not any(self._is_date(_first_words(item.blocks)) for item in items):
            text = f"this list is typed 1, 1 and is numbered from 1 to {len(items)}."
            self._note(remark(text, "Write 1\\. to keep a 1.", self._at(node)))
            items = [replace(item, label=f"{n}{node.markup}") for n, item in enumerate(items, 1)]
        return (ItemList(tuple(items)),)

    def _is_date(self, after_the_day: str) -> bool:
        try:
            months = Locale.parse(self._language).months
        except (UnknownLocaleError, ValueError):
            months = Locale(SOURCE_LANGUAGE).months
        names = {
            name.lower().rstrip(".")
            for use in ("format", "stand-alone")
            for length in ("wide", "abbreviated")
            for name in months[use][length].values()
        }
        first = re.match(r"\d+\.|\w*", after_the_day.lower())
        return bool(first and (first[0] in {*names, "jänner"} or first[0].endswith(".")))

    def _table(self, node: Node, depth: int) -> TextTable:
        rows = [row for part in node.children for row in part.children]
        if depth:
            cure = "Leave a line empty before it, and do not indent it."
            self._note(
                Fault("a table cannot be part of a list or quotation.", cure, self._at(node))
            )
        for row in rows if not depth else ():
            line = self._lines[row.map[0] if row.map else 0][1]
            cells = escapedSplit(line.strip().removeprefix("|"))
            if "".join(cells[len(row.children) :]).strip():
                text = "this row has more cells than the table's head."
                self._note(Fault(text, "Write \\| for a bar.", self._at(row)))
        table = TextTable(tuple(tuple(map(self._cell, row.children)) for row in rows))
        for fault in width_faults(table, self._at(node)):
            self._note(fault)
        return table

    def _cell(self, node: Node) -> TextCell:
        align = str(node.attrs.get("style", "")).removeprefix("text-align:")
        return TextCell(paragraph(self._inline(node.children[0])), align.replace("left", ""))

    def _definition(self, node: Node) -> Blocks:
        """A source is printed. A line that only gives a link or picture its address is not."""
        name, address = node.meta["id"], node.meta["url"]
        if name in self._only_addresses and self._definitions[name] is node:
            return ()
        return paragraph(
            [
                Span(f"[{node.meta['label']}]: "),
                Span(address, Look(link=address if is_link(address) else "")),
                Span(_in_brackets(node.meta["title"])),
            ]
        )

    def _is_citation(self, link: Node) -> bool:
        """In "see [1]" and "[1][2]", the reader needs the brackets to find the source."""
        words = "".join(node.content for node in link.walk() if node.type == "text")
        return link.type == "link" and (
            "label" in link.meta
            and (normalizeReference(words) in self._definitions or not words.strip("0123456789"))
        )

    def _inline(self, node: Node) -> list[Inline]:
        lines = node.content.split("\n")
        listed = [bool(_OWN_LINE.match(line)) for line in lines]
        breaks = ("\n" if own and sum(listed) > 1 else " " for own in listed[1:])
        return list(self._parts(node.children, PLAIN, breaks))

    def _parts(self, nodes: Sequence[Node], look: Look, breaks: Iterator[str]) -> Iterator[Inline]:
        for node in nodes:
            match node.type:
                case "em":
                    yield from self._parts(node.children, look._replace(italic=True), breaks)
                case "strong":
                    yield from self._parts(node.children, look._replace(bold=True), breaks)
                case "link":
                    yield from self._link(node, look, breaks)
                case "image":
                    yield from self._picture(node)
                case "softbreak" | "hardbreak":
                    between = next(breaks, " ")
                    yield Span(between if node.type == "softbreak" else "\n")
                case "footnote_ref" if (name := node.meta["label"]) in self._labels:
                    yield FootnoteMark(self._labels[name])
                case "footnote_ref":
                    cure = f"Add a line that begins with [^{name}]: and has its words."
                    self._note(warning(f"there is no footnote [^{name}].", cure, self._at(node)))
                    yield Span(f"[^{name}]", look)
                case _:
                    yield Span(node.content, look)

    def _link(self, node: Node, look: Look, breaks: Iterator[str]) -> Iterator[Inline]:
        address, title = str(node.attrs["href"]), _in_brackets(node.attrs.get("title"))
        linked = look._replace(link=address) if is_link(address) else look
        words = list(self._parts(node.children, linked, breaks))
        if self._is_citation(node):
            label = self._definitions[node.meta["label"]].meta["label"]
            same = normalizeReference(words_of(words)) == node.meta["label"]
            before, after = "[", "]" if same else f"][{label}]"
        elif is_link(address):
            before, after = "", title
            if not words_of(words).strip():
                words.append(Span(address, linked))
        elif node.markup == "autolink":
            before, after = "<", ">"
        else:
            before, after = "[", f"]({address}{title})"
        yield from (Span(before, look), *words, Span(after, look))

    def _picture(self, node: Node) -> Iterator[Inline]:
        address = str(node.attrs["src"])
        texts = (n.content for n in node.walk(include_self=False) if not n.children)
        description = " ".join("".join(text or " " for text in texts).split())
        if not description:
            cure = f"Write ![what it shows]({address}), for readers who cannot see it."
            self._note(Fault(f"the picture {address} has no description.", cure, self._at(node)))
        try:
            yield Picture(self._find_picture(address), description)
        except InputError as error:
            fault = error.faults[0]
            self._note(Fault(f"the picture {address} {fault.text}", fault.cure, self._at(node)))
        if title := node.attrs.get("title"):
            yield Span(f"\n{title} ")


def _in_brackets(title: object) -> str:
    return f" ({title})" if title else ""


def _first_words(blocks: Blocks) -> str:
    return words_of(blocks[0].parts) if blocks and isinstance(blocks[0], Paragraph) else ""


def _led_by(marker: str, blocks: Blocks) -> Blocks:
    if blocks and isinstance(blocks[0], Paragraph):
        return (*paragraph([Span(marker), *blocks[0].parts]), *blocks[1:])
    return (*paragraph([Span(marker)]), *blocks)
