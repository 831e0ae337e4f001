"""Whom the user trusts, for what, and at which moment certificates are judged."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Any

from asn1crypto import x509
from pyhanko.sign.validation.dss import DocumentSecurityStore
from pyhanko_certvalidator import ValidationContext

from railcst.settings import Signing
from railcst.signing.algorithms import DatedPolicy
from railcst.signing.certificates import load_certificates, other_purposes


@dataclass(frozen=True)
class Trust:
    roots: Sequence[x509.Certificate]
    roots_for_stamps_only: Sequence[x509.Certificate] = ()
    signers: Sequence[x509.Certificate] = ()  # empty for any that a root vouches for
    as_of: datetime | None = None  # the user's word; None for now
    proven: datetime | None = None  # when a trusted later time stamp saw what is being checked
    fingerprints: Collection[bytes] = ()  # if any, only these may sign, and they need no root

    @classmethod
    def of(
        cls, settings: Signing, as_of: datetime | None = None, fingerprints: Collection[bytes] = ()
    ) -> "Trust":
        lists = (settings.trust, settings.timestamp_trust, settings.signers)
        roots, stamp_roots, signers = map(load_certificates, lists)
        return cls(roots, stamp_roots, signers, as_of, fingerprints=fingerprints)

    @property
    def stamp_roots(self) -> list[x509.Certificate]:
        return [*self.roots, *self.roots_for_stamps_only]

    @property
    def moment(self) -> datetime:
        """The earliest time at which what is being checked is known to have existed."""
        known = self.as_of or datetime.now(UTC)
        return min(known, self.proven or known)

    def proven_at(self, time: datetime) -> "Trust":
        return replace(self, proven=min(time, self.proven or time))

    def meeting(self, signer: x509.Certificate) -> "Trust":
        """A certificate whose fingerprint the user gave is trusted as a root is."""
        named = signer.sha256 in self.fingerprints
        return replace(self, roots=[*self.roots, signer]) if named else self

    def objection_to(self, signer: x509.Certificate) -> str | None:
        """Why this certificate may not sign, whoever vouches for it."""
        if self.fingerprints:
            named = signer.sha256 in self.fingerprints
            return None if named else "has another fingerprint than the one that you gave"
        if signer.sha256 in {listed.sha256 for listed in self.signers}:
            return None
        if purposes := other_purposes(signer):
            return f"is not meant for signing documents: its extended key usage is {purposes}"
        if self.signers:
            return "is not among signing.signers, which must list each of your seals, old and new"
        return None

    def for_stamps(self, store: DocumentSecurityStore | None = None) -> ValidationContext:
        """A PDF's own store may supply intermediates, but never a root.

        Its revocation data is left out here: by then it is stale, which counts as a fault.
        revocation.py looks in it for revocations alone.
        """
        return ValidationContext(
            trust_roots=self.stamp_roots,
            other_certs=list(store.load_certs()) if store else [],
            moment=self.moment,
            algorithm_usage_policy=DatedPolicy(),
        )

    def for_signer(
        self, stamped: datetime | None, store: DocumentSecurityStore | None = None
    ) -> ValidationContext:
        """At the time of its stamp, if it has one."""
        terms: dict[str, Any] = {
            "trust_roots": self.roots,
            # With a fingerprint the stamp need not be trusted, so its time cannot count.
            "moment": self.moment if self.fingerprints else stamped or self.moment,
            "algorithm_usage_policy": DatedPolicy(),
        }
        if store is None:
            return ValidationContext(**terms)
        return store.as_validation_context(terms | {"retroactive_revinfo": True})
