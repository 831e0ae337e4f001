"""The renewals and the signed revisions are witnesses to what the archive once held."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePosixPath

from railcst.archive import bag
from railcst.archive.coverage import REPLIES, Listing, covered_years, from_lines, losses
from railcst.archive.renewals import Renewal
from railcst.archive.revision import Revision
from railcst.archive.store import Archive
from railcst.errors import CheckError
from railcst.results.follow_up import ReplyKind

# A revision keeps a received form under its filed name, with a number added if that is taken.
_ARCHIVED_FORM = re.compile(f"{bag.PAYLOAD}inputs/([0-9]{{3,}}-([A-Z]{{2}})-accidents(?:[-.].*)?)")
_ADDED_NUMBER = re.compile(r"-[0-9]+(?=(\.[^.]*)?$)")


@dataclass(frozen=True)
class Witnesses:
    """A list that shows a loss needs no proof, so no signature or time stamp is judged here."""

    archive: Archive
    renewals: Sequence[Renewal] = ()
    revisions: Sequence[Revision] = ()

    @classmethod
    def of(cls, archive: Archive, renewals: Sequence[Renewal], every: bool = False) -> "Witnesses":
        """Unless `every` is set, a revision that binds the records stands for those before it.

        It was issued only after the records had been checked against them.
        """
        heard = []
        for year in archive.years():
            revisions = archive.revisions(year)
            binding = (n for n in reversed(range(len(revisions))) if _binds(revisions[n]))
            heard += revisions[0 if every else next(binding, 0) :]
        return cls(archive, renewals, heard)

    @cached_property
    def listings(self) -> list[Listing]:
        found = [renewal.listing for renewal in self.renewals]
        for revision in filter(_binds, self.revisions):
            with suppress(CheckError):  # its own check says what is wrong with it
                found.append(bound_records(revision))
        return found

    @property
    def years(self) -> set[int]:
        return covered_years(self.listings) | {year for year, _ in self._altered_forms}

    def losses(self, part: str) -> list[str]:
        """`part` is a year, or the path of one of its records."""
        forms = (f for year, f in self._altered_forms if part in (f"{year}", f"{year}/{REPLIES}"))
        return [*losses(self.archive.root, self.listings, part), *forms]

    @cached_property
    def _altered_forms(self) -> list[tuple[int, str]]:
        """Revisions before release 1.2 bind no record, but hold the forms that they used."""
        found: dict[tuple[int, str], str] = {}
        for revision in self.revisions:
            with suppress(CheckError):  # a damaged record or manifest is reported as such
                for fault in () if _binds(revision) else self._unfiled(revision):
                    found.setdefault(fault, _name(revision))
        return [(year, f"{fault} that {name} archived") for (year, fault), name in found.items()]

    def _unfiled(self, revision: Revision) -> Iterator[tuple[int, str]]:
        held, own_year = revision.payload_files, int(revision.folder.parent.name)
        forms = [form for form in map(_ARCHIVED_FORM.fullmatch, held) if form]
        if not forms:
            return
        from railcst.archive.replies import ReplyRecord

        folders = (f for f in self.archive.year_folders() if int(f.name) <= own_year)
        registers = {int(folder.name): ReplyRecord(folder).read() for folder in folders}
        filed = [
            (year, reply)
            for year, register in registers.items()
            for reply in register.replies
            if reply.kind is ReplyKind.ACCIDENTS
        ]
        for form in forms:
            if any((r.state, r.sha512) == (form[2], held[form[0]]) for _, r in filed):
                continue
            names = (form[1], _ADDED_NUMBER.sub("", form[1]))
            namesakes = [(y, r) for y, r in filed if PurePosixPath(r.path).name in names]
            archived = {(each[2], held[each[0]]) for each in forms}
            for year, reply in namesakes:
                withdrawn = registers[year].withdrawal_of(reply)
                # Otherwise the office gave an edited copy as a table of its own.
                if (reply.state, reply.sha512) not in archived and not withdrawn:
                    yield year, f"{year}/{reply.path} is not the form"
            if not namesakes:
                # What a year's first revision used had come in an earlier year.
                earlier = form[0] in self.archive.revision(own_year, 1).payload_files
                yield own_year - earlier, f"no record of replies has {form[1]}, the form"


def _name(revision: Revision) -> str:
    return f"{revision.folder.parent.name}/{revision.folder.name}"


def _binds(revision: Revision) -> bool:
    try:
        return bag.RECORDS in revision.tag_files
    except CheckError:
        return False


def bound_records(revision: Revision) -> Listing:
    entries = from_lines(revision.tag_file(bag.RECORDS).decode(errors="replace").splitlines())
    if entries is None:
        raise CheckError.of("damaged.", "Restore it from a backup.", revision.folder / bag.RECORDS)
    return Listing(_name(revision), entries)
