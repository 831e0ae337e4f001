"""New revisions, and verdicts on old ones."""

from collections.abc import Iterable
from datetime import UTC
from typing import TYPE_CHECKING

from railcst.archive.renewals import Renewal
from railcst.cli.terminal import counted, say
from railcst.signing.fingerprints import written_fingerprint
from railcst.signing.verdicts import Verdict, VerifiableUntil

if TYPE_CHECKING:  # it imports pyHanko, which `status` may not need
    from railcst.workflow.keep.verifying import Verified


def print_renewed(renewal: Renewal) -> None:
    say(
        f"Renewal {renewal.number} covers {counted(renewal.revisions, 'revision')}, and the "
        f"records as they stand: {renewal.folder}"
    )
    say("Keep this digest outside the archive. Only it can show that the renewal was removed:")
    print(renewal.digest)


def print_checks(
    checks: Iterable["Verified"], recalculated: bool = False, with_end: bool = True
) -> bool:
    """True if all are valid."""
    printed = []
    for verified in checks:
        _print_check(verified, recalculated)
        printed.append(verified)
    if any(v.check.stranger and v.check.verdict is Verdict.UNDETERMINED for v in printed):
        say()
        say(
            "To get a verdict, run this again with --fingerprint and the fingerprint that the "
            "covering message gives. Do not copy it from above, which would prove nothing. If you "
            "doubt the message, ask the issuer for it at an address that you already know. Or name "
            "the issuer's root certificate with --trust."
        )
    # A lone PDF cannot be renewed, and a specimen need not be.
    kept = [v.check for v in printed if v.digest and not (v.record and v.record.specimen)]
    all_valid = all(verified.check.valid for verified in printed)
    if with_end and (end := VerifiableUntil.of(kept)) and any(check.valid for check in kept):
        say()
        _print_end(end, "All this" if all_valid else "What is valid here")
    return all_valid


def _print_check(verified: "Verified", recalculated: bool) -> None:
    path, check, digest, record, covers, only_records = verified
    specimen = check.specimen or (record and record.specimen)
    say(f"{path}: {check.verdict}{' (specimen)' if specimen else ''}")
    again = ", and recalculating gives the same results" if recalculated else ""
    good = f"unchanged since a trusted signer signed it{again}"
    if covers is not None:
        good = f"a trusted time stamp covers its list of {counted(covers, 'revision')}"
    if only_records:
        good = "it has no revision yet, and its records agree with its files and what covers them"
    for reason in check.reasons or [good]:
        say(f"  Reason: {reason}")
    for remark in check.remarks:
        say(f"  Note:   {remark}")
    if record:
        say(f"  Issued: as {record.year}/r{record.revision}, at level {record.level}")
    if check.signer:
        say(f"  Signer: {check.signer}")
    if check.fingerprint and check.stranger:
        print(f"  Fingerprint (SHA-256): {written_fingerprint(check.fingerprint)}")
    if check.time:
        proof = "time-stamped" if check.time_stamped else "as the signer states it"
        say(f"  Time:   {check.time.astimezone(UTC):%Y-%m-%d %H:%M:%S} UTC, {proof}")
    if digest:
        print(f"  Digest: {digest}")


def print_verifiable_until(end: VerifiableUntil | None) -> None:
    if end is None:
        return
    if end.days_left < 0:
        say(
            f"Warning: the archive could be verified only until {end.until}, when a "
            "certificate expired. See `railcst verify`."
        )
    elif end.failing:
        say("Warning: part of the archive does not verify. See `railcst verify`.")
        _print_end(end, "The rest")
    else:
        _print_end(end, "The archive")


def _print_end(end: VerifiableUntil, subject: str) -> None:
    say(f"{subject} can be verified until {end.until}, when a certificate expires.")
    if end.near:
        say(
            "Warning: that is within a year. Run `railcst renew` before then, with a time-stamp "
            "server whose certificate lasts longer."
        )
