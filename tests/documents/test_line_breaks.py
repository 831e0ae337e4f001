import pytest
import weasyprint
from markupsafe import Markup

from railcst.documents.pdf.line_breaks import unbroken, with_spaces_apart


def test_links_and_attributes_are_left_as_they_are():
    link = '<a href="https://example.org/2009/460/EC">2020–2024</a>'
    assert unbroken(Markup(f"{link} 2009/460/EG.")) == (
        f'{link} <span class="whole">2009/460/EG</span>.'
    )


@pytest.mark.parametrize(
    "ending", ["<strong>something</strong>", "2009/460/EC", "it\n", "it <br>No"]
)
def test_no_width_leaves_a_first_word_alone_on_its_line(ending):
    text = str(unbroken(Markup(f"We have assessed it under {ending}")))
    paragraphs = "".join(f'<p style="width: {width}px">{text}</p>' for width in range(140, 260, 2))
    paragraphs = with_spaces_apart(paragraphs)
    style = "<style>@page { size: 300px 9000px } .whole { white-space: nowrap }</style>"
    (page,) = weasyprint.HTML(string=style + paragraphs).render().pages
    (body,) = page._page_box.children[0].children
    assert min(paragraph.children[0].width for paragraph in body.children) > 60
