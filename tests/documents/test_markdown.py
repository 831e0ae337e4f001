"""Markdown is printed as it was typed, or the run says what is not."""

import re
from base64 import b64decode
from io import BytesIO
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from tests.support.texts import checked, page, png, printed, said

SAME = object()


@pytest.mark.parametrize(
    ("typed", "read"),
    [
        ("3. März\n19. Juni\n27. November", "3. März / 19. Juni / 27. November"),
        ("1. März\n1. Juni\n1. Nov.", "1. März / 1. Juni / 1. Nov."),
        ("3. a\n3. b\n03) c", "3. a / 3. b / 03) c"),
        ("1. 3. 2024\n1. 6. 2024", "1. 3. 2024 / 1. 6. 2024"),
        ("Am:\n3. März\n19. Juni", "Am: / 3. März / 19. Juni"),
        ("Es war am\n3. März", "Es war am 3. März"),
        ("- 5. Mai\n- 2. Juni", "– 5. Mai / – 2. Juni"),
        ("2024.", SAME),
        ("+ 3 %\n- 5 %\n\n> 8 %\n\n>= 9", "+ 3 % / – 5 % / > 8 % / >= 9"),
        ("• one\n•\ttwo", "• one / • two"),
        ("12* and 9*\n\n* provisional", "12* and 9* / * provisional"),
        ("Wert *) und Wert*)", SAME),
        ("a) one\nb) two", "a) one / b) two"),
        ("4*1 + 8*0,1 = 4,8", SAME),
        ("(a+b)*(c+d)*2, 5%*3*-1, 2**8 + 2**9", SAME),
        ("Lokführer*innen und Rangierer*innen, Leser_innen (*) und (*)", SAME),
        ("*Lokführer*innen* **2024**-ben", "Lokführer*innen 2024-ben"),
        (r"https://example.org/_a_/*b*/c \\server\_share\x", SAME),
        ("<https://example.org/a%20b> <urn:x:1>", "https://example.org/a%20b <urn:x:1>"),
        ('[3](4) [a](https://example.org "Title 5")', "[3](4) a (Title 5)"),
        ("[1]: https://example.org/1", SAME),
        ("See [1][2].\n\n[1]: a.pdf\n[2]: b.pdf", "See [1][2]. / [1]: a.pdf / [2]: b.pdf"),
        ("See [ERA].\n\n[ERA]: https://example.org", "See [ERA]. / [ERA]: https://example.org"),
        ("[The report][r]\n\n[r]: https://example.org\n[r]: b.pdf", "The report / [r]: b.pdf"),
        ("A[^7] b[^2]\n\n[^2]: Two\n[^7]: Seven", "A7 b2 / 7 Seven / 2 Two"),
        ("A[^x][^y] m²[^x]\n\n[^y]: Y\n[^x]: X", "A1 2 m² 1 / 1 X / 2 Y"),
        ("---\n\nOne\n\n---\n\nTwo", "One / Two"),
    ],
)
def test_it_is_printed_as_typed_and_nothing_need_be_said(typed, read):
    file = checked(typed, "AT.de.md")
    assert (printed(file), said(file)) == (typed if read is SAME else read, [])


@pytest.mark.parametrize(
    ("typed", "read", "told"),
    [
        ("1. a\n1. b\n1. c", "1. a / 2. b / 3. c", "line 1: this list is typed 1, 1"),
        ("---\nstatus: draft\n---\n\nText", "Text", "lines 1 to 3: the front matter is left out"),
        ("One\n<!-- not\n\nthis -->\ntwo", "One two", "lines 2 to 4: a comment is left out"),
        ("A <!-- x --> b", "A b", "line 1: a comment is left out"),
        ("A\n\n[//]: # (x)", "A", "line 3: a comment is left out"),
        ("A[^1]", "A[^1]", "line 1: there is no footnote [^1]"),
        ("A\n\n[^1]: Lost", "A / 1 Lost", "line 3: nothing refers to footnote [^1]"),
        ("~~~ 5 killed\nx\n~~~", "x", "line 1: '5 killed' after ~~~ is left out"),
        ("![A](my a.png)", "![A](my a.png)", "line 1: this is printed as text, not as a picture"),
        ("2023\t\t8", "2023 8", "line 1: tabs are printed as spaces"),
    ],
)
def test_what_is_not_printed_as_typed_is_told(typed, read, told):
    file = checked(typed)
    assert printed(file) == read
    assert [told in message for message in said(file)] == [True]


