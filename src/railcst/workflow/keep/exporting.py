"""The archive is copied into one zip file, in which no line ending or spreadsheet can change."""

from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

from railcst.archive import renewals
from railcst.archive.alterations import GIT_ATTRIBUTES, NO_CONVERSION
from railcst.archive.store import Archive


def export(root: Path, stream: IO[bytes]) -> None:
    """It holds the years and the renewals alone: no key that lies beside them, and no link."""
    with ZipFile(stream, "w", ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as package:
        package.writestr(f"archive/{GIT_ATTRIBUTES}", NO_CONVERSION)
        for folder in (*Archive(root).year_folders(), root / renewals.FOLDER):
            for path in sorted(folder.rglob("*")):
                own = path.is_file() and path.resolve().is_relative_to(folder.resolve())
                if own and not path.name.startswith("."):
                    package.write(path, Path("archive", path.relative_to(root)))
