"""New revisions, and verdicts on old ones."""

from collections.abc import Iterable
from datetime import UTC

from railcst.archive.store import Revision
from railcst.archive.verdicts import Verdict
from railcst.cli.terminal import say
from railcst.cli.views.changes import print_changed_findings
from railcst.workflow.verifying import Verified


def print_issued(revision: Revision) -> None:
    record = revision.record
    say()
    if record.corrections:
        print_changed_findings(record.corrections[-1].changes.findings)
        say()
    say(
        f"Issued {record.year} revision {record.revision}, signed at level {record.level}: "
        f"{revision.folder}"
    )
    say("Keep this digest outside the archive. Only it can show that the revision was removed:")
    say(revision.digest)


def print_checks(checks: Iterable[Verified], recalculated: bool = False) -> bool:
    """True if all are valid."""
    all_valid = True
    for path, check, digest, specimen in checks:
        all_valid &= check.verdict is Verdict.VALID
        say(f"{path}: {check.verdict}{' (specimen)' if specimen else ''}")
        again = ", and recalculating gives the same results" if recalculated else ""
        for reason in check.reasons or [f"unchanged since a trusted signer signed it{again}"]:
            say(f"  Reason: {reason}")
        if check.signer:
            say(f"  Signer: {check.signer}")
        if check.time:
            proof = "time-stamped" if check.time_stamped else "as the signer states it"
            say(f"  Time:   {check.time.astimezone(UTC):%Y-%m-%d %H:%M:%S} UTC, {proof}")
        if digest:
            print(f"  Digest: {digest}")
    return all_valid
