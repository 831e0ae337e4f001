"""Renewals and revisions list files as they stood, and so can show what was lost since."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from railcst.archive.alterations import alteration
from railcst.archive.bag import digest
from railcst.archive.revision import read_stored
from railcst.archive.store import Archive

DISPATCH, REPLIES = _RECORDS = ("dispatch.jsonl", "replies.jsonl")  # only ever appended to
_LINE = re.compile(r"([0-9a-f]{128}) ([0-9]{1,19}) ((?:[0-9]{4}|renewals)(?:/[^/\\.][^/\\]*)+)")


class CoveredFile(NamedTuple):
    digest: str
    length: int
    path: str  # from the archive's folder

    @classmethod
    def of(cls, path: str, content: bytes) -> "CoveredFile":
        return cls(digest(content), len(content), path)

    @property
    def part(self) -> str:
        """The revision, renewal or record that the file belongs to."""
        return "/".join(self.path.split("/")[:2])

    @property
    def is_record(self) -> bool:
        return self.path.endswith(_RECORDS)

    def fault(self, root: Path) -> str | None:
        file = root / self.path
        if not file.is_file():
            return f"{self.path if (root / self.part).exists() else self.part} is missing"
        length = self.length if self.is_record else None
        return alteration(self.path, read_stored(file), self.digest, length)


class Listing(NamedTuple):
    source: str  # the renewal or revision that holds it
    entries: Sequence[CoveredFile]


def as_lines(entries: Iterable[CoveredFile]) -> bytes:
    return "".join(f"{each.digest} {each.length} {each.path}\n" for each in entries).encode()


def from_lines(lines: Sequence[str]) -> list[CoveredFile] | None:
    """It is None if any line is damaged."""
    found = [line for line in map(_LINE.fullmatch, lines) if line]
    entries = [CoveredFile(line[1], int(line[2]), line[3]) for line in found]
    return entries if len(found) == len(lines) else None


def records_in(archive: Archive) -> list[CoveredFile]:
    """These are the records of dispatch and replies of every year, as they stand."""
    files = (folder / name for folder in archive.year_folders() for name in _RECORDS)
    return [
        # What a power cut left at the end is no part of a record, and may be cleared away.
        CoveredFile.of(f"{file.parent.name}/{file.name}", read_stored(file).rstrip(b"\0"))
        for file in files
        if file.is_file()
    ]


def losses(root: Path, listings: Iterable[Listing], part: str) -> list[str]:
    """What is listed of a year, a revision or a record, and is no longer as it was."""
    sources: dict[CoveredFile, str] = {}
    for source, entries in listings:
        for entry in entries:
            if f"{entry.path}/".startswith(f"{part}/"):
                sources.setdefault(entry, source)
    found: dict[str, str] = {}
    for entry, source in sources.items():
        if fault := entry.fault(root):
            found.setdefault(fault, source)
    return [_though(fault, source) for fault, source in found.items()]


def _though(fault: str, source: str) -> str:
    what, colon, cause = fault.partition(": ")
    return f"{what}, though {source} covers it{colon}{cause}"


def covered_years(listings: Iterable[Listing]) -> set[int]:
    folders = {entry.path.partition("/")[0] for each in listings for entry in each.entries}
    return {int(folder) for folder in folders if folder.isdecimal()}
