"""Verifies an archive, a year, a revision or a lone PDF."""

import re
from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime, time
from pathlib import Path
from typing import NamedTuple

from railcst.archive.keys import load_certificates
from railcst.archive.signatures import Trust, check_pdf
from railcst.archive.store import Archive, Revision, is_revision, revisions_in
from railcst.archive.verdicts import Check, Verdict
from railcst.archive.verification import check_revision
from railcst.errors import CheckError, InputError
from railcst.inputs.files import InputFile
from railcst.workflow.recipes import differing_states

_DIGEST = re.compile("[0-9a-fA-F]{16,128}")


class Verified(NamedTuple):
    path: Path
    check: Check
    digest: str | None = None
    specimen: bool = False


def verify(
    path: Path,
    roots: Sequence[Path],
    as_of: date | None = None,
    recalculate: bool = False,
    digests: Sequence[str] = (),
) -> Iterator[Verified]:
    trust = Trust(
        load_certificates(roots), datetime.combine(as_of, time.max, UTC) if as_of else None
    )
    if path.is_file():
        if recalculate or digests:
            raise InputError(f"{path}: --recalculate and --digest need a revision, not one file.")
        yield Verified(path, check_pdf(InputFile.read(path).given, trust))
        return
    if malformed := [digest for digest in digests if not _DIGEST.fullmatch(digest)]:
        raise InputError(f"--digest: {malformed[0]!r} is not one. Give 16 to 128 of its digits.")
    found = set()
    for revision in _revisions(path):
        verified = _verify_revision(revision, trust, recalculate, alone=revision.folder == path)
        found.add(verified.digest or "")
        yield verified
    if lost := [d for d in digests if not any(whole.startswith(d.lower()) for whole in found)]:
        yield Verified(path, Check().invalid(*(f"no revision has the digest {d}" for d in lost)))


def _revisions(path: Path) -> list[Revision]:
    if not path.is_dir():
        raise InputError(f"{path}: not found. Name an archive, a revision or a PDF.")
    archive = Archive(path)
    if is_revision(path) and not archive.years() and not revisions_in(path):
        return [Revision(path)]
    revisions = revisions_in(path) + [r for y in archive.years() for r in archive.revisions(y)]
    if not revisions:
        raise CheckError(f"{path}: cannot be determined, as there is no revision in this folder.")
    return revisions


def _verify_revision(revision: Revision, trust: Trust, recalculate: bool, alone: bool) -> Verified:
    check = check_revision(revision, trust, alone=alone)
    try:
        digest, specimen = revision.digest, revision.record.specimen
    except CheckError:
        return Verified(revision.folder, check)
    if recalculate and check.verdict is not Verdict.INVALID:
        check = _recalculated(revision, check)
    return Verified(revision.folder, check, digest, specimen)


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
