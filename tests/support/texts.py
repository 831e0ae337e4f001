"""These make an author's files, and read back what is printed of them."""

import html
import re
from io import BytesIO
from pathlib import Path

import docx
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm
from PIL import Image

from railcst.documents.texts.reading import check_text
from railcst.settings import Settings

NAMESPACES = nsdecls("w", "r", "m", "wp", "a", "c")
_NOTES = "application/vnd.openxmlformats-officedocument.wordprocessingml.{}s+xml"


def checked(content, name="SE.en.md"):
    content = content.encode() if isinstance(content, str) else content
    return check_text(Path("texts/2026", name), content, Settings())


def said(file, *levels):
    return [str(fault) for fault in file.faults if fault.level in levels or not levels]


def page(file):
    assert file.text, said(file)
    return str(file.text.html(2))


def printed(file):
    """It is the text as a reader sees it, with a slash where a line or cell ends."""
    marked = re.sub(r"</(p|h\d)>|<br>", "\0", page(file))
    lines = html.unescape(re.sub(r"<[^>]*>", "", marked)).split("\0")
    return " / ".join(" ".join(line.split()) for line in lines if line.strip())


def png(colour="red", size=(40, 20)):
    saved = BytesIO()
    image = Image.new("RGB", size, colour)
    image.paste("white", (size[0] // 2, 0, *size))
    image.save(saved, "PNG")
    return saved.getvalue()


def run(text, properties=""):
    words = f'<w:t xml:space="preserve">{html.escape(text)}</w:t>'
    return f"<w:r><w:rPr>{properties}</w:rPr>{words}</w:r>"


def para(*runs, properties=""):
    content = "".join(part if part.startswith("<") else run(part) for part in runs)
    return f"<w:p><w:pPr>{properties}</w:pPr>{content}</w:p>"


def item(text, number, level=0):
    numbered = f'<w:numPr><w:ilvl w:val="{level}"/><w:numId w:val="{number}"/></w:numPr>'
    return para(text, properties=numbered)


def table(*rows):
    """A cell is its words, or its XML."""
    cells = ([c if c.startswith("<") else para(c) for c in row] for row in rows)
    body = "".join(f"<w:tr><w:tc>{'</w:tc><w:tc>'.join(row)}</w:tc></w:tr>" for row in cells)
    grid = '<w:gridCol w:w="2000"/>' * max(map(len, rows))
    return f"<w:tbl><w:tblPr/><w:tblGrid>{grid}</w:tblGrid>{body}</w:tbl>"


def mark(number, kind="footnote"):
    return f'<w:r><w:{kind}Reference w:id="{number}"/></w:r>'


def elements(xml):
    return list(parse_xml(f"<w:body {NAMESPACES}>{xml}</w:body>"))


def document(*blocks, numbering="", styles="", **notes):
    """`footnote` and `endnote` each list the words of the notes 2, 3 and so on."""
    made = docx.Document()
    made.element.body[:0] = elements("".join(blocks))
    made.styles.element.extend(elements(styles))
    if numbering:
        made.part.numbering_part.element[:] = elements(numbering)
    for kind, words in notes.items():
        lines = (para(f"<w:r><w:{kind}Ref/></w:r>", f" {text}") for text in words)
        xml = "".join(
            f'<w:{kind} w:id="{n}" w:type="{name}">{para()}</w:{kind}>'
            for n, name in enumerate(("separator", "continuationSeparator"))
        ) + "".join(f'<w:{kind} w:id="{n}">{p}</w:{kind}>' for n, p in enumerate(lines, 2))
        xml = f"<w:{kind}s {NAMESPACES}>{xml}</w:{kind}s>".encode()
        part = Part(PackURI(f"/word/{kind}s.xml"), _NOTES.format(kind), xml, made.part.package)
        made.part.relate_to(part, getattr(RELATIONSHIP_TYPE, f"{kind.upper()}S"))
    return made


def saved(made):
    content = BytesIO()
    made.save(content)
    return content.getvalue()


def word(*blocks, **parts):
    return checked(saved(document(*blocks, **parts)), "SE.en.docx")


def _definition(number, *levels):
    xml = "".join(
        f'<w:lvl w:ilvl="{n}"><w:start w:val="{start}"/><w:numFmt w:val="{kind}"/>'
        f'<w:lvlText w:val="{text}"/></w:lvl>'
        for n, (start, kind, text) in enumerate(levels)
    )
    return f'<w:abstractNum w:abstractNumId="{number}">{xml}</w:abstractNum>'


# List 1 starts at 3, list 2 has bullets, list 3 is list 1 begun anew at 19, and list 4 has words.
NUMBERING = (
    _definition(1, (3, "decimal", "%1."), (1, "lowerLetter", "%1.%2)"), (1, "upperRoman", "(%3)"))
    + _definition(2, (1, "bullet", "\uf0b7"))
    + _definition(4, (1, "ordinalText", "%1"))
    + "".join(f'<w:num w:numId="{n}"><w:abstractNumId w:val="{n}"/></w:num>' for n in (1, 2, 4))
    + '<w:num w:numId="3"><w:abstractNumId w:val="1"/>'
    '<w:lvlOverride w:ilvl="0"><w:startOverride w:val="19"/></w:lvlOverride></w:num>'
)


def sample():
    """It is a Word document with all that is carried over."""
    made = document(
        para("Accidents", properties='<w:pStyle w:val="Heading1"/>'),
        para(
            *(run("slanted", '<w:rFonts w:ascii="Comic Sans MS"/><w:i/>'), " and "),
            *(run("hea", "<w:b/>"), run("vy", "<w:b/>"), ": 10"),
            *(run("-9", '<w:vertAlign w:val="superscript"/>'), ", CO"),
            *(run("2", '<w:vertAlign w:val="subscript"/>'), " and 4*1 + 8*0,1.", mark(2), mark(3)),
        ),
        para("Causes", properties='<w:pStyle w:val="Heading3"/>'),
        *(item("one", 1), item("two", 1, 1), item("three", 1, 1), item("four", 1, 2)),
        *(para("Between"), item("five", 1), item("six", 1, 1), item("seven", 2)),
        *(item("eight", 3), item("nine", 3)),
        table(
            ["Year", f'<w:tcPr><w:gridSpan w:val="2"/></w:tcPr>{para("Victims")}'],
            ["2024", "", para("30 600 000", properties='<w:jc w:val="right"/>')],
        ),
        para("Quoted", properties='<w:pStyle w:val="Quote"/>'),
        numbering=NUMBERING,
        footnote=["First note", "Second note"],
    )
    link = made.part.relate_to("https://example.org/r?a=1&b=2", RELATIONSHIP_TYPE.HYPERLINK, True)
    linked = para(f'<w:hyperlink r:id="{link}">{run("the report")}</w:hyperlink>')
    made.element.body[-1:-1] = elements(linked)
    made.add_picture(BytesIO(png()), width=Mm(50))
    made.element.find(f".//{qn('wp:docPr')}").set("descr", "Red and white")
    return made
