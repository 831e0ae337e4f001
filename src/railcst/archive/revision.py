"""A revision is one signed bag, whose files are read only through its manifests."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from railcst.archive import bag
from railcst.archive.alterations import likely_cause
from railcst.archive.record import RevisionRecord, parse_record
from railcst.errors import (
    CheckError,
)
from railcst.results.stored import StoredResults, read_results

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
        return bag.parse_manifest(self.tag_file(bag.MANIFEST))

    @cached_property
    def record(self) -> RevisionRecord:
        return parse_record(str(self.folder / bag.RECORD), self.tag_file(bag.RECORD))

    @cached_property
    def results(self) -> StoredResults:
        return read_results(str(self.path("results.json")), self.read("results.json"))

    def path(self, name: str) -> Path:
        return self.folder / bag.PAYLOAD / name

    def read(self, name: str) -> bytes:
        return self._checked(bag.PAYLOAD + name, self.payload_files)

    def tag_file(self, name: str) -> bytes:
        return self._checked(name, self.tag_files)

    def _checked(self, name: str, listed: Mapping[str, str]) -> bytes:
        content = read_stored(self.folder / name)
        if bag.digest(content) != listed.get(name):
            if cause := likely_cause(name, content, listed.get(name, "")):
                raise CheckError.of(f"changed since it was issued: {cause}.", at=self.folder / name)
            raise CheckError.of(
                "changed since it was issued.", "Restore it from a backup.", at=self.folder / name
            )
        return content


def read_stored(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise CheckError.of(
            f"cannot be read ({error.strerror}).", "Restore it from a backup.", at=path
        ) from None


def place_of(folder: Path) -> Path:
    """Its whole path. A link that is named like a year or a revision stands where the link is."""
    if is_year(folder) or _REVISION.fullmatch(folder.name):
        return place_of(folder.absolute().parent) / folder.name
    return folder.resolve()


def is_year(folder: Path) -> bool:
    return _YEAR.fullmatch(folder.name) is not None
