"""An archive with the user's trust and its renewals, ready to judge what lies in it."""

from dataclasses import dataclass
from pathlib import Path

from railcst.archive.renewal_chain import Chain, follow_renewals
from railcst.archive.renewals import losses
from railcst.archive.revision import Revision, is_year
from railcst.archive.store import Archive
from railcst.archive.verification import check_revision
from railcst.signing.trust import Trust
from railcst.signing.verdicts import Check, Verdict


@dataclass(frozen=True)
class Inspection:
    trust: Trust
    renewals: Chain
    alone: bool = False  # a revision that was named by itself, outside any archive

    @classmethod
    def of(cls, archive: Archive, trust: Trust) -> "Inspection":
        return cls(trust, follow_renewals(archive, trust))

    @classmethod
    def around(cls, revision: Revision, own_archive: Path, trust: Trust) -> "Inspection":
        year = revision.place.parent
        if not is_year(year):
            return cls(trust, Chain(), alone=True)
        archive = Archive(year.parent)
        # One folder that is named like a year does not make an archive: it may be a backup's.
        in_archive = archive.root == own_archive.resolve() or len(archive.years()) > 1
        return cls(trust, follow_renewals(archive, trust), alone=not in_archive)

    def revision(self, revision: Revision, with_pdfs: bool = True) -> Check:
        return check_revision(revision, self.trust, self.renewals, with_pdfs, self.alone)

    def losses(self, year: str) -> list[str]:
        return losses(self.renewals.intact, year)

    def with_its_year(self, check: Check, year: str) -> Check:
        """Adds what the renewals show to be lost, or that they can no longer show it."""
        check = check.invalid(*self.losses(year))
        if not (link := self.renewals.doubted):
            return check
        doubt = f"renewal {link.renewal.number}, which would show a lost revision,"
        if link.stamp.verdict is Verdict.INVALID:
            return check.invalid(f"{doubt} is invalid: {link.stamp.summary}")
        if check.valid:
            return check.remarking(f"{doubt} could not be verified: {link.stamp.summary}")
        return check
