"""What a check can say."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from enum import StrEnum

_NOTICE = 366  # days: a warning that comes a year ahead meets one yearly assessment


class Verdict(StrEnum):
    """From the best to the worst."""

    VALID = "valid"
    UNDETERMINED = "cannot be determined"
    INVALID = "invalid"


@dataclass(frozen=True)
class Check:
    verdict: Verdict = Verdict.VALID
    reasons: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()  # worth a look, but of no weight for the verdict
    signer: str | None = None
    fingerprint: bytes | None = None  # of the signer's certificate
    stranger: bool = False  # nothing that the user trusts vouches for the signer
    specimen: bool = False  # the signer is a practice seal
    time: datetime | None = None
    time_stamped: bool = False  # else the time is only the signer's word
    until: datetime | None = None  # when the first certificate that the verdict rests on expires
    lapsed: bool = False  # nothing is wrong but that such a certificate has expired

    @property
    def valid(self) -> bool:
        return self.verdict is Verdict.VALID

    @property
    def summary(self) -> str:
        return "; ".join(reason.rstrip(".") for reason in self.reasons)

    def finding(self, verdict: Verdict, *reasons: str, lapse: bool = False) -> "Check":
        """This check with more findings. The worst verdict stands."""
        if not reasons:
            return self
        return replace(
            self,
            verdict=max(self.verdict, verdict, key=list(Verdict).index),
            reasons=tuple(dict.fromkeys(self.reasons + reasons)),
            lapsed=lapse and (self.valid or self.lapsed),
        )

    def invalid(self, *reasons: str) -> "Check":
        return self.finding(Verdict.INVALID, *reasons)

    def undetermined(self, *reasons: str) -> "Check":
        return self.finding(Verdict.UNDETERMINED, *reasons)

    def remarking(self, *remarks: str) -> "Check":
        return replace(self, remarks=self.remarks + remarks)

    def ending_by(self, time: datetime | None) -> "Check":
        return replace(self, until=min(filter(None, (self.until, time)), default=None))

    def lasting_to(self, time: datetime | None) -> "Check":
        """For a valid check, None stands for no end."""
        return replace(self, until=max(self.until, time) if self.until and time else None)


@dataclass(frozen=True)
class VerifiableUntil:
    """The last day on which all that is valid today can be verified without another renewal."""

    until: date
    failing: int = 0  # revisions and renewals that are not valid even today

    @classmethod
    def of(cls, checks: Sequence[Check]) -> "VerifiableUntil | None":
        coming = [check.until for check in checks if check.valid and check.until]
        past = [check.until for check in checks if check.lapsed and check.until]
        end = min(coming or past, default=None)
        return cls(end.date(), sum(not check.valid for check in checks)) if end else None

    @property
    def days_left(self) -> int:
        return (self.until - datetime.now(UTC).date()).days

    @property
    def near(self) -> bool:
        return self.days_left <= _NOTICE
