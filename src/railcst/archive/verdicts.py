"""What a check can say."""

from dataclasses import dataclass, replace
from datetime import datetime
from enum import StrEnum


class Verdict(StrEnum):
    """From the best to the worst."""

    VALID = "valid"
    UNDETERMINED = "cannot be determined"
    INVALID = "invalid"


@dataclass(frozen=True)
class Check:
    verdict: Verdict = Verdict.VALID
    reasons: tuple[str, ...] = ()
    signer: str | None = None
    time: datetime | None = None
    time_stamped: bool = False  # else the time is only the signer's word

    def finding(self, verdict: Verdict, *reasons: str) -> "Check":
        """This check with more findings. The worst verdict stands."""
        if not reasons:
            return self
        worst = max(self.verdict, verdict, key=list(Verdict).index)
        return replace(self, verdict=worst, reasons=self.reasons + reasons)

    def invalid(self, *reasons: str) -> "Check":
        return self.finding(Verdict.INVALID, *reasons)

    def undetermined(self, *reasons: str) -> "Check":
        return self.finding(Verdict.UNDETERMINED, *reasons)
