"""The typeface, the logo, and the few other files that a page may load."""

import re
from base64 import b64decode, b64encode
from collections.abc import Sequence
from functools import lru_cache
from html import unescape
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree

from font_source_sans_pro import font_directory

from railcst.errors import InputError

FONT_FAMILY = "Source Sans Pro"
FONT_FILES = {
    f"fonts/{name}": Path(font_directory) / name
    for name in (
        "SourceSansPro-Regular.ttf",
        "SourceSansPro-Semibold.ttf",
        "SourceSansPro-It.ttf",
        "SourceSansPro-SemiboldIt.ttf",
        "LICENSE.txt",
    )
}
_LOGO_SUFFIXES = (".png", ".jpg", ".jpeg", ".svg")
_EMBEDDED_RASTER = re.compile(rb"""data:image/(?:png|jpe?g);base64,([^"')]+)""")


def logo_url(path: Path | None) -> str | None:
    """The logo inside its own address, so that the HTML report needs no file beside it."""
    if path is None:
        return None
    if path.suffix.lower() not in _LOGO_SUFFIXES:
        raise InputError.of("issuer.logo must be a PNG, JPEG or SVG file.", "Convert it.", at=path)
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError.of(
            f"cannot be read ({error.strerror}).", "Check issuer.logo.", at=path
        ) from None
    try:
        return _kept_image_url(content)
    except InputError as error:
        raise InputError.of(f"the logo {error}.", at=path) from None


@lru_cache(maxsize=1)  # every document asks for the same
def _kept_image_url(content: bytes) -> str:
    return image_url(content)


def image_url(content: bytes) -> str:
    """By what the file holds, which its name does not always tell."""
    if not _is_svg(content):
        return _raster_url(content)
    try:
        return _data_url("image/svg+xml", _EMBEDDED_RASTER.sub(_converted, content))
    except InputError as error:
        raise InputError.of(f"holds a picture that {error}") from None


def _is_svg(content: bytes) -> bool:
    try:
        return ElementTree.fromstring(content).tag.rpartition("}")[2] == "svg"
    except (ElementTree.ParseError, LookupError, ValueError):
        return False


def _converted(embedded: re.Match[bytes]) -> bytes:
    # Drawing programs break the lines of Base64 with character references, and may cut its padding.
    letters = unquote(unescape(embedded[1].decode(errors="replace"))).encode()
    try:
        content = b64decode(letters + b"==")
    except ValueError:
        content = b""
    return _raster_url(content).encode()


def _raster_url(content: bytes) -> str:
    from railcst.documents.pdf.images import printable

    return _data_url(*printable(content))


def _data_url(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{b64encode(content).decode()}"


def find_asset(name: str, template_folders: Sequence[Path]) -> Path | None:
    if name in FONT_FILES:
        return FONT_FILES[name]
    for folder in template_folders:
        path = (folder / name).resolve()
        if path.is_relative_to(folder.resolve()) and path.is_file():
            return path
    return None
