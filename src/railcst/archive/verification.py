"""Checks a revision: its signature, its files, its place in the chain and its PDFs."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from railcst.archive import bag
from railcst.archive.record import NewerFormatError
from railcst.archive.signatures import Trust, check_detached, check_pdf
from railcst.archive.store import Revision
from railcst.archive.verdicts import Check, Verdict
from railcst.errors import CheckError, InputError


def check_revision(
    revision: Revision, trust: Trust, with_pdfs: bool = True, alone: bool = False
) -> Check:
    """`alone`: it may be a copy, kept anywhere, and need not stand in its place in an archive."""
    check = Check()
    try:
        check = _check_signature(revision, trust)
        check = check.invalid(*_file_faults(revision))
        if check.verdict is Verdict.INVALID:
            return check
        check = _check_chain(revision, check, alone)
        return _check_pdfs(revision, trust, check) if with_pdfs else check
    except NewerFormatError as error:
        return check.undetermined(str(error))
    except (CheckError, InputError) as error:
        return check.invalid(str(error))
    except OSError as error:
        return check.undetermined(f"{error.filename} cannot be read ({error.strerror})")


def _check_signature(revision: Revision, trust: Trust) -> Check:
    signature = revision.folder / bag.SIGNATURE
    if not signature.is_file():
        return Check().invalid(f"the signature {bag.SIGNATURE} is missing")
    check = check_detached(revision.tag_manifest, signature.read_bytes(), trust)
    if check.verdict is Verdict.INVALID:
        return check.invalid(f"{bag.TAG_MANIFEST} is not proven to be the one that was issued")
    return check


def _file_faults(revision: Revision) -> Iterator[str]:
    listed: Mapping[str, str] = revision.tag_files | revision.payload_files
    present = {
        path.relative_to(revision.folder).as_posix(): path
        for path in revision.folder.rglob("*")
        if path.is_symlink() or not path.is_dir()
    }
    for name in sorted((listed.keys() | present.keys()) - {bag.TAG_MANIFEST, bag.SIGNATURE}):
        if name not in listed:
            yield f"{name} was added"
        elif name not in present:
            yield f"{name} is missing"
        elif present[name].is_symlink() or not present[name].is_file():
            yield f"{name} was replaced by a link or a device"
        elif bag.digest(present[name].read_bytes()) != listed[name]:
            yield f"{name} was changed"


def _check_chain(revision: Revision, check: Check, alone: bool) -> Check:
    record, placed = revision.record, Revision(revision.folder.resolve())
    parent = placed.folder.parent
    in_its_year = parent.name == str(record.year)
    in_archive = placed.number is not None and (in_its_year or not alone)
    in_another_year = parent.name.isdigit() and not in_its_year
    if in_archive and (in_another_year or placed.number != record.revision):
        return check.invalid(f"it was issued as {record.year}/r{record.revision}, and was moved")
    if record.revision == 1:
        return check
    missing = [f"r{n}" for n in range(1, record.revision) if not (parent / f"r{n}").is_dir()]
    if missing and in_archive:
        return check.invalid(*(f"the earlier revision {name} is missing" for name in missing))
    if missing:
        return check.undetermined(
            f"the earlier revisions {', '.join(missing)} are missing beside it"
        )
    preceding = Revision(parent / f"r{record.revision - 1}")
    if preceding.digest != revision.tag_files.get(bag.PRECEDING):
        return check.invalid(f"{preceding.folder.name} is not the revision that this one follows")
    return check


def _check_pdfs(revision: Revision, trust: Trust, check: Check) -> Check:
    affected: dict[tuple[Verdict, str], list[str]] = defaultdict(list)
    for document in revision.record.documents:
        own = check_pdf(revision.read(document.path), trust, vouched_for=True)
        for reason in own.reasons:
            if reason not in check.reasons:
                affected[own.verdict, reason].append(document.path)
    for (verdict, reason), paths in affected.items():
        others = f" and {len(paths) - 1} more" if paths[1:] else ""
        check = check.finding(verdict, f"{paths[0]}{others}: {reason}")
    return check
