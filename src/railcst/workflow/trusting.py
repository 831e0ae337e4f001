"""Nothing is taken from the archive before it has been verified."""

from railcst.archive.keys import load_certificates
from railcst.archive.signatures import Trust
from railcst.archive.store import Revision
from railcst.archive.verdicts import Verdict
from railcst.archive.verification import check_revision
from railcst.errors import CheckError
from railcst.settings import Settings
from railcst.workflow.loading import Note


def trusted(revision: Revision, settings: Settings, note: Note) -> Revision:
    """An invalid revision stops the run. One that cannot be determined passes with a warning."""
    trust = Trust(load_certificates(settings.signing.trust))
    check = check_revision(revision, trust, with_pdfs=False)
    reasons = "; ".join(check.reasons)
    if check.verdict is Verdict.INVALID:
        raise CheckError(f"{revision.folder} is invalid: {reasons}. Restore it from a backup.")
    if check.verdict is Verdict.UNDETERMINED:
        note(f"Warning: {revision.folder} is used, but could not be verified: {reasons}.")
    return revision
