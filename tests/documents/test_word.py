"""A Word file is printed as Word shows it, or the run says what is not."""

import re
from base64 import b64decode
from io import BytesIO
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml.ns import qn
from docx.shared import Mm
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from railcst.documents.texts.changes import changed_texts
from railcst.documents.texts.topics import LARGEST
from railcst.documents.texts.word.package import MOST_FILES
from railcst.inputs.limits import BYTES, PACKED_FILES
from tests.support.texts import (
    NUMBERING,
    checked,
    document,
    elements,
    item,
    mark,
    page,
    para,
    png,
    printed,
    run,
    said,
    sample,
    saved,
    table,
    word,
)
from tests.support.tools import lacking, run_tool


def field(code, shown=None):
    def sign(kind):
        return f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>'

    result = sign("separate") + run(shown) if shown else ""
    return f"{sign('begin')}<w:r><w:instrText>{code}</w:instrText></w:r>{result}{sign('end')}"


def drawing(content):
    return (
        f"<w:r><w:drawing><wp:inline><a:graphic>{content}</a:graphic></wp:inline></w:drawing></w:r>"
    )


def read(made):
    return checked(saved(made), "SE.en.docx")


def with_picture(description="Red and white"):
    made = document(para("See:"))
    made.add_picture(BytesIO(png()), width=Mm(50))
    made.element.find(f".//{qn('wp:docPr')}").set("descr", description)
    return made


def test_the_sample_keeps_its_structure_and_takes_our_styles():
    file = read(sample())
    html = page(file)
    assert said(file) == []
    assert re.findall(r"<(h\d)>(.*?)<", html) == [("h2", "Accidents"), ("h3", "Causes")]
    assert "<em>slanted</em> and <strong>heavy</strong>: 10<sup>-9</sup>, CO<sub>2</sub>" in html
    assert '<a href="https://example.org/r?a=1&amp;b=2">the report</a>' in html
    assert '<th scope="col" colspan="2"><p>Victims' in html
    assert '<td style="text-align: right"><p><span class="whole">30 600 000' in html
    assert 'alt="Red and white" style="width: 50mm"' in html
    assert "<blockquote>\n<p>Quoted</p>" in html and "Comic" not in html
    assert "4*1 + 8*0,1.1 2" in printed(file)
    assert printed(file).endswith("1 First note / 2 Second note")


def test_lists_have_the_numbers_that_word_shows():
    assert (
        "3. one / 3.a) two / 3.b) three / (I) four / Between / 4. five / 4.a) six / • seven / "
        "19. eight / 20. nine"
    ) in printed(read(sample()))


ODF = """<?xml version="1.0"?>
<office:document office:mimetype="application/vnd.oasis.opendocument.text" office:version="1.3"
 xmlns:dc="http://purl.org/dc/elements/1.1/" {namespaces}>
<office:automatic-styles>
<style:style style:name="H" style:family="text"><style:text-properties text:display="none"/>
</style:style><style:style style:name="R" style:family="text">
<style:text-properties style:text-position="33% 58%"/></style:style>
<text:list-style style:name="L">
<text:list-level-style-number text:level="1" style:num-format="a" style:num-suffix=")"/>
</text:list-style></office:automatic-styles>
<office:body><office:text>{body}</office:text></office:body></office:document>"""
WRITTEN_IN_LIBREOFFICE = {
    "good": '<text:h text:outline-level="1">Title</text:h><text:p>10<text:span text:style-name="R">'
    '-9</text:span><text:span text:style-name="H">secret</text:span><office:annotation><text:p>'
    'private</text:p></office:annotation> is<text:note text:note-class="footnote"><text:note-body>'
    '<text:p>Source</text:p></text:note-body></text:note></text:p><text:list text:style-name="L">'
    '<text:list-item text:start-value="3"><text:p>x</text:p></text:list-item><text:list-item>'
    "<text:p>y</text:p></text:list-item></text:list>",
    "boxed": '<text:p><draw:frame text:anchor-type="paragraph"><draw:text-box><text:p>Boxed'
    "</text:p></draw:text-box></draw:frame></text:p>",
    "tracked": '<text:tracked-changes><text:changed-region text:id="c"><text:deletion>'
    "<office:change-info><dc:creator>A</dc:creator><dc:date>2026-01-01T00:00:00</dc:date>"
    "</office:change-info><text:p>2</text:p></text:deletion></text:changed-region>"
    '</text:tracked-changes><text:p>Killed: <text:change text:change-id="c"/>1</text:p>',
}


