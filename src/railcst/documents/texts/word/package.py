"""This module opens a Word file within the limits on zip files, and reads values from its XML."""

from io import BytesIO
from typing import Any
from zipfile import ZipFile

import docx
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import qn

from railcst.documents.texts.topics import LARGEST
from railcst.errors import InputError, Where

Element = Any  # of lxml, which has no type annotations

MOST_FILES = 1000  # this limit and that on bytes are those of inputs/limits.py
SAVE_AS_WORD = "Open it in Word or LibreOffice, and save it as a Word document (.docx)."
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


def main_part(content: bytes, file: Where) -> Part:
    if content.startswith(_COMPOUND_FILE):
        cure = f"{SAVE_AS_WORD} Give it no password."
        raise InputError.of("it has a password, or is in Word's old format.", cure, file)
    try:
        return docx.Document(_unpacked(content, file)).part
    except InputError:
        raise
    except Exception:  # zip, each way of compressing, XML and python-docx have errors of their own
        raise InputError.of("this is damaged, or is no Word file.", SAVE_AS_WORD, file) from None


def _unpacked(content: bytes, file: Where) -> BytesIO:
    """python-docx would unpack a part whole, whatever size it claims to have."""
    unpacked = BytesIO()
    with ZipFile(BytesIO(content)) as packed, ZipFile(unpacked, "w") as copy:
        members = {member.filename: member for member in packed.infolist()}
        if len(members) > MOST_FILES or sum(m.file_size for m in members.values()) > LARGEST:
            raise InputError.of(
                f"it has more than the limit of {LARGEST // 10**6} MB unpacked, or of "
                f"{MOST_FILES:,} files in a zip file.",
                "Use fewer or smaller pictures.",
                file,
            )
        for name, member in members.items():
            with packed.open(member) as stream:
                copy.writestr(name, stream.read(member.file_size + 1))
    return unpacked


def related(part: Part, kind: str) -> list[Part]:
    """The kind is one of python-docx's names, such as FOOTNOTES."""
    wanted = getattr(RELATIONSHIP_TYPE, kind)
    return [r.target_part for r in part.rels.values() if r.reltype == wanted and not r.is_external]


def xml_of(part: Part) -> Element:
    return parse_xml(part.blob)


def name_of(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def found(element: Element, path: str) -> list[Element]:
    """The path, such as rPr/b, has no prefixes. An empty step stands for any depth."""
    steps = "/".join(step and f"{{*}}{step}" for step in path.split("/"))
    return [] if element is None else list(element.findall(f"./{steps}"))


def first(element: Element, path: str) -> Element:
    return next(iter(found(element, path)), None)


def value(element: Element, path: str = "", attribute: str = "val") -> str:
    """It is empty where the element or its attribute is absent."""
    holder = first(element, path) if path else element
    return "" if holder is None else str(holder.get(qn(f"w:{attribute}"), ""))


def is_on(element: Element) -> bool:
    return element is not None and value(element) not in ("0", "false", "off", "none")
