"""The archive on disk: ARCHIVE/YEAR/rN, each assembled elsewhere and published by one rename."""

import re
import shutil
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from railcst.archive import bag
from railcst.archive.record import RevisionRecord, parse_record
from railcst.errors import CheckError, InputError
from railcst.results.stored import StoredResults, read_results
from railcst.storage import locked, sync_folder, write_durably, writing

_REVISION = re.compile(r"r([1-9][0-9]*)")
_YEAR = re.compile(r"[0-9]{4}")


@dataclass(frozen=True)
class Revision:
    """Reads a bag's files, each checked against the manifests. Signatures are checked elsewhere."""

    folder: Path

    @property
    def number(self) -> int | None:
        """As the folder's name has it."""
        match = _REVISION.fullmatch(self.folder.name)
        return int(match[1]) if match else None

    @property
    def place(self) -> Path:
        return place_of(self.folder)

    @cached_property
    def tag_manifest(self) -> bytes:
        return read_stored(self.folder / bag.TAG_MANIFEST)

    @property
    def digest(self) -> str:
        return bag.digest(self.tag_manifest)

    @property
    def signature_file(self) -> Path:
        paths = [self.folder / name for name in bag.SIGNATURES]
        return next(filter(Path.is_file, paths), paths[0])

    @cached_property
    def signature(self) -> bytes:
        return read_stored(self.signature_file)

    @cached_property
    def tag_files(self) -> dict[str, str]:
        return bag.parse_manifest(self.tag_manifest)

    @cached_property
    def payload_files(self) -> dict[str, str]:
        return bag.parse_manifest(self._checked(bag.MANIFEST, self.tag_files))

    @cached_property
    def record(self) -> RevisionRecord:
        return parse_record(
            str(self.folder / bag.RECORD), self._checked(bag.RECORD, self.tag_files)
        )

    @cached_property
    def results(self) -> StoredResults:
        return read_results(str(self.path("results.json")), self.read("results.json"))

    def path(self, name: str) -> Path:
        return self.folder / bag.PAYLOAD / name

    def read(self, name: str) -> bytes:
        return self._checked(bag.PAYLOAD + name, self.payload_files)

    def _checked(self, name: str, listed: Mapping[str, str]) -> bytes:
        content = read_stored(self.folder / name)
        if bag.digest(content) != listed.get(name):
            raise CheckError(
                f"{self.folder / name}: changed since it was issued. Restore it from a backup."
            )
        return content


def read_stored(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise CheckError(
            f"{path}: cannot be read ({error.strerror}). Restore it from a backup."
        ) from None


def place_of(folder: Path) -> Path:
    """Its whole path. A link that is named like a year or a revision stands where the link is."""
    if is_year(folder) or _REVISION.fullmatch(folder.name):
        return place_of(folder.absolute().parent) / folder.name
    return folder.resolve()


def is_year(folder: Path) -> bool:
    return _YEAR.fullmatch(folder.name) is not None


def is_revision(folder: Path) -> bool:
    named = folder.is_dir() and _REVISION.fullmatch(folder.name) is not None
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

    def publish(self, folder: Path, files: Mapping[str, bytes], if_taken: str) -> None:
        staging = self.root / ".staging"
        with writing(self.root):
            self.root.mkdir(parents=True, exist_ok=True)
        with locked(self.root / ".lock"), writing(self.root):
            if folder.exists():
                raise InputError(f"{folder}: {if_taken}")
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
