"""This module reads a Word file's paragraphs, lists, tables and footnotes."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby, islice, takewhile
from typing import NamedTuple

from docx.opc.part import Part

from railcst.documents.texts.body import (
    Block,
    Blocks,
    Body,
    FootnoteMark,
    Inline,
    Item,
    ItemList,
    Paragraph,
    Quotation,
    Span,
    TextCell,
    TextTable,
    paragraph,
    words_of,
)
from railcst.documents.texts.characters import character_faults, plain
from railcst.documents.texts.columns import width_faults
from railcst.documents.texts.word.drawings import refusal
from railcst.documents.texts.word.numbering import Numbering, numeral
from railcst.documents.texts.word.package import (
    SAVE_AS_WORD,
    Element,
    first,
    found,
    is_on,
    main_part,
    name_of,
    related,
    value,
    xml_of,
)
from railcst.documents.texts.word.runs import Runs, contents
from railcst.documents.texts.word.styles import Styles, setting
from railcst.errors import Fault, InputError, Note, Place, remark, warning

_TRACKED = re.compile(r"ins|del|moveFrom|moveTo|cell(Ins|Del|Merge)|(.*Pr(Ex)?|numbering)Change")
_ALIGNMENTS = {"right": "right", "end": "right", "center": "center"}
_MOST_COLUMNS = 63  # as in Word


class _Line(NamedTuple):
    """Word has no lists, only paragraphs that have a label and a level."""

    blocks: Blocks
    label: str | None = None
    level: int = 0
    is_quoted: bool = False


def read_word(content: bytes, file: Place, note: Note) -> Body:
    """Errors in the text go to `note` too, so that all are listed."""
    document = main_part(content, file)
    try:
        return _WordReader(document, file, note).body()
    except InputError:
        raise
    except (SyntaxError, ValueError, OverflowError):  # in the XML, or in a number there
        raise InputError.of("this Word file is damaged.", SAVE_AS_WORD, file) from None


class _WordReader:
    def __init__(self, document: Part, file: Place, note: Note) -> None:
        self._document, self._file, self._at, self._tell = document, file, file, note
        self._root = xml_of(document)
        self._styles = Styles(document)
        self._numbering = Numbering(document, self._styles)
        self._note_parts = {
            kind: (part, xml_of(part))
            for kind in ("footnote", "endnote")
            for part in related(document, f"{kind.upper()}S")
        }
        self._marked: list[tuple[str, str, str]] = []  # the kind, name and label of each note
        self._counts: Counter[str] = Counter()

    def body(self) -> Body:
        self._refuse_tracked_changes()
        for kind in ("header", "footer"):
            roots = map(xml_of, related(self._document, kind.upper()))
            if any(
                _typed(root) or found(root, "/drawing") + found(root, "/pict") for root in roots
            ):
                self._note(remark(f"the {kind} of its pages is left out."))
        blocks = self._story(self._document, found(self._root, "body"))
        footnotes = []
        for kind, name, label in sorted(self._marked, key=lambda note: note[0] == "endnote"):
            part, root = self._note_parts.get(kind, (self._document, None))
            notes = [note for note in found(root, kind) if value(note, attribute="id") == name]
            if not notes:
                raise InputError.of(f"{kind} {label} is missing.", SAVE_AS_WORD, self._file)
            footnotes.append(Item(label, self._story(part, notes)))
        return Body(blocks, tuple(footnotes))

    def _note(self, fault: Fault) -> None:
        self._tell(replace(fault, at=self._at))

    def _refuse_tracked_changes(self) -> None:
        for root in (self._root, *(root for _, root in self._note_parts.values())):
            for change in (e for e in root.iter() if _TRACKED.fullmatch(name_of(e))):
                raise InputError.of(
                    "it has tracked changes that are still open.",
                    "Accept or reject them all, and save it again.",
                    self._place(next(change.iterancestors("{*}p", "{*}tr"), change)),
                )

    def _place(self, element: Element) -> Place:
        """Word shows no line numbers, but finds words. One that has none is after some."""
        for near in (element, *islice(element.itersiblings(preceding=True), 20)):
            if words := _typed(near).split():
                start = " ".join(words[:6])[:60] + "…" * (len(words) > 6)
                return self._file.at(f"{'at' if near is element else 'after'} “{start}”")
        return self._at

    def _story(self, part: Part, holders: Iterable[Element]) -> Blocks:
        runs = Runs(part, self._styles, partial(self._footnote, part), self._note)
        blocks = tuple(block for holder in holders for block in self._blocks(holder, runs))
        runs.finish()
        return blocks

    def _blocks(self, holder: Element, runs: Runs) -> Blocks:
        lines = []
        for child in contents(holder, self._note):
            self._at = self._place(child)
            try:
                if name_of(child) == "p":
                    lines.append(self._paragraph(child, runs))
                elif name_of(child) != "tbl":
                    raise refusal(child)
                elif name_of(holder) == "tc":
                    raise InputError.of("a table stands in a table.", "Put it below the other.")
                else:
                    lines.append(_Line(self._table(child, runs)))
            except InputError as error:
                self._note(error.faults[0])
        blocks: list[Block] = []
        shown = (line for line in lines if line.blocks or line.label)
        for is_quoted, group in groupby(shown, lambda line: line.is_quoted):
            nested = tuple(_nested(list(group)))
            blocks += [Quotation(nested)] if is_quoted else nested
        return tuple(blocks)

    def _paragraph(self, element: Element, runs: Runs) -> _Line:
        parts, rank = runs.of(element), self._styles.rank(element)
        if not words_of(parts).strip():  # such as a fixed space that holds a line open
            parts = [part for part in parts if not isinstance(part, Span)]
        label, level = None, 0
        if item := self._numbering.list_of(element):
            mark = [first(element, "pPr"), *self._styles.of_paragraph(element)]
            if not parts and is_on(setting(mark, "rPr/vanish")):
                self._note(warning("a hidden item of a list is not counted.", "Check the numbers."))
            else:
                label, level = plain(self._numbering.next_label(*item)) or None, item[1]
        for fault in character_faults((label or "") + words_of(parts), self._at):
            self._note(fault)
        if rank:
            return _Line(paragraph([Span(f"{label or ''} "), *parts], rank))
        return _Line(paragraph(parts), label, level, self._styles.is_quotation(element))

    def _footnote(self, part: Part, reference: Element) -> list[Inline]:
        kind, label = name_of(reference).removesuffix("Reference"), ""
        if part is not self._document:
            raise InputError.of("a note stands in a note.", "Move it into the text.")
        # An author's own mark, such as a star, is typed in both places.
        if value(reference, attribute="customMarkFollows") not in ("1", "true", "on"):
            sections = found(self._root, "/sectPr")
            holders = [*sections, *map(xml_of, related(self._document, "SETTINGS"))]
            start = int(value(setting(holders, f"{kind}Pr/numStart")) or 1)
            usual = "lowerRoman" if kind == "endnote" else "decimal"
            numbers = value(setting(holders, f"{kind}Pr/numFmt")) or usual
            if value(setting(sections, f"{kind}Pr/numRestart")).startswith("each"):
                self._tell(warning(f"its {kind}s are numbered through.", at=self._file))
            label = numeral(start + self._counts[kind], numbers)
            self._counts[kind] += 1
        self._marked.append((kind, value(reference, attribute="id"), label))
        return [FootnoteMark(label)] if label else []

    def _table(self, element: Element, runs: Runs) -> Blocks:
        at, rows = self._at, list(contents(element, self._note))
        cells = tuple(tuple(self._cells(row, runs)) for row in rows)
        if not any(cell.blocks for row in cells for cell in row):
            return ()
        repeated = takewhile(lambda row: is_on(first(row, "trPr/tblHeader")), rows)
        table = TextTable(cells, max(1, len(list(repeated))))
        if any(is_on(merged) for merged in found(element, "/vMerge")):
            self._tell(
                remark("cells that are merged downwards are printed in the first row.", at=at)
            )
        for fault in width_faults(table, at):
            self._tell(fault)
        return (table,)

    def _cells(self, row: Element, runs: Runs) -> Iterator[TextCell]:
        if skipped := int(value(row, "trPr/gridBefore") or 0):
            yield TextCell((), columns=min(max(1, skipped), _MOST_COLUMNS))
        for cell in contents(row, self._note):
            holders = [(line, *self._styles.of_paragraph(line)) for line in found(cell, "p")[:1]]
            align = _ALIGNMENTS.get(value(setting(sum(holders, ()), "pPr/jc")), "")
            columns = min(max(1, int(value(cell, "tcPr/gridSpan") or 1)), _MOST_COLUMNS)
            blocks = self._blocks(cell, runs)
            blocks = tuple(replace(b, rank=0) if isinstance(b, Paragraph) else b for b in blocks)
            yield TextCell(blocks, align if blocks else "", columns)


def _typed(element: Element) -> str:
    lines = found(element, "/p") if name_of(element) != "p" else [element]
    return " ".join("".join(text.text or "" for text in found(p, "/t")) for p in lines).strip()


def _nested(lines: Sequence[_Line]) -> Iterator[Block]:
    for is_list, group in groupby(lines, lambda line: line.label is not None):
        if not is_list:
            yield from (block for line in group for block in line.blocks)
            continue
        items: list[list[_Line]] = []  # each with those below it
        for line in group:
            if items and line.level > items[-1][0].level:
                items[-1].append(line)
            else:
                items.append([line])
        yield ItemList(
            tuple(Item(own.label or "", (*own.blocks, *_nested(below))) for own, *below in items)
        )
