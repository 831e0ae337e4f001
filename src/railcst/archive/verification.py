"""Checks a revision: its signature, its files, its place in the chain and its PDFs."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fnmatch import fnmatchcase

from railcst.archive import bag
from railcst.archive.alterations import LINE_ENDINGS, alteration
from railcst.archive.record import NewerFormatError
from railcst.archive.renewal_chain import Chain, Proof
from railcst.archive.revision import Revision
from railcst.errors import CheckError, InputError
from railcst.signing.cms_checks import check_detached
from railcst.signing.pdf_checks import check_pdf, validation_data
from railcst.signing.trust import Trust
from railcst.signing.verdicts import Check, Verdict

_LEVELS = ("B-B", "B-T", "B-LTA")
_LEFT_BY_BROWSING = {
    ".ds_store": "the macOS Finder",
    "._*": "macOS",
    "thumbs.db": "Windows Explorer",
    "ehthumbs.db": "Windows Explorer",
    "desktop.ini": "Windows Explorer",
    ".directory": "KDE's file manager",
    "~$*": "Microsoft Office",
    ".~lock.*#": "LibreOffice",
}


def check_revision(
    revision: Revision,
    trust: Trust,
    renewals: Chain,
    with_pdfs: bool = True,
    alone: bool = False,
) -> Check:
    """`alone`: it may be a copy, kept anywhere, and need not stand in its place in an archive."""
    check = Check()
    try:
        if not revision.signature_file.is_file():
            return check.invalid(f"the signature {' or '.join(bag.SIGNATURES)} is missing")
        if proof := renewals.proof_of(revision.tag_manifest, revision.signature):
            trust = trust.proven_at(proof.time)
        check = check_signature(revision, trust)
        check = check.invalid(*_file_faults(revision))
        check = check.invalid(*renewals.losses("/".join(revision.place.parts[-2:])))
        if check.verdict is Verdict.INVALID:
            return check
        if check.valid and not check.time_stamped and (level := revision.record.level) != "B-B":
            check = check.remarking(
                f"it was issued at level {level}, but {revision.signature_file.name} has no time "
                "stamp. Compare that file with a backup"
            )
        check = _check_chain(revision, check, trust, alone)
        return _renewed(_check_pdfs(revision, trust, check) if with_pdfs else check, proof)
    except NewerFormatError as error:
        return check.undetermined(str(error))
    except (CheckError, InputError) as error:
        return check.invalid(str(error))
    except OSError as error:
        return check.undetermined(f"{error.filename} cannot be read ({error.strerror})")


def check_archived_pdf(pdf: bytes, revision: Revision, trust: Trust, renewals: Chain) -> Check:
    """One PDF, which the renewals of its revision cover if the manifests list it."""
    try:
        listed = bag.digest(pdf) in revision.payload_files.values()
        proof = renewals.proof_of(revision.tag_manifest) if listed else None
    except CheckError:
        proof = None
    return _renewed(check_pdf(pdf, trust.proven_at(proof.time) if proof else trust), proof)


def _renewed(check: Check, proof: Proof | None) -> Check:
    if proof and check.lapsed:
        return check.remarking(f"renewal {proof.renewal}, of {proof.time:%Y-%m-%d}, came too late")
    return check.lasting_to(proof.until) if proof and check.valid else check


def check_signature(revision: Revision, trust: Trust) -> Check:
    check = check_detached(revision.tag_manifest, revision.signature, trust)
    if check.verdict is Verdict.INVALID:
        cause = f": {LINE_ENDINGS}" if b"\r\n" in revision.tag_manifest else ""
        return check.invalid(
            f"{bag.TAG_MANIFEST} is not proven to be the one that was issued{cause}"
        )
    return check


def _file_faults(revision: Revision) -> Iterator[str]:
    listed: Mapping[str, str] = revision.tag_files | revision.payload_files
    present = {
        path.relative_to(revision.folder).as_posix(): path
        for path in revision.folder.rglob("*")
        if path.is_symlink() or not path.is_dir()
    }
    unlisted = {bag.TAG_MANIFEST, revision.signature_file.name}
    for name in sorted((listed.keys() | present.keys()) - unlisted):
        if name not in listed:
            yield _added(name)
        elif name not in present:
            yield f"{name} is missing"
        elif present[name].is_symlink() or not present[name].is_file():
            yield f"{name} was replaced by a link or a device"
        elif fault := alteration(name, present[name].read_bytes(), listed[name]):
            yield fault


def _added(name: str) -> str:
    file = name.rpartition("/")[2].lower()
    for pattern, program in _LEFT_BY_BROWSING.items():
        if fnmatchcase(file, pattern):
            return (
                f"{name} was added: {program} leaves such a file where someone has looked "
                "around. It is no part of the revision, and deleting it is the cure"
            )
    return f"{name} was added"


def _check_chain(revision: Revision, check: Check, trust: Trust, alone: bool) -> Check:
    record, placed = revision.record, Revision(revision.place)
    parent, issued_as = placed.folder.parent, f"{record.year}/r{record.revision}"
    in_its_year = parent.name == str(record.year)
    in_archive = placed.number is not None and (in_its_year or not alone)
    in_another_year = parent.name.isdigit() and not in_its_year
    if placed.number and (in_another_year or placed.number != record.revision):
        if in_archive:
            return check.invalid(f"it was issued as {issued_as}, and was moved, copied or linked")
        check = check.remarking(f"it was issued as {issued_as}, whatever its folder is called")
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
    return check.remarking(*_changes_since(preceding, check, record.level, trust))


def _changes_since(preceding: Revision, check: Check, level: str, trust: Trust) -> Iterator[str]:
    """What a forger with another key under the same root could not help changing."""
    try:
        before = check_detached(preceding.tag_manifest, preceding.signature, trust)
        level_before, name = preceding.record.level, preceding.folder.name
    except CheckError:
        return  # its own check says what is wrong with it
    if before.signer and before.signer != check.signer:
        yield f"the signer changed: {name} was signed by {before.signer}, this by {check.signer}"
    elif before.signer and before.fingerprint != check.fingerprint:
        yield f"the signer's certificate changed: {name} has another one of the same name"
    if check.valid and not check.time_stamped:
        level = "B-B"  # whatever the record claims
    if level in _LEVELS and level_before in _LEVELS[_LEVELS.index(level) + 1 :]:
        yield f"the level fell: {name} was signed at {level_before}, this at {level}"


def _check_pdfs(revision: Revision, trust: Trust, check: Check) -> Check:
    affected: dict[tuple[Verdict, bool, str], list[str]] = defaultdict(list)
    for document in revision.record.documents:
        own = check_pdf(revision.read(document.path), trust, vouched_for=True)
        check = check.ending_by(own.until)
        for reason in own.reasons:
            if reason not in check.reasons:
                affected[own.verdict, own.lapsed, reason].append(document.path)
    for (verdict, lapsed, reason), paths in affected.items():
        others = f" and {len(paths) - 1} more" if paths[1:] else ""
        check = check.finding(verdict, f"{paths[0]}{others}: {reason}", lapse=lapsed)
    if revision.record.level == "B-LTA" and revision.record.documents:
        # The manifest's signature embeds no revocation data, but the PDFs of its run do.
        store = validation_data(revision.read(revision.record.documents[-1].path))
        again = check_detached(revision.tag_manifest, revision.signature, trust, store)
        if again.verdict is Verdict.INVALID:
            return replace(check, time_stamped=False).invalid(*again.reasons)
    return check
