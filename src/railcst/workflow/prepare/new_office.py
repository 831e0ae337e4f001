"""A new working folder: commented settings, blank tables and a place for the texts."""

from pathlib import Path

from railcst.documents.texts.topics import DEFAULT_FOLDER
from railcst.method.figures import COLUMNS, VICTIM_COLUMNS
from railcst.resources import DATA
from railcst.results.tables import to_csv
from railcst.settings import DEFAULT_FILE
from railcst.storage.files import replace_file

_BLANK_FIGURES = to_csv(["state", "year", *COLUMNS], [])
_BLANK_ACCIDENTS = to_csv(["state", "year", "name", *VICTIM_COLUMNS, "category"], [])


def is_blank(path: Path) -> bool:
    """A table that is still as `start` wrote it holds nothing to lose."""
    blanks = (_BLANK_FIGURES.encode(), _BLANK_ACCIDENTS.encode())
    return path.is_file() and path.stat().st_size < 1000 and path.read_bytes() in blanks


def start(folder: Path) -> dict[Path, bool]:
    """Each file, and whether it was written. One that exists is left as it is."""
    files = {
        folder / DEFAULT_FILE: (DATA / "settings.toml").read_text(encoding="utf-8"),
        folder / "figures.csv": _BLANK_FIGURES,
        folder / "accidents.csv": _BLANK_ACCIDENTS,
        folder / DEFAULT_FOLDER / "README.txt": (DATA / "texts/README.txt").read_text("utf-8"),
    }
    written = {path: not path.exists() for path in files}
    for path, content in files.items():
        if written[path]:
            replace_file(path, content.encode())
    return written