@pytest.mark.parametrize(
    ("typed", "fault"),
    [
        (
            "Year  Killed\n----- ------\n2023  3",
            "line 2: this table would lose its columns. Use the Word",
        ),
        ("| a | b |\n|---|\n| 1 | 2 |", "line 1: this table would lose its columns. Give"),
        ("+-----+----+\n| a   | b  |", "line 1: this table would lose its columns"),
        ("<!-- a\nb -->\nText\n<!-- secret", "line 4: this comment has no end"),
        ("A[^1]\n\n[^1]: a\n[^1]: b", "line 4: footnote [^1] exists twice"),
        (
            "|a" * 14 + "|\n" + "|-" * 14 + "|\n" + "|30 600 000" * 14,
            "line 1: this table is too wide",
        ),
        pytest.param("*" * 3000 + "a" + "*" * 3000, "nested too deeply", id="stars"),
        ("![](chart.png)", "line 1: the picture chart.png has no description"),
        ("![a](gone.png)", "line 1: the picture gone.png does not exist"),
        ("![a](https://example.org/a.png)", "is not in the texts' folder, and nothing is fetched"),
        ("![a](../../private.png)", "is not in the texts' folder"),
        ("![a](link.png)", "is not in the texts' folder"),
        ("![a](cut.png)", "the picture cut.png is damaged, or is no image. Save it again"),
        (b"PK\x03\x04\x14\x00", "If it is a Word file, name it .docx"),
    ],
)
def test_what_cannot_be_printed_is_refused(typed, fault):
    Path("texts/2026").mkdir(parents=True)
    for name, length in (("texts/2026/chart", None), ("texts/2026/cut", 50), ("private", None)):
        Path(f"{name}.png").write_bytes(png()[:length])
    Path("texts/2026/link.png").symlink_to(Path("private.png").absolute())
    file = checked(typed)
    assert file.text is None
    assert [fault in message for message in said(file, "error")] == [True]


def test_a_raised_minus_is_set_although_the_typeface_has_none():
    assert page(checked("10⁻⁹ m² x₋₁")) == "<p>10<sup>−9</sup> m² x<sub>−1</sub></p>\n"


def test_a_picture_is_converted_as_a_logo_is():
    Path("texts/2026/my charts").mkdir(parents=True)
    Image.new("I;16", (2400, 6), 0x8080).save("texts/2026/my charts/a.tif")
    html = page(checked('![Killed, *by* "year"](my%20charts/a.tif)'))
    image = Image.open(BytesIO(b64decode(re.search('image/png;base64,(.*?)"', html)[1])))
    assert (image.size, image.getpixel((0, 0))) == ((2000, 5), 0x80)
    assert 'alt="Killed, by &quot;year&quot;"' in html


WORDS = st.sampled_from(
    [
        *("März", "Fahrer*innen", "4*1", "8*0,1", "(2)*(3)", "a_b", "19.", "2024.", "0,5", "7)"),
        *(
            "https://example.org/_x_/1",
            "[5]",
            "[^5]",
            "[5]:",
            "[^5]:",
            "Żółć",
            "&",
            "<7",
            "-3",
            "€9",
        ),
    ]
)
AROUND = st.sampled_from(["{}"] * 6 + ["*{}*", "**{}**", "`{}`", "[{}](x)", "({})", '"{}"', "[{}]"])
STARTS = st.sampled_from(
    [""] * 4
    + ["\n", "\n# ", "- ", "  - ", "3. ", "27. ", "> ", "    ", "• ", "| ", "|-|\n", "===\n"]
)
LINES = st.lists(st.tuples(STARTS, st.lists(st.tuples(AROUND, WORDS), max_size=4)), max_size=8)


@settings(max_examples=400)
@given(LINES)
def test_every_word_number_and_address_is_printed_as_typed_or_the_text_is_refused(lines):
    typed = "\n".join(start + " ".join(a.format(w) for a, w in words) for start, words in lines)
    file = checked(typed)
    if file.text is None:
        assert all(", line " in message for message in said(file, "error"))
        return
    # A footnote's mark loses its brackets, and its words move to the end.
    read = printed(file)
    assert sorted(re.sub(r"[\W_]", "", read)) == sorted(re.sub(r"[\W_]", "", typed))
    for whole in {w for _, words in lines for _, w in words if not w.startswith("[")}:
        assert read.count(whole) == typed.count(whole), whole
    if "[^5]:" not in typed:
        assert re.sub(r"[\W_]", "", read) == re.sub(r"[\W_]", "", typed)
