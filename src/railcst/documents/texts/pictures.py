"""This module finds the pictures of a Markdown text, which come only from the texts' folder."""

import re
from pathlib import Path
from urllib.parse import unquote

from railcst.documents.pdf.assets import image_url
from railcst.documents.texts.topics import LARGEST
from railcst.errors import InputError
from railcst.storage.files import read_at_most

PICTURE_ENDINGS = (".png", ".jpg", ".jpeg", ".svg", ".gif", ".bmp", ".tif", ".tiff", ".webp")


class PictureFiles:
    def __init__(self, of_year: Path) -> None:
        self._of_year = of_year
        self.read: dict[str, bytes] = {}  # by their paths from the year's folder

    def url_of(self, address: str) -> str:
        """An error's text lacks its subject, which the caller knows."""
        name, cure = unquote(address).replace("\\", "/"), f"Save it in {self._of_year}."
        outside = InputError.of("is not in the texts' folder, and nothing is fetched.", cure)
        if re.match(r"\w+:|//", name):
            raise outside
        missing = InputError.of(
            "does not exist.", f"Check its name, or save it in {self._of_year}."
        )
        try:
            path = (self._of_year / name).resolve()
            exists = path.is_file()
        except (OSError, ValueError, RuntimeError):  # no name that a file could have, or a loop
            raise missing from None
        if not any(path.is_relative_to(f.resolve()) for f in (self._of_year, self._of_year.parent)):
            raise outside
        if not exists:
            raise missing
        try:
            content = read_at_most(path, LARGEST)
        except InputError as error:
            raise InputError.of(f"is not read: {error.faults[0].text}") from None
        self.read[name] = content
        try:
            return image_url(content)
        except InputError as error:
            raise InputError.of(f"{error}.") from None
