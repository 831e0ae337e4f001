"""This module fetches revocation data for signing, and reads what a PDF has embedded of it."""

from collections.abc import AsyncIterator, Iterable, Sequence
from contextlib import asynccontextmanager
from dataclasses import replace
from datetime import UTC, datetime, timedelta

from asn1crypto import crl, x509
from pyhanko.sign.validation.dss import DocumentSecurityStore
from pyhanko_certvalidator import ValidationContext
from pyhanko_certvalidator.errors import RevokedError, ValidationError
from pyhanko_certvalidator.fetchers import CRLFetcher
from pyhanko_certvalidator.fetchers.aiohttp_fetchers import AIOHttpFetcherBackend
from pyhanko_certvalidator.path import ValidationPath
from pyhanko_certvalidator.policy_decl import (
    CertRevTrustPolicy,
    FreshnessReqType,
    RevocationCheckingPolicy,
)
from pyhanko_certvalidator.validate import async_validate_path

from railcst.signing.algorithms import DatedPolicy
from railcst.signing.certificates import holder
from railcst.signing.network import Network
from railcst.signing.trust import Trust

_Lists = list[crl.CertificateList]
# A list says nothing of today once it is old, but a revocation that it names still stands.
_OF_ANY_AGE = CertRevTrustPolicy(
    RevocationCheckingPolicy.from_legacy("soft-fail"),
    freshness=timedelta(days=365_000),
    freshness_req_type=FreshnessReqType.MAX_DIFF_REVOCATION_VALIDATION,
    retroactive_revinfo=True,
)
# For these reasons, the stamps that a unit made beforehand stay good (RFC 3161, section 4).
_RETIRED_IN_ORDER = ("affiliation_changed", "superseded", "cessation_of_operation")


class RevocationServers:
    """An instance serves one run, in which it fetches each revocation list once."""

    def __init__(self, trust: Trust, network: Network) -> None:
        self._trust, self._network = trust, network
        self._lists: dict[tuple[bytes, ...], _Lists] = {}

    @asynccontextmanager
    async def context(self) -> AsyncIterator[ValidationContext]:
        async with self._network.session() as session:
            fetchers = AIOHttpFetcherBackend(session, self._network.patience).get_fetchers()
            yield ValidationContext(
                trust_roots=self._trust.stamp_roots,  # the trial has held the signer to its own
                allow_fetching=True,
                fetchers=replace(fetchers, crl_fetcher=_Once(fetchers.crl_fetcher, self._lists)),
                revocation_mode="hard-fail",
                retroactive_revinfo=True,  # or an answer made a second later counts as too recent
                algorithm_usage_policy=DatedPolicy(),
            )

    def cure(self) -> str | None:
        """This is the likely cause, after the status of a certificate could not be learnt."""
        if self._network.failures:
            return f"A server for revocation data failed ({self._network.failures[-1]})"
        if issuing := [r for r in self._trust.stamp_roots if r.ca and not r.self_issued]:
            return (
                f"Level B-LTA needs the self-signed root, and {holder(issuing[0])} is not one. "
                "Trust the root above it, and move it to signing.chain"
            )
        return None


class _Once(CRLFetcher):
    """pyHanko's own fetcher remembers lists too, but lasts only for one PDF."""

    def __init__(self, fetcher: CRLFetcher, known: dict[tuple[bytes, ...], _Lists]) -> None:
        self._fetcher, self._known = fetcher, known
        self._used: dict[bytes, _Lists] = {}

    async def fetch(self, cert: x509.Certificate, *, use_deltas: bool | None = None) -> _Lists:
        points = (*cert.crl_distribution_points, *cert.delta_crl_distribution_points)
        places = tuple(point.dump() for point in points)
        if places not in self._known or any(map(_is_due, self._known[places])):
            self._known[places] = list(await self._fetcher.fetch(cert))
        self._used[cert.dump()] = self._known[places]
        return self._known[places]

    def fetched_crls(self) -> Iterable[crl.CertificateList]:
        return list({id(each): each for lists in self._used.values() for each in lists}.values())

    def fetched_crls_for_cert(self, cert: x509.Certificate) -> _Lists:
        return self._used[cert.dump()]


def _is_due(listing: crl.CertificateList) -> bool:
    """The next list has come out during the run."""
    next_update: datetime | None = listing["tbs_cert_list"]["next_update"].native
    return next_update is not None and next_update <= datetime.now(UTC)


async def embedded_revocation(
    path: ValidationPath, stamped: datetime, store: DocumentSecurityStore, trust: Trust
) -> datetime | None:
    """This is the day of a revocation that voids a time stamp, if the PDF itself names one."""
    context = store.as_validation_context(
        {
            "trust_roots": trust.stamp_roots,
            "moment": trust.moment,
            "revinfo_policy": _OF_ANY_AGE,
            "algorithm_usage_policy": DatedPolicy(),
        }
    )
    if not context.ocsps and not _may_name(context.crls, path):
        return None
    try:
        await async_validate_path(context, path)
    except RevokedError as error:
        in_order = error.revocation_dt > stamped and error.reason.native in _RETIRED_IN_ORDER
        return None if in_order or error.is_side_validation else error.revocation_dt
    except ValidationError:
        pass  # data that cannot be verified shows nothing
    return None


def _may_name(lists: Sequence[crl.CertificateList], path: ValidationPath) -> bool:
    """Parsing a long list takes seconds, and searching its bytes does not."""
    serials = [each["tbs_certificate"]["serial_number"].dump() for each in path.iter_certs(False)]
    return any(serial in each.contents for each in lists for serial in serials)
