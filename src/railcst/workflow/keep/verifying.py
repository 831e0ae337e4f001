"""Verifies an archive, a year, a revision or a lone PDF."""

import re
from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime, time
from pathlib import Path
from typing import NamedTuple

from railcst.archive import renewals
from railcst.archive.coverage import DISPATCH, REPLIES
from railcst.archive.inspection import Inspection
from railcst.archive.record import RevisionRecord
from railcst.archive.renewal_chain import Link
from railcst.archive.replies import reply_faults
from railcst.archive.revision import Revision, is_year, place_of
from railcst.archive.store import Archive, is_revision, revision_holding, revisions_in
from railcst.archive.verification import check_archived_pdf
from railcst.errors import CheckError, InputError, Place
from railcst.inputs.files import InputFile
from railcst.settings import Settings
from railcst.signing.fingerprints import read_fingerprint
from railcst.signing.pdf_checks import check_pdf
from railcst.signing.trust import Trust
from railcst.signing.verdicts import Check, Verdict
from railcst.workflow.archived import VerifiedArchive
from railcst.workflow.assess.recipes import differing_states
from railcst.workflow.assess.repeating import recalculated_pdf

_DIGEST = re.compile("[0-9a-fA-F]{16,128}")
_JUDGED_YEARS = range(1970, 3000)


class Verified(NamedTuple):
    path: Path
    check: Check
    digest: str | None = None
    record: RevisionRecord | None = None  # of a revision
    covers: int | None = None  # of a renewal: the number of revisions
    only_records: bool = False  # a year that has no revision yet


def verify(
    path: Path,
    settings: Settings,
    as_of: date | None = None,
    recalculate: bool = False,
    digests: Sequence[str] = (),
    fingerprints: Sequence[str] = (),
) -> Iterator[Verified]:
    if as_of and as_of.year not in _JUDGED_YEARS:
        raise InputError.of(
            f"no certificate can be judged as of {as_of}.",
            "Check the year.",
            at=Place(within="--as-of"),
        )
    path = Archive(settings.archive).locate(path)
    moment = datetime.combine(as_of, time.max, UTC) if as_of else None
    trust = Trust.of(settings.signing, moment, [read_fingerprint(each) for each in fingerprints])
    if path.is_file():
        if digests:
            raise InputError.of("--digest needs a revision, not one file.", at=path)
        file = InputFile.read(path)
        check = _check_file(path, file.given, settings, trust)
        yield Verified(path, recalculated_pdf(file, check) if recalculate else check)
        return
    if not path.is_dir():
        raise InputError.of("not found.", "Name an archive, a revision or a PDF.", at=path)
    if malformed := [digest for digest in digests if not _DIGEST.fullmatch(digest)]:
        raise InputError.of(
            f"{malformed[0]!r} is not one.",
            "Give 16 to 128 of its digits.",
            at=Place(within="--digest"),
        )
    found = set()
    for verified in _verify_folder(path, settings, trust, recalculate):
        found.add(verified.digest or "")
        yield verified
    if not found:
        raise CheckError.of(
            "cannot be determined, as there is no revision in this folder.", at=path
        )
    if lost := [d for d in digests if not any(whole.startswith(d.lower()) for whole in found)]:
        reasons = (f"no revision has the digest {digest}, nor has a renewal" for digest in lost)
        yield Verified(path, Check().invalid(*reasons))


def _check_file(path: Path, pdf: bytes, settings: Settings, trust: Trust) -> Check:
    if revision := revision_holding(path):
        inspection = Inspection.around(revision, settings.archive, trust)
        return check_archived_pdf(pdf, revision, inspection.trust, inspection.renewals)
    return check_pdf(pdf, trust)


def _verify_folder(
    path: Path, settings: Settings, trust: Trust, recalculate: bool
) -> Iterator[Verified]:
    if is_revision(path) and not Archive(path).years() and not revisions_in(path):
        inspection = Inspection.around(Revision(path), settings.archive, trust)
        yield _verify_revision(Revision(path), inspection, recalculate)
        return
    place = place_of(path)
    if is_year(place) and not Archive(path).years():
        inspection = Inspection.of(Archive(place.parent), trust, every_revision=True)
        yield from _verify_year(path, inspection, recalculate)
        if link := inspection.renewals.doubted:
            yield _verify_renewal(link)
        return
    if renewals.is_renewal(place) or place.name == renewals.FOLDER:
        raise InputError.of(
            "a renewal is verified with all that it covers.", "Name the archive.", at=path
        )
    inspection = Inspection.of(Archive(path), trust, every_revision=True)
    for revision in revisions_in(path):
        yield _verify_revision(revision, inspection, recalculate)
    covered = map(Archive(path).folder, inspection.witnesses.years)
    for folder in sorted({*Archive(path).year_folders(), *covered}):
        yield from _verify_year(folder, inspection, recalculate)
    yield from map(_verify_renewal, inspection.renewals.links)


def _verify_year(folder: Path, inspection: Inspection, recalculate: bool) -> Iterator[Verified]:
    """Its revisions, and then the year itself if it has none, or more is wrong with it."""
    said = set()
    for revision in revisions_in(folder):
        verified = _verify_revision(revision, inspection, recalculate)
        said |= set(verified.check.reasons)
        yield verified
    place = folder if is_year(folder) else place_of(folder)
    faults = [*inspection.witnesses.losses(place.name), *reply_faults(folder)]
    faults += VerifiedArchive(Settings(archive=place.parent)).dispatch_faults(int(place.name))
    if faults := [fault for fault in faults if fault not in said]:
        yield Verified(folder, Check().invalid(*faults))
    elif not revisions_in(folder) and any((folder / n).is_file() for n in (DISPATCH, REPLIES)):
        covered = int(place.name) in inspection.witnesses.years
        remarks = () if covered else ("no revision or renewal covers its records yet",)
        yield Verified(folder, Check(remarks=remarks), only_records=True)


def _verify_renewal(link: Link) -> Verified:
    renewal = link.renewal
    if not link.intact:
        return Verified(renewal.folder, link.check)
    return Verified(renewal.folder, link.check, renewal.digest, covers=renewal.revisions)


def _verify_revision(revision: Revision, inspection: Inspection, recalculate: bool) -> Verified:
    check = inspection.revision(revision)
    try:
        digest, record = revision.digest, revision.record
    except CheckError:
        return Verified(revision.folder, check)
    if recalculate and check.verdict is not Verdict.INVALID:
        check = _recalculated(revision, check)
    return Verified(revision.folder, check, digest, record)


def _recalculated(revision: Revision, check: Check) -> Check:
    try:
        states = ", ".join(sorted(differing_states(revision)))
    except InputError as error:
        return check.undetermined(f"the archived inputs cannot be assessed again: {error}")
    if states:
        return check.invalid(
            f"recalculating from the archived inputs gives other results for {states}"
        )
    return check
