"""ARCHIVE/renewals/N, format 1: a list of all that the archive holds, under one time stamp.

It follows the idea of RFC 4998, in a form that openssl can check. The stamps are judged in
renewal_chain.py.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from railcst.archive import bag
from railcst.archive.coverage import CoveredFile, Listing, as_lines, from_lines, records_in
from railcst.archive.record import NewerFormatError
from railcst.archive.revision import read_stored
from railcst.archive.store import Archive
from railcst.errors import CheckError

FORMAT = 1
FOLDER = "renewals"
STATEMENT = "covered.txt"
STAMP = "timestamp.tst"
_README = "README.txt"
_HEADING = re.compile(r"railcst renewal ([1-9][0-9]{0,8}), format ([0-9]{1,9})")
_HOW_TO_CHECK = """\
How to check this renewal without railcst

{stamp} is a time stamp (RFC 3161) on {statement}. Below its heading, each line of
{statement} has the SHA-512 digest of a file, its length in bytes and its path. The files are
the tag manifest and the signature of each revision, the records of dispatch and replies, and
the earlier renewals. A record may have grown since: its first bytes are covered. The
records in turn have the digests of the replies and of the messages that were kept.

You need the root certificate of the time-stamp server, here called root.pem. Get it from a
source that you trust. Then run, in the archive's folder, two levels above this file:

1. The time stamp is trusted, and was made for this list. Read its time in the second output.

   openssl ts -verify -token_in -in {folder}/{stamp} -data {folder}/{statement} -CAfile root.pem
   openssl ts -reply -token_in -in {folder}/{stamp} -token_out -text

   If there is a later renewal, check that one first. Then add -attime to the first command,
   with the time of the later renewal in seconds since 1970.

2. The files are the ones that were listed. This prints the path of each one that is not.

   tail -n +2 {folder}/{statement} | while read -r sum length path; do head -c "$length" "$path" | openssl dgst -sha512 -r | grep -q "^$sum " || echo "$path"; done

3. Check each revision as its own README.txt says. For -attime, give the time of the first
   renewal that lists it, or that of its own time stamp if that was still good by then.
   From level B-T on, these commands check that stamp. Run them in the revision's folder, and
   add -attime to the third, with the time of that renewal.

{own_stamp}
Nothing in a renewal can show that a later one was removed. Compare the digest of the newest,
which is the SHA-512 of {statement}, with the one that was noted when it was made.
"""  # noqa: E501


@dataclass(frozen=True)
class Renewal:
    folder: Path

    @property
    def number(self) -> int:
        return int(self.folder.name)

    @cached_property
    def statement(self) -> bytes:
        return read_stored(self.folder / STATEMENT)

    @cached_property
    def stamp(self) -> bytes:
        return read_stored(self.folder / STAMP)

    @property
    def digest(self) -> str:
        return bag.digest(self.statement)

    @property
    def revisions(self) -> int:
        return sum(entry.path.endswith(bag.TAG_MANIFEST) for entry in self.entries)

    @cached_property
    def entries(self) -> list[CoveredFile]:
        name = self.folder / STATEMENT
        first, *rest = self.statement.decode(errors="replace").splitlines() or [""]
        heading = _HEADING.fullmatch(first)
        if heading and int(heading[2]) > FORMAT:
            raise NewerFormatError.of(f"format {heading[2]} needs a newer railcst.", at=name)
        entries = from_lines(rest)
        if not heading or entries is None:
            raise CheckError.of("damaged.", "Restore it from a backup.", at=name)
        if int(heading[1]) != self.number:
            raise CheckError.of(f"made as renewal {heading[1]}.", "Move it back.", at=self.folder)
        return entries

    @property
    def listing(self) -> Listing:
        return Listing(f"renewal {self.number}", self.entries)


def is_renewal(folder: Path) -> bool:
    return folder.parent.name == FOLDER and bool(re.fullmatch("[1-9][0-9]*", folder.name))


def renewals_in(archive: Archive) -> list[Renewal]:
    """The oldest first."""
    found = (Renewal(path) for path in (archive.root / FOLDER).glob("*") if is_renewal(path))
    return sorted(found, key=lambda renewal: renewal.number)


def readable(renewals: Sequence[Renewal]) -> list[Renewal]:
    """Whatever their stamps are worth: a list that shows a loss needs no proof."""
    found = []
    for renewal in renewals:
        with suppress(CheckError):
            _ = renewal.entries
            found.append(renewal)
    return found


def holdings(archive: Archive) -> list[CoveredFile]:
    """What a renewal made now would cover. A tag manifest stands for its whole revision."""
    paths = (path for path in _evidence(archive) if path.is_file())
    named = ((path.relative_to(archive.root).as_posix(), read_stored(path)) for path in paths)
    return [*(CoveredFile.of(*each) for each in named), *records_in(archive)]


def _evidence(archive: Archive) -> Iterator[Path]:
    for year in archive.years():
        for revision in archive.revisions(year):
            yield from (revision.folder / bag.TAG_MANIFEST, revision.signature_file)
    for renewal in renewals_in(archive):
        yield from (renewal.folder / STATEMENT, renewal.folder / STAMP)


def add_renewal(
    archive: Archive, number: int, covered: Sequence[CoveredFile], stamp: Callable[[bytes], bytes]
) -> Renewal:
    folder = f"{FOLDER}/{number}"
    own_stamp = bag.CHECK_OWN_STAMP.format(signature="*.p7s")
    readme = _HOW_TO_CHECK.format(
        folder=folder, statement=STATEMENT, stamp=STAMP, own_stamp=own_stamp
    ).encode()
    entries = [*covered, CoveredFile.of(f"{folder}/{_README}", readme)]
    statement = f"railcst renewal {number}, format {FORMAT}\n".encode() + as_lines(entries)
    archive.publish(
        archive.root / folder,
        {_README: readme, STATEMENT: statement, STAMP: stamp(statement)},
        "another run has made this renewal meanwhile, and this run stored nothing.",
    )
    return Renewal(archive.root / folder)
