"""An archive with the user's trust and its renewals, ready to judge what lies in it."""

from dataclasses import dataclass
from pathlib import Path

from railcst.archive import bag
from railcst.archive.renewal_chain import Chain, follow_renewals
from railcst.archive.revision import Revision, is_year
from railcst.archive.store import Archive
from railcst.archive.verification import check_revision, check_signature
from railcst.archive.witnesses import Witnesses, bound_records
from railcst.errors import CheckError
from railcst.signing.trust import Trust
from railcst.signing.verdicts import Check, Verdict


@dataclass(frozen=True)
class Inspection:
    trust: Trust
    renewals: Chain
    witnesses: Witnesses
    alone: bool = False  # a revision that was named by itself, outside any archive

    @classmethod
    def of(cls, archive: Archive, trust: Trust, every_revision: bool = False) -> "Inspection":
        chain = follow_renewals(archive, trust)
        return cls(trust, chain, Witnesses.of(archive, chain.intact, every_revision))

    @classmethod
    def around(cls, revision: Revision, own_archive: Path, trust: Trust) -> "Inspection":
        year = revision.place.parent
        archive = Archive(year.parent)
        # One folder that is named like a year does not make an archive: it may be a backup's.
        if is_year(year) and (archive.root == own_archive.resolve() or len(archive.years()) > 1):
            return cls.of(archive, trust)
        chain = follow_renewals(archive, trust) if is_year(year) else Chain()
        return cls(trust, chain, Witnesses(archive, chain.intact), alone=True)

    def revision(self, revision: Revision, with_pdfs: bool = True) -> Check:
        return check_revision(revision, self.trust, self.renewals, with_pdfs, self.alone)

    def as_witness(self, revision: Revision) -> Check:
        """This is quick, as it judges only what the revision says of the records and forms."""
        try:
            proof = self.renewals.proof_of(revision.tag_manifest, revision.signature)
            check = check_signature(
                revision, self.trust.proven_at(proof.time) if proof else self.trust
            )
            if check.verdict is not Verdict.INVALID:
                _ = (
                    bound_records(revision)
                    if bag.RECORDS in revision.tag_files
                    else revision.payload_files
                )
        except CheckError as error:
            return Check().invalid(str(error))
        return check

    def with_its_year(self, check: Check, year: str) -> Check:
        """Adds what is shown to be lost, or that the renewals can no longer show it."""
        return self.with_newest_renewal(check.invalid(*self.witnesses.losses(year)))

    def with_newest_renewal(self, check: Check) -> Check:
        if not (link := self.renewals.doubted):
            return check
        doubt = f"renewal {link.renewal.number}, which would show a lost revision,"
        if link.stamp.verdict is Verdict.INVALID:
            return check.invalid(f"{doubt} is invalid: {link.stamp.summary}")
        if check.valid:
            return check.remarking(f"{doubt} could not be verified: {link.stamp.summary}")
        return check