def test_files_saved_by_libreoffice_are_read_with_the_numbers_that_it_shows():
    prefixes = {"office": "office", "style": "style", "text": "text", "draw": "drawing"}
    namespaces = " ".join(
        f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for prefix, name in prefixes.items()
    )
    for name, body in WRITTEN_IN_LIBREOFFICE.items():
        Path(f"{name}.fodt").write_text(ODF.format(namespaces=namespaces, body=body))
    Path("SE.en.docx").write_bytes(original := saved(sample()))
    profile = f"-env:UserInstallation={Path('profile').absolute().as_uri()}"
    for kind in ("docx:MS Word 2007 XML", "txt:Text"):
        run_tool(
            "soffice",
            profile,
            "--headless",
            "--convert-to",
            kind,
            "--outdir",
            "new",
            "SE.en.docx",
            *Path().glob("*.fodt"),
        )
        if not Path("new/SE.en.docx").exists():
            lacking("LibreOffice Writer is not installed: apt install libreoffice-writer")
    again = Path("new/SE.en.docx").read_bytes()
    file = checked(again, "SE.en.docx")
    assert again != original and page(file) == page(checked(original, "SE.en.docx"))
    assert changed_texts({"texts/SE.en.docx": original}, {"texts/SE.en.docx": again}) == []
    shown = Path("new/SE.en.txt").read_text("utf-8-sig")
    labelled = r"(\S+) (one|two|three|four|five|six|eight|nine)\b"
    assert len(re.findall(labelled, shown)) == 8
    assert re.findall(labelled, printed(file)) == re.findall(labelled, shown)

    good, boxed, tracked = (
        checked(Path(f"new/{name}.docx").read_bytes(), "SE.en.docx")
        for name in WRITTEN_IN_LIBREOFFICE
    )
    assert printed(good) == "Title / 10-9 is1 / c) x / d) y / 1 Source"
    assert page(good).startswith("<h2>Title</h2>\n<p>10<sup>-9</sup>")
    assert [f.text for f in good.faults] == ["hidden text is left out.", "a comment is left out."]
    assert "a text box cannot be carried over" in said(boxed, "error")[0]
    assert "it has tracked changes" in said(tracked, "error")[0]


def test_white_text_is_printed_with_a_warning():
    file = word(para(run("unseen", '<w:color w:val="FFFFFF"/>')))
    assert printed(file) == "unseen" and "white text is printed" in said(file, "warning")[0]


def test_numbers_and_hiding_come_through_styles():
    styles = (
        '<w:style w:type="paragraph" w:styleId="Cim"><w:basedOn w:val="Heading1"/>'
        '<w:pPr><w:numPr><w:numId w:val="1"/></w:numPr></w:pPr></w:style>'
        '<w:style w:type="character" w:styleId="A"><w:rPr><w:vanish/></w:rPr></w:style>'
        '<w:style w:type="character" w:styleId="B"><w:basedOn w:val="A"/></w:style>'
    )
    hidden = '<w:rStyle w:val="B"/>'
    runs = ("Title", run("secret", hidden), run("!", hidden + '<w:vanish w:val="0"/>'))
    heading = para(*runs, properties='<w:pStyle w:val="Cim"/>')
    assert page(word(heading, styles=styles, numbering=NUMBERING)) == "<h2>3. Title!</h2>\n"


