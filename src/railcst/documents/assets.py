"""The typeface, the logo, and the few other files that a page may load."""

from base64 import b64encode
from collections.abc import Sequence
from pathlib import Path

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
_IMAGE_TYPES = {
    ".png": "image/png",
    ".jpg": "image/jpeg",
    ".jpeg": "image/jpeg",
    ".svg": "image/svg+xml",
}


def logo_url(path: Path | None) -> str | None:
    """The logo inside its own address, so that the HTML report needs no file beside it."""
    if path is None:
        return None
    if path.suffix.lower() not in _IMAGE_TYPES:
        raise InputError(f"{path}: issuer.logo must be a PNG, JPEG or SVG file. Convert it.")
    try:
        content = b64encode(path.read_bytes()).decode()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check issuer.logo.") from None
    return f"data:{_IMAGE_TYPES[path.suffix.lower()]};base64,{content}"


def find_asset(name: str, template_folders: Sequence[Path]) -> Path | None:
    if name in FONT_FILES:
        return FONT_FILES[name]
    for folder in template_folders:
        path = (folder / name).resolve()
        if path.is_relative_to(folder.resolve()) and path.is_file():
            return path
    return None
