"""Nothing is taken from the archive before it has been verified.

pyHanko is slow to import, so it is loaded only once there is a signature to check.
"""

from collections.abc import Iterable
from pathlib import Path

from railcst.archive.renewals import covered_years, renewals_in
from railcst.archive.store import Archive, Revision, revision_holding
from railcst.archive.verdicts import Check, Horizon, Verdict
from railcst.errors import CheckError, InputError
from railcst.settings import Settings, Signing
from railcst.workflow.loading import Note


def checked(revision: Revision, settings: Settings, with_pdfs: bool = True) -> Check:
    """The verdict on a revision, and on what the renewals cover of its year."""
    from railcst.archive.inspection import Inspection

    inspection = Inspection.around(revision, settings)
    check = inspection.revision(revision, with_pdfs)
    return inspection.with_its_year(check, revision.place.parent.name)


def trusted(revision: Revision, settings: Settings, note: Note) -> Revision:
    """An invalid revision stops the run. One that cannot be determined passes with a warning."""
    try:
        check = checked(revision, settings, with_pdfs=False)
    except InputError as error:  # a colleague may have the settings, but not the certificates
        note(f"Warning: {error}")
        untrusting = settings.model_copy(update={"signing": Signing()})
        check = checked(revision, untrusting, with_pdfs=False)
    if check.verdict is Verdict.INVALID:
        raise _invalid(revision.folder, check.reasons)
    if check.verdict is Verdict.UNDETERMINED:
        note(f"Warning: {revision.folder} is used, but could not be verified: {check.summary}.")
    for remark in check.remarks:
        note(f"{revision.folder}: {remark}.")
    return revision


def newest_trusted(settings: Settings, year: int, note: Note) -> Revision | None:
    """None only if no renewal knows of a revision either."""
    archive = Archive(settings.archive)
    if revision := archive.newest(year):
        return trusted(revision, settings, note)
    if renewals_in(archive):
        from railcst.archive.inspection import Inspection

        # A loss and an altered list show without any trust.
        check = Inspection.of(archive, Signing()).with_its_year(Check(), str(year))
        if not check.valid:
            raise _invalid(archive.folder(year), check.reasons)
    return None


def verify_sources(paths: Iterable[Path], settings: Settings, note: Note) -> None:
    """For files that the user names, which may lie in a revision."""
    for revision in dict.fromkeys(filter(None, map(revision_holding, paths))):
        trusted(revision, settings, note)


def horizon(settings: Settings) -> Horizon | None:
    """Until when the archive can be verified. None if no signature in it is trusted."""
    archive = Archive(settings.archive)
    revisions = [revision for year in archive.years() for revision in archive.revisions(year)]
    if not revisions or not settings.signing.trust:
        return None
    from railcst.archive.inspection import Inspection

    try:
        inspection = Inspection.of(archive, settings.signing)
    except InputError:
        return None  # `verify` says which certificate cannot be read
    checks = [inspection.revision(revision, with_pdfs=False) for revision in revisions]
    checks += (link.check for link in inspection.renewals.links)
    years = covered_years(inspection.renewals.intact)
    return Horizon.of([*checks, *(Check().invalid(*inspection.losses(str(y))) for y in years)])


def _invalid(folder: Path, reasons: Iterable[str]) -> CheckError:
    return CheckError(
        f"{folder} is invalid: {Check().invalid(*reasons).summary}. Nothing is taken from it. "
        "Restore what is named from a backup, unless another cure is given."
    )