@pytest.mark.parametrize(
    ("content", "html"),
    [
        (run("2", "<w:strike/>") + run("1"), "<s>2</s>1"),
        (run("1") + run("2", '<w:position w:val="6"/>'), "1<sup>2</sup>"),
        (run("³ 5 m", '<w:rFonts w:ascii="Symbol"/>'), "≥ 5 μ"),
        ('<w:r><w:sym w:font="Symbol" w:char="F0A3"/></w:r>', "≤"),
        ("<w:r><w:t>a</w:t><w:noBreakHyphen/><w:t>b</w:t><w:br/><w:t>c</w:t></w:r>", "a-b<br>\nc"),
        (run("Table ") + field("SEQ Table", "4") + field('XE "entry"'), "Table 4"),
        (field('HYPERLINK "https://example.org"', "x"), '<a href="https://example.org">x</a>'),
        (f"<w:sdt><w:sdtPr/><w:sdtContent>{run('chosen')}</w:sdtContent></w:sdt>", "chosen"),
        (run("<b>*a* {{ 7*7 }}"), "&lt;b&gt;*a* {{ 7*7 }}"),
    ],
)
def test_what_word_shows_is_printed(content, html):
    file = word(para(content))
    assert (page(file), said(file)) == (f"<p>{html}</p>\n", [])


def test_endnotes_and_an_authors_own_marks_keep_their_labels():
    star = '<w:r><w:footnoteReference w:customMarkFollows="1" w:id="2"/><w:t>*</w:t></w:r>'
    text = para("A", mark(2, "endnote"), " b", star, " c", mark(3))
    file = word(text, footnote=["* Star", "One"], endnote=["End"])
    assert printed(file) == "Ai b* c1 / * Star / 1 One / i End"


def test_comments_hidden_text_and_headers_are_left_out_with_a_note():
    made = document(para("Public", run(" secret", "<w:vanish/>")))
    made.add_comment(made.paragraphs[0].runs[0], "private")
    made.sections[0].header.paragraphs[0].text = "Draft"
    file = read(made)
    assert printed(file) == "Public"
    assert [(fault.place, fault.text) for fault in file.faults] == [
        ("", "the header of its pages is left out."),
        ("at “Public secret”", "a comment is left out."),
        ("at “Public secret”", "hidden text is left out."),
    ]


@pytest.mark.parametrize(
    ("block", "fault"),
    [
        (para("Was ", f"<w:ins>{run('2')}</w:ins>"), "at “Was 2”: it has tracked changes"),
        (para("<w:del><w:r><w:delText>2</w:delText></w:r></w:del>"), "tracked changes"),
        (para(run("2", "<w:rPrChange/>")), "tracked changes"),
        (para(drawing(f"<w:txbxContent>{para('Boxed')}</w:txbxContent>")), "“Boxed”: a text box"),
        (para("<m:oMath><m:r><m:t>x</m:t></m:r></m:oMath>"), "at “x”: an equation"),
        (para(drawing("<c:chart/>")), "a chart cannot be carried over"),
        (para(drawing("")), "a shape cannot be carried over"),
        (para("<w:r><w:object/></w:r>"), "an embedded object"),
        ("<w:altChunk/>", "an inserted file"),
        (para("<w:r><w:ruby/></w:r>"), "a part of the kind 'ruby'"),
        (para(field("EQ \\f(1,2)")), "a field of the kind EQ"),
        (para(run("J", '<w:rFonts w:ascii="Wingdings"/>')), "a sign in the font Wingdings"),
        (para("Well done 😀"), "(U+1F600) cannot be set"),
        (table([table(["inner"])]), "a table stands in a table"),
        (table(["30 600 000"] * 14), "this table is too wide"),
        (item("x", 4), "its kind of numbering (ordinalText)"),
        (para(mark(9)), "footnote 1 is missing"),
        (para(run("x", '<w:position w:val="-"/>')), "this Word file is damaged"),
    ],
)
def test_what_cannot_be_carried_over_is_named(block, fault):
    file = word(para("Before"), block, numbering=NUMBERING)
    assert file.text is None
    assert [fault in message for message in said(file, "error")] == [True]


