"""This module reads what stands in one paragraph of a Word file."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from docx.opc.part import Part
from docx.oxml.ns import qn

from railcst.documents.texts.body import Inline, Look, Span, is_link
from railcst.documents.texts.characters import plain
from railcst.documents.texts.word.drawings import picture, refusal
from railcst.documents.texts.word.package import Element, first, found, is_on, name_of, value
from railcst.documents.texts.word.styles import Styles, font_of, look_of, setting
from railcst.errors import Fault, InputError, Note, remark, warning

_WRAPPERS = ("smartTag", "customXml", "sdt", "sdtContent", "dir", "bdo")
_WORDLESS = re.compile(
    r".*Pr(Ex)?|.*(Start|End)|proofErr|lastRenderedPageBreak|softHyphen|(foot|end)noteRef|tblGrid"
)
_SIGNS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
# These fonts show other signs than the letters that are stored.
_PICTURE_FONTS = re.compile(r"symbol|wingdings.*|webdings|zapf ?dingbats|mt extra")
_SHOWN = {
    "symbol": {sign: sign for sign in " !#%&()+,./0123456789:;<=>?[]{|}°±"}
    | dict(zip("abgdezhqiklmnxoprstufcyw", "αβγδεζηθικλμνξοπρστυφχψω", strict=True))
    | dict(zip("GDQLPSFW-*£³´¸»¹¥¬®·×Öå", "ΓΔΘΛΠΣΦΩ−*≤≥×÷≈≠∞←→•·√∑", strict=True)),
    "wingdings": dict(zip(" ßàü", " ←→✓", strict=True)),
}
_IS_RULE = "{urn:schemas-microsoft-com:office:office}hr"
_PAGE_FIELDS = ("PAGE", "PAGEREF", "NUMPAGES", "SECTIONPAGES", "TOC", "INDEX")
_UNSEEN_FIELDS = ("", "XE", "TC", "TA", "RD", "SET", "ASK", "PRIVATE", "ADDIN", "SEQ")


def contents(element: Element, note: Note) -> Iterator[Element]:
    """These are its children, out of their wrappers, but for those that never hold words."""
    for child in element:
        name = name_of(child)
        if not isinstance(child.tag, str) or _WORDLESS.fullmatch(name):
            continue
        if name == "sdt" and is_on(first(child, "sdtPr/showingPlcHdr")):
            note(warning("a field was not filled in, and its prompt is left out."))
        elif name == "AlternateContent":
            is_drawn = first(child, "Choice/drawing") is not None
            choice = first(child, "Choice" if is_drawn else "Fallback")
            yield from [child] if choice is None else contents(choice, note)
        elif name in _WRAPPERS:
            yield from contents(child, note)
        else:
            yield child


@dataclass
class _Field:
    code: str = ""
    shows: bool = False  # its code has ended, and what follows is what the reader sees


class Runs:
    """It reads the paragraphs of one part in their order, as a field may span several."""

    def __init__(
        self, part: Part, styles: Styles, footnote: Callable[[Element], list[Inline]], note: Note
    ) -> None:
        self._part, self._styles, self._footnote, self._note = part, styles, footnote, note
        self._fields: list[_Field] = []

    def of(self, paragraph: Element) -> list[Inline]:
        return list(self._parts(paragraph, paragraph, ""))

    def _parts(self, element: Element, paragraph: Element, link: str) -> Iterator[Inline]:
        for child in contents(element, self._note):
            match name_of(child):
                case "r":
                    yield from self._run(child, paragraph, link)
                case "hyperlink":
                    target = self._part.rels.get(child.get(qn("r:id"), ""))
                    address = target.target_ref if target else ""
                    anchor = value(child, attribute="anchor")
                    address += f"#{anchor}" if address and anchor else ""
                    yield from self._parts(child, paragraph, self._link(address))
                case "fldSimple":
                    self._fields.append(_Field(value(child, attribute="instr"), len(child) > 0))
                    yield from self._parts(child, paragraph, link)
                    self._end_field()
                case _:
                    self._note(refusal(child).faults[0])

    def _link(self, address: str) -> str:
        if address and not is_link(address):
            self._note(remark(f"the link to {address} is left out, and its words are printed."))
        return address if is_link(address) else ""

    def _run(self, run: Element, paragraph: Element, link: str) -> Iterator[Inline]:
        own = self._styles.of_run(run)
        holders = [*own, *self._styles.of_paragraph(paragraph)]
        for field in self._fields:
            if address := re.match(r'\s*HYPERLINK\s+"?([^"\s\\][^"]*)', field.code):
                link = self._link(address[1].strip()) if field.shows else link
        # Headings and quotations take our styles, and not those of the file.
        is_styled = self._styles.rank(paragraph) or self._styles.is_quotation(paragraph)
        look = look_of(own if is_styled else holders, link)
        is_white = value(setting(holders, "rPr/color")).upper() == "FFFFFF"
        if is_white and name_of(paragraph.getparent()) == "body" and found(run, "t"):
            self._note(warning("white text is printed like any other.", "Delete it, or hide it."))
        for child in contents(run, self._note):
            name = name_of(child)
            if name == "fldChar":
                self._pass_field_mark(value(child, attribute="fldCharType"))
            elif name == "commentReference":
                self._note(remark("a comment is left out."))
            elif self._fields and (name == "instrText" or not all(f.shows for f in self._fields)):
                self._fields[-1].code += child.text or ""
            elif is_on(setting(holders, "rPr/vanish")):
                self._note(remark("hidden text is left out."))
            else:
                try:
                    yield from self._shown(child, look, font_of(holders))
                except InputError as error:
                    self._note(error.faults[0])

    def _shown(self, element: Element, look: Look, font: str) -> Iterator[Inline]:
        match name := name_of(element):
            case "t":
                text = re.sub("[\r\n]", " ", element.text or "").replace("\xad", "")
                yield Span(plain(_in_font(text, font)), look)
            case "sym":
                sign = chr(int(value(element, attribute="char"), 16))
                yield Span(_in_font(sign, value(element, attribute="font")), look)
            case "footnoteReference" | "endnoteReference":
                yield from self._footnote(element)
            case "drawing":
                if shown := picture(element, self._part):
                    yield shown
                else:
                    self._note(remark("a picture that is marked as decorative is left out."))
            case "pict" if any(_IS_RULE in shape.attrib for shape in found(element, "rect")):
                pass  # a line across the page
            case _ if name in _SIGNS:
                yield Span(_SIGNS[name])
            case _:
                raise refusal(element)

    def _pass_field_mark(self, kind: str) -> None:
        if kind == "begin":
            self._fields.append(_Field())
        elif kind == "separate" and self._fields:
            self._fields[-1].shows = True
        elif kind == "end":
            self._end_field()

    def _end_field(self) -> None:
        field = self._fields.pop() if self._fields else _Field()
        kind = "".join(field.code.upper().split()[:1])
        if kind in _PAGE_FIELDS:
            self._note(warning("a page number is that of the Word file, not of the document."))
        elif kind.startswith(("FORMCHECK", "FORMDROP")) or not (
            field.shows or kind in _UNSEEN_FIELDS
        ):
            cure = "Type what it shows as ordinary text."
            self._note(Fault(f"a field of the kind {kind} cannot be carried over.", cure))

    def finish(self) -> None:
        if not all(field.shows for field in self._fields):
            self._note(Fault("a field has no end, and hides the words after it.", "Delete it."))


def _in_font(text: str, font: str) -> str:
    if not _PICTURE_FONTS.fullmatch(font.lower()):
        return text
    shown = _SHOWN.get(font.lower(), {})
    stored = [chr(ord(c) - 0xF000) if "\uf000" <= c <= "\uf0ff" else c for c in text]
    if any(sign not in shown and sign <= "\xff" for sign in stored):
        cure = "Insert the sign from the text's own font."
        raise InputError.of(f"a sign in the font {font} cannot be carried over.", cure)
    return "".join(shown.get(sign, sign) for sign in stored)
