"""The archive on disk: ARCHIVE/YEAR/rN, each assembled elsewhere and published by one rename."""

import shutil
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from railcst.archive import bag
from railcst.archive.alterations import GIT_ATTRIBUTES, NO_CONVERSION
from railcst.archive.revision import Revision, is_year
from railcst.errors import InputError
from railcst.storage.files import locked, replace_file, sync_folder, write_durably, writing


def is_revision(folder: Path) -> bool:
    named = folder.is_dir() and Revision(folder).number is not None
    return (
        named
        or _has_marks(folder)
        or any((folder / name).exists() for name in ("bagit.txt", bag.TAG_MANIFEST))
    )


def _has_marks(folder: Path) -> bool:
    """Of a revision, and not of just any bag."""
    return any((folder / name).exists() for name in (bag.RECORD, *bag.SIGNATURES))


def revision_holding(path: Path) -> Revision | None:
    """The revision in whose data/ a file or folder lies."""
    for place in (path, path.resolve()):
        for folder in (place, *place.parents):
            if f"{folder.name}/" == bag.PAYLOAD and _has_marks(folder.parent):
                return Revision(folder.parent)
    return None


def revisions_in(year_folder: Path) -> list[Revision]:
    """The oldest first."""
    found = (Revision(path) for path in year_folder.glob("r*") if path.is_dir())
    return sorted((revision for revision in found if revision.number), key=lambda r: r.number or 0)


@dataclass(frozen=True)
class Archive:
    root: Path

    def folder(self, year: int) -> Path:
        return self.root / str(year)

    def locate(self, path: Path) -> Path:
        """A path such as 2026/r1 is looked for in the archive too."""
        return self.root / path if not path.exists() and (self.root / path).exists() else path

    def year_folders(self) -> list[Path]:
        return sorted(filter(is_year, self.root.glob("*")))

    def years(self) -> list[int]:
        return [int(folder.name) for folder in self.year_folders() if revisions_in(folder)]

    def revisions(self, year: int) -> list[Revision]:
        return revisions_in(self.folder(year))

    def revision(self, year: int, number: int) -> Revision:
        return Revision(self.folder(year) / f"r{number}")

    def newest(self, year: int) -> Revision | None:
        revisions = self.revisions(year)
        return revisions[-1] if revisions else None

    def add(self, year: int, number: int, files: Mapping[str, bytes]) -> Revision:
        revision = self.revision(year, number)
        self.publish(
            revision.folder,
            files,
            "another run has issued this revision meanwhile, and this run stored nothing. "
            "See `railcst status`; a correction needs --reason.",
        )
        return revision

    def prepare(self, folder: Path) -> None:
        """This comes before any writing, and leaves an office's own file for git as it is."""
        with writing(folder):
            folder.mkdir(parents=True, exist_ok=True)
        if not (self.root / GIT_ATTRIBUTES).exists():
            with suppress(InputError):  # one may have the right to write only in a year's folder
                replace_file(self.root / GIT_ATTRIBUTES, NO_CONVERSION)

    def publish(self, folder: Path, files: Mapping[str, bytes], if_taken: str) -> None:
        staging = self.root / ".staging"
        self.prepare(self.root)
        with locked(self.root / ".lock"), writing(self.root):
            if folder.exists():
                raise InputError.of(f"{if_taken}", at=folder)
            shutil.rmtree(staging, ignore_errors=True)  # what a killed run left
            try:
                for name, content in files.items():
                    write_durably(staging / name, content)
                for part in {(staging / name).parent for name in files}:
                    sync_folder(part)
                folder.parent.mkdir(exist_ok=True)
                staging.rename(folder)
            finally:
                shutil.rmtree(staging, ignore_errors=True)
            # It is there now, whatever the file system makes of the rest.
            with suppress(OSError):
                sync_folder(folder.parent)
                sync_folder(self.root)
            with suppress(OSError):
                for name in files:
                    (folder / name).chmod(0o444)