def test_a_picture_is_cut_and_turned_as_in_word():
    made = with_picture()
    made.element.find(f".//{qn('a:blip')}").addnext(*elements('<a:srcRect r="75000"/>'))
    made.element.find(f".//{qn('a:xfrm')}").set("rot", "5400000")
    image = Image.open(BytesIO(b64decode(re.search('base64,(.*?)"', page(read(made)))[1])))
    assert (image.size, image.getcolors()) == ((20, 10), [(200, (255, 0, 0))])


def test_a_picture_needs_a_description_and_is_never_fetched():
    assert "after “See:”: the picture 'Picture 1' has no" in said(read(with_picture(" ")))[0]
    made = with_picture()
    link = made.part.relate_to("https://example.org/a.png", RELATIONSHIP_TYPE.IMAGE, True)
    made.element.find(f".//{qn('a:blip')}").set(qn("r:embed"), link)
    assert "is only linked, and nothing is fetched" in said(read(made), "error")[0]


def test_the_limits_on_zip_files_hold():
    assert (LARGEST, MOST_FILES) == (BYTES.most, PACKED_FILES.most)  # noqa: SIM300
    for files in ({"big": bytes(LARGEST)}, dict.fromkeys(map(str, range(MOST_FILES)), b"")):
        content = BytesIO(saved(document()))
        with ZipFile(content, "a", ZIP_DEFLATED, compresslevel=1) as package:
            for name, part in files.items():
                package.writestr(name, part)
        assert "more than the limit" in said(checked(content.getvalue(), "SE.en.docx"), "error")[0]


@pytest.mark.parametrize(
    ("name", "content", "fault"),
    [
        ("SE.en.docx", b"Plain words", "this is damaged, or is no Word file"),
        ("SE.en.docx", saved(document())[:-200], "this is damaged"),
        ("SE.en.docx", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "it has a password, or is in"),
        ("SE.en.odt", b"", "Save it as a Word document, named SE.en.docx"),
    ],
    ids=["text", "cut", "password", "odt"],
)
def test_other_files_are_refused_with_a_cure(name, content, fault):
    assert fault in said(checked(content, name), "error")[0]


LOOKS = ["", "<w:b/>", "<w:i/>", '<w:vertAlign w:val="superscript"/>', "<w:vanish/>"]
WRAPPED = [
    *("{}", "<w:smartTag>{}</w:smartTag>", '<w:hyperlink w:anchor="a">{}</w:hyperlink>'),
    *(
        "<w:sdt><w:sdtContent>{}</w:sdtContent></w:sdt>",
        '<w:fldSimple w:instr="REF a">{}</w:fldSimple>',
    ),
]
RUNS = st.lists(
    st.tuples(
        st.text("aß3 19.,*_#<&[]-+|\\:/`", max_size=8), *map(st.sampled_from, (LOOKS, WRAPPED))
    ),
    max_size=4,
)
PLACES = {
    "plain": para,
    "heading": lambda runs: para(runs, properties='<w:pStyle w:val="Heading2"/>'),
    "quoted": lambda runs: para(runs, properties='<w:pStyle w:val="Quote"/>'),
    "bullet": lambda runs: item(runs, 2),
    "cell": lambda runs: table([para(runs), ""]),
    "boxed": lambda runs: para(drawing(f"<w:txbxContent>{para(runs)}</w:txbxContent>")),
}


@settings(max_examples=40)
@given(st.lists(st.tuples(st.sampled_from(list(PLACES)), RUNS), max_size=5))
def test_every_character_is_printed_as_typed_or_the_run_says_which_is_not(lines):
    blocks = (
        PLACES[place]("".join(wrap.format(run(text, look)) for text, look, wrap in runs))
        for place, runs in lines
    )
    file = word(*blocks, numbering=NUMBERING)
    if any(place == "boxed" for place, _ in lines):
        assert file.text is None and "a text box" in said(file, "error")[0]
        return
    shown = [
        "• " * (place == "bullet") + "".join(t for t, look, _ in runs if "vanish" not in look)
        for place, runs in lines
    ]
    assert printed(file) == " / ".join(" ".join(line.split()) for line in shown if line.strip())
    is_hidden = any("vanish" in look for _, runs in lines for _, look, _ in runs)
    assert any("hidden text is left out" in message for message in said(file)) == is_hidden
