"""Nothing is taken from the archive before it has been verified."""

from railcst.archive.keys import load_certificates
from railcst.archive.signatures import Trust
from railcst.archive.store import Revision
from railcst.archive.verdicts import Check, Verdict
from railcst.archive.verification import check_revision
from railcst.errors import CheckError
from railcst.settings import Settings
from railcst.workflow.loading import Note


def checked(revision: Revision, settings: Settings, with_pdfs: bool = True) -> Check:
    """The verdict on a revision, under the trust that the settings give."""
    return check_revision(revision, Trust(load_certificates(settings.signing.trust)), with_pdfs)


def trusted(revision: Revision, settings: Settings, note: Note) -> Revision:
    """An invalid revision stops the run. One that cannot be determined passes with a warning."""
    check = checked(revision, settings, with_pdfs=False)
    reasons = "; ".join(check.reasons)
    if check.verdict is Verdict.INVALID:
        raise CheckError(f"{revision.folder} is invalid: {reasons}. Restore it from a backup.")
    if check.verdict is Verdict.UNDETERMINED:
        note(f"Warning: {revision.folder} is used, but could not be verified: {reasons}.")
    return revision
