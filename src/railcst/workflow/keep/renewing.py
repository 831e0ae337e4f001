"""Verifies the archive, and has one time stamp cover all that it holds."""

from railcst.archive.coverage import records_in
from railcst.archive.renewals import Renewal, add_renewal, holdings, renewals_in
from railcst.archive.store import Archive
from railcst.errors import CheckError, InputError, warning
from railcst.settings import Settings
from railcst.signing.network import Network
from railcst.signing.timestamps import TimeStampServer
from railcst.signing.trust import Trust
from railcst.storage.files import refuse_unwritable
from railcst.workflow.feedback import Feedback
from railcst.workflow.keep.verifying import verify


def renew(settings: Settings, feedback: Feedback) -> Renewal:
    archive, signing = Archive(settings.archive), settings.signing
    if not (archive.years() or records_in(archive) or renewals_in(archive)):
        raise InputError.of(
            f"{archive.root} has no revision or record, so there is nothing to renew."
        )
    if not signing.timestamp_url:
        raise InputError.of(
            "A renewal is a time stamp.", "Set signing.timestamp_url in the settings."
        )
    if not signing.trust:
        raise InputError.of("The archive is verified before it is renewed.", "Set signing.trust.")
    refuse_unwritable(archive.root)
    network = Network(signing.timeout, feedback.note)
    server = TimeStampServer(signing, Trust.of(signing), network, feedback.secret)

    # Listed first, so that nothing that arrives meanwhile is covered without being verified.
    number = max((renewal.number for renewal in renewals_in(archive)), default=0) + 1
    covered = holdings(archive)
    _verify_all(settings, feedback)
    if faults := [fault for entry in covered if (fault := entry.fault(archive.root))]:
        raise CheckError.of(f"While {archive.root} was verified, {faults[0]}. Nothing was renewed.")
    return add_renewal(archive, number, covered, server.stamp)


def _verify_all(settings: Settings, feedback: Feedback) -> None:
    """What has lapsed is past saving, and must not keep the rest from being renewed."""
    failed = [each for each in verify(settings.archive, settings) if not each.check.valid]
    if faults := [each for each in failed if not each.check.lapsed]:
        lines = (f"{each.path}: {each.check.verdict}: {each.check.summary}." for each in faults)
        raise CheckError(
            "\n".join(["Nothing was renewed, as the archive does not verify.", *lines])
        )
    for each in failed:
        feedback.note(
            warning(
                f"{each.path} cannot be verified any more, as a certificate has expired. This "
                "renewal comes too late for it, and shows only that it exists today."
            )
        )
