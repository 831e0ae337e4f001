"""A new working folder: commented settings, blank tables and a place for the texts."""

from pathlib import Path

from railcst.documents.texts.topics import DEFAULT_FOLDER
from railcst.method.figures import COLUMNS, VICTIM_COLUMNS
from railcst.resources import DATA
from railcst.results.tables import to_csv
from railcst.settings import DEFAULT_FILE
from railcst.storage.files import replace_file

BLANK_FIGURES = to_csv(["state", "year", *COLUMNS], [])


def start(folder: Path) -> dict[Path, bool]:
    """Each file, and whether it was written. One that exists is left as it is."""
    files = {
        folder / DEFAULT_FILE: (DATA / "settings.toml").read_text(encoding="utf-8"),
        folder / "figures.csv": BLANK_FIGURES,
        folder / "accidents.csv": to_csv(
            ["state", "year", "name", *VICTIM_COLUMNS, "category"], []
        ),
        folder / DEFAULT_FOLDER / "README.txt": (DATA / "texts/README.txt").read_text("utf-8"),
    }
    written = {path: not path.exists() for path in files}
    for path, content in files.items():
        if written[path]:
            replace_file(path, content.encode())
    return written
