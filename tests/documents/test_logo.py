"""Logos in every form that a drawing program saves."""

import struct
import subprocess
import sys
import zlib
from base64 import b64decode, b64encode
from datetime import date
from io import BytesIO
from pathlib import Path

import pytest
from PIL import Image

from railcst import InputError
from railcst.documents.pdf.assets import logo_url
from railcst.documents.pdf.conversion import to_pdf
from railcst.documents.pdf.page import Page
from tests.support.tools import assert_conformant, run_tool

GREY, RGB, PALETTE, GREY_ALPHA, RGB_ALPHA = 0, 2, 3, 4, 6
PAPER = (255, 255, 0)  # behind the logo, so that what is transparent shows
DARK, LIGHT, BLUE = (85, 85, 85), (170, 170, 170), (0, 85, 170)


def png(kind, depth, left, right, **chunks):
    """Two halves of 8 by 8 pixels. Written by hand, since Pillow saves few of PNG's forms."""

    def chunk(name, data):
        return (
            struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))
        )

    bits = "".join(f"{sample:0{depth}b}" for sample in left * 8 + right * 8)
    rows = (b"\0" + int(bits, 2).to_bytes(len(bits) // 8)) * 8
    header = struct.pack(">IIBBBBB", 16, 8, depth, kind, 0, 0, 0)
    parts = {"IHDR": header, **chunks, "IDAT": zlib.compress(rows), "IEND": b""}
    return b"\x89PNG\r\n\x1a\n" + b"".join(chunk(n.encode(), data) for n, data in parts.items())


def saved(mode, colour, kind, size=(16, 8), **options):
    Image.new(mode, size, colour).save(stream := BytesIO(), kind, **options)
    return stream.getvalue()


def profile(space, connection, tag, data):
    """An ICC profile of version 2 with a single tag."""
    header = struct.pack(
        ">I4xI4s4s4s12x4s", 144 + len(data), 2 << 24, b"scnr", space, connection, b"acsp"
    )
    return header.ljust(128, b"\0") + struct.pack(">I4sII", 1, tag, 144, len(data)) + data


def press_profile():
    """One full ink prints as L* = 50.2, which is 119 in sRGB."""
    identity, curve = struct.pack(">9i", *[65536, 0, 0, 0] * 2, 65536), bytes(range(256))
    corners = b"\xff\x80\x80" + b"\x80\x80\x80" * 14 + b"\0\x80\x80"
    table = b"mft1\0\0\0\0\4\3\2\0" + identity + curve * 4 + corners + curve * 3
    return profile(b"CMYK", b"Lab ", b"A2B0", table)


def svg_around(picture):
    letters = b64encode(picture)
    return (
        b'<svg xmlns="http://www.w3.org/2000/svg" width="16" height="8"><image width="16" '
        b'height="8" href="data:image/png;base64,%b&#10;%b"/></svg>' % (letters[:40], letters[40:])
    )


def logos():
    """Each with the colours of its two halves."""
    for depth in (2, 4, 8, 16):
        third = (2**depth - 1) // 3
        halves, clear = ([third], [2 * third]), struct.pack(">H", 2 * third)
        yield png(GREY, depth, *halves), DARK, LIGHT
        yield png(GREY, depth, *halves, tRNS=clear), DARK, PAPER
        if depth >= 8:
            blue, full = [0, third, 2 * third], 3 * third
            yield png(RGB, depth, blue, [third] * 3), BLUE, DARK
            yield png(RGB, depth, blue, [2 * third] * 3, tRNS=clear * 3), BLUE, PAPER
            yield png(GREY_ALPHA, depth, [third, full], [third, 0]), DARK, PAPER
            yield png(RGB_ALPHA, depth, [*blue, full], [*blue, 0]), BLUE, PAPER
    for depth in (1, 2, 4, 8):
        yield png(PALETTE, depth, [0], [1], PLTE=bytes(BLUE + DARK)), BLUE, DARK
        yield png(PALETTE, depth, [0], [1], PLTE=bytes(BLUE + DARK), tRNS=b"\xff\0"), BLUE, PAPER
    yield png(GREY, 1, [0], [1]), (0, 0, 0), (255, 255, 255)
    yield png(GREY, 1, [0], [1], tRNS=b"\0\1"), (0, 0, 0), PAPER
    yield png(RGB, 16, [0, 0x5500, 0xAA00], [0xAA01] * 3, tRNS=b"\xaa\x01" * 3), BLUE, PAPER
    yield svg_around(png(GREY, 16, [0x5555], [0xAAAA])), DARK, LIGHT
    for kind in ("JPEG", "GIF", "BMP", "TIFF", "WEBP"):
        yield saved("RGB", BLUE, kind, lossless=True), BLUE, BLUE
    yield saved("L", 85, "JPEG", progressive=True), DARK, DARK
    yield saved("RGB", BLUE, "PNG", icc_profile=b"junk"), BLUE, BLUE
    yield saved("CMYK", (0, 255, 0, 0), "JPEG", icc_profile=press_profile()), (119,) * 3, (119,) * 3
    # Half of full light is 188 in sRGB.
    linear = profile(b"GRAY", b"XYZ ", b"kTRC", b"curv" + bytes(8))
    yield saved("LA", (128, 255), "PNG", icc_profile=linear), (188,) * 3, (188,) * 3


def url_of(content, name="logo.png"):
    Path(name).write_bytes(content)
    return logo_url(Path(name))


def test_every_kind_of_logo_prints_in_its_colours_and_conforms():
    cases = list(logos())
    html = (
        f"<html lang=en><title>Logos</title><style>@page {{ size: 96px {48 * len(cases)}px; "
        "margin: 0 } body { margin: 0; background: yellow } img { display: block; width: 96px }"
        "</style>" + "".join(f'<img alt="Logo" src="{url_of(logo)}">' for logo, *_ in cases)
    )
    Path("logos.pdf").write_bytes(to_pdf(Page("logos", html, {}, date(2026, 3, 1)), []).content)
    run_tool("pdftoppm", "-r", "96", "-singlefile", "logos.pdf", "page")
    page = Image.open("page.ppm")
    for row, (_, left, right) in enumerate(cases):
        seen = page.getpixel((24, 48 * row + 24)) + page.getpixel((72, 48 * row + 24))
        assert seen == pytest.approx(left + right, abs=3), row
    assert_conformant([Path("logos.pdf")])


def test_a_logo_that_needs_no_change_keeps_its_bytes_under_its_true_type():
    content = saved("RGB", BLUE, "JPEG")
    assert (
        url_of(content, "misnamed.png") == f"data:image/jpeg;base64,{b64encode(content).decode()}"
    )


def test_a_poster_is_scaled_down_and_stays_upright():
    turned = Image.Exif()
    turned[0x0112] = 6
    url = url_of(saved("L", 85, "JPEG", (4000, 100), exif=turned), "logo.jpg")
    image = Image.open(BytesIO(b64decode(url.partition(",")[2])))
    assert (image.size, dict(image.getexif())) == ((50, 2000), {})


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        (saved("CMYK", 0, "JPEG"), "is in CMYK.* Save it in RGB"),
        (svg_around(saved("CMYK", 0, "JPEG")), "holds a picture that is in CMYK"),
        (saved("F", 0.5, "TIFF"), "has colours of a kind that cannot be converted"),
        (saved("RGB", BLUE, "PNG")[:50], "is damaged"),
        (saved("1", 0, "PNG", (9_500, 9_500)), "has too many pixels"),
        (b"<svg><g></svg>", "is damaged"),
        (b"<html/>", "is damaged"),
        (b"", "is damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_logo_that_cannot_be_used(content, problem):
    with pytest.raises(InputError, match=f"logo.png: the logo {problem}"):
        url_of(content)


def test_a_logo_is_converted_without_the_pdf_library():
    Path("logo.png").write_bytes(png(GREY, 16, [0], [1]))
    script = (
        "import sys, pathlib; sys.modules['weasyprint'] = None\n"
        "from railcst.documents.pdf.assets import logo_url\n"
        "print(logo_url(pathlib.Path('logo.png')))"
    )
    assert subprocess.check_output([sys.executable, "-c", script]).startswith(b"data:image/png")
