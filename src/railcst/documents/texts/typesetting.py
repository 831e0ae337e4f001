"""This module sets a text as HTML that loads nothing and keeps a PDF within its two profiles."""

import re
from collections.abc import Iterator, Sequence
from html import escape

from markupsafe import Markup

from railcst.documents.texts.body import (
    Blocks,
    Body,
    FootnoteMark,
    Inline,
    ItemList,
    Paragraph,
    Picture,
    Quotation,
    Span,
    TextCell,
    TextTable,
    words_of,
)
from railcst.documents.texts.columns import GROUPED_FIGURE, fitted, indent

_LONGEST_HEAD = 500  # characters. WeasyPrint drops a table's head that is taller than a page
_LOWEST_HEADING = 6
_NO_ITALICS = re.compile("[\u0370-\u052f\u1f00-\u1fff]")  # Greek and Cyrillic, in this typeface


def typeset(body: Body, top_heading: int) -> Markup:
    """PDF/UA allows no skipped level, so each heading goes one below the one that it is under."""
    html: list[str] = []
    above: list[int] = []
    for block in body.blocks:
        if isinstance(block, Paragraph) and block.rank:
            above = [*(rank for rank in above if rank < block.rank), block.rank]
            tag = f"h{min(top_heading + len(above) - 1, _LOWEST_HEADING)}"
            html.append(f"<{tag}>{_line(block.parts)}</{tag}>\n")
        else:
            html.append(_blocks((block,)))
    if body.footnotes:
        html.append(f'<div class="footnotes">\n{_list(ItemList(body.footnotes))}</div>\n')
    return Markup("".join(html))


def _blocks(blocks: Blocks, label: str = "") -> str:
    """The label of a list's item goes before its first line."""
    if label and not (blocks and isinstance(blocks[0], Paragraph)):
        blocks = (Paragraph(()), *blocks)
    html = []
    for block in blocks:
        if isinstance(block, Paragraph):
            kind = ' class="strong"' if block.rank else ""
            html.append(f"<p{kind}>{label}{_line(block.parts)}</p>\n")
        elif isinstance(block, ItemList):
            html.append(_list(block))
        elif isinstance(block, Quotation):
            html.append(f"<blockquote>\n{_blocks(block.blocks)}</blockquote>\n")
        else:
            html.append(_table(block) if isinstance(block, TextTable) else "<hr>\n")
        label = ""
    return "".join(html)


def _list(items: ItemList) -> str:
    """Labels are text, so that nothing counts anew what the author has numbered."""
    tag = "ol" if any(map(str.isalnum, items.items[0].label)) else "ul"
    html = [f'<{tag} style="--indent: {indent(items)}em">\n']
    for item in items.items:
        label = f'<span class="label">{escape(item.label)}&nbsp;</span>'
        html.append(f"<li>{_blocks(item.blocks, label)}</li>\n")
    return "".join([*html, f"</{tag}>\n"])


def _table(table: TextTable) -> str:
    fit = fitted(table)
    assert fit  # the readers refuse any other
    count, heads = len(fit.shares), table.rows[: table.head_rows]
    head = "".join(_row(row, "th", count) for row in heads)
    rest = "".join(_row(row, "td", count) for row in table.rows[len(heads) :])
    if not rest or len(re.sub("<.*?>", "", head)) > _LONGEST_HEAD:
        # PDF/UA wants a body, and a head that stands on every page of its table.
        head, rest = "", "".join(_row(row, "td", count) for row in table.rows)
    elif any(cell.columns > 1 for row in heads for cell in row):
        # WeasyPrint gives a head only to the first column under it, and PDF/UA wants one for each.
        head += _row((), "th", count).replace("<tr>", '<tr class="unseen">')
    columns = "".join(f'<col style="width: {share:.2%}">' for share in fit.shares)
    return (
        f'<div class="scrolls"><table class="size-{fit.size}">\n<colgroup>{columns}</colgroup>\n'
        + f"<thead>\n{head}</thead>\n" * bool(head)
        + f"<tbody>\n{rest}</tbody>\n</table></div>\n"
    )


def _row(cells: Sequence[TextCell], tag: str, columns: int) -> str:
    """PDF/UA wants every row as wide as the table."""
    html = []
    for cell in (*cells, *[TextCell(())] * (columns - sum(cell.columns for cell in cells))):
        attributes = (
            ' scope="col"' * (tag == "th")
            + f' colspan="{cell.columns}"' * (cell.columns > 1)
            + f' style="text-align: {cell.align}"' * bool(cell.align)
        )
        html.append(f"<{tag}{attributes}>{_blocks(cell.blocks).rstrip()}</{tag}>")
    return f"<tr>{''.join(html)}</tr>\n"


def _line(parts: Sequence[Inline]) -> str:
    upright = bool(_NO_ITALICS.search(words_of(parts)))
    html, was_raised = [], False
    for part in parts:
        if isinstance(part, FootnoteMark):
            # Notes 1 and 2 must not read as 12, nor a note as part of an exponent.
            html.append(f'<sup class="mark">{"&nbsp;" * was_raised}{escape(part.label)}</sup>')
        elif isinstance(part, Picture):
            size = f' style="width: {part.width}mm"' if part.width else ""
            html.append(f'<img src="{part.url}" alt="{escape(part.description)}"{size}>')
        else:
            html.append("<br>\n".join(_span(part, upright)))
        was_raised = isinstance(part, FootnoteMark) or (
            isinstance(part, Span) and (part.look.shift > 0 or part.text[-1] in "⁰¹²³⁴⁵⁶⁷⁸⁹")
        )
    return "".join(html)


def _span(span: Span, upright: bool) -> Iterator[str]:
    """WeasyPrint breaks PDF/UA with any element inside a link, so the link is innermost."""
    look = span.look
    tags = {
        "sup": look.shift > 0,
        "sub": look.shift < 0,
        "s": look.struck,
        "u": look.underlined,
        'em class="upright"' if upright else "em": look.italic,
        "strong": look.bold,
    }
    for line in span.text.split("\n"):
        html = escape(line, quote=False)
        if look.link and line:
            html = f'<a href="{escape(look.link)}">{html}</a>'
        else:
            html = GROUPED_FIGURE.sub(r'<span class="whole">\g<0></span>', html)
        for tag in (tag for tag, applies in tags.items() if applies and line):
            html = f"<{tag}>{html}</{tag.split()[0]}>"
        yield html
