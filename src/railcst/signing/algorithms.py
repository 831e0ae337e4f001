"""This is railcst's own dated policy of algorithms, which no release of a library can move.

As in RFC 4998, 5.3, an algorithm is judged at the time by which a signature is proven to have
existed. To retire one, add a row with a day in the future: what was renewed by then stays valid,
and `status` warns a year ahead. Never move a day back, as that would void such renewals.
"""

from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, datetime
from typing import NamedTuple

from asn1crypto import algos, keys, x509
from pyhanko_certvalidator.policy_decl import AlgorithmUsageConstraint, AlgorithmUsagePolicy


class Retirement(NamedTuple):
    algorithm: str  # a digest, or a type of key
    end: datetime
    below: int | None = None  # it concerns only the keys of fewer bits


_END_OF_80_BITS = datetime(2013, 12, 31, tzinfo=UTC)
RETIREMENTS = [
    Retirement("md2", datetime(2008, 12, 31, tzinfo=UTC)),
    Retirement("md5", datetime(2008, 12, 31, tzinfo=UTC)),
    Retirement("sha1", _END_OF_80_BITS),
    Retirement("rsa", _END_OF_80_BITS, below=2048),
    Retirement("dsa", _END_OF_80_BITS, below=3072),
]


class DatedPolicy(AlgorithmUsagePolicy):
    def digest_algorithm_allowed(
        self, algo: algos.DigestAlgorithm, moment: datetime | None
    ) -> AlgorithmUsageConstraint:
        return _allowed(_ends_of_digest(algo["algorithm"].native), moment)

    def signature_algorithm_allowed(
        self,
        algo: algos.SignedDigestAlgorithm,
        moment: datetime | None,
        public_key: keys.PublicKeyInfo | None,
    ) -> AlgorithmUsageConstraint:
        return _allowed([*_ends_of_mechanism(algo), *_ends_of_key(public_key)], moment)


def retirements_under(
    digest: str, path: Iterable[x509.Certificate], issued: Iterable[x509.Certificate]
) -> list[datetime]:
    """These ends concern a signature. `issued` is its path without the trusted certificate."""
    return [
        *_ends_of_digest(digest),
        *(end for each in path for end in _ends_of_key(each.public_key)),
        *(end for each in issued for end in _ends_of_mechanism(each["signature_algorithm"])),
    ]


def _allowed(ends: list[datetime], moment: datetime | None) -> AlgorithmUsageConstraint:
    end = min(ends, default=None)
    return AlgorithmUsageConstraint(end is None or (moment or datetime.now(UTC)) <= end, end)


def _ends_of_digest(name: str) -> list[datetime]:
    return [each.end for each in RETIREMENTS if each.algorithm == name]


def _ends_of_mechanism(mechanism: algos.SignedDigestAlgorithm) -> list[datetime]:
    with suppress(ValueError):  # not every mechanism names its digest
        return _ends_of_digest(mechanism.hash_algo)
    return []


def _ends_of_key(key: keys.PublicKeyInfo | None) -> list[datetime]:
    if key is None:
        return []
    kind = "rsa" if key.algorithm == "rsassa_pss" else key.algorithm
    rows = (each for each in RETIREMENTS if each.algorithm == kind)
    return [each.end for each in rows if each.below is None or key_size(key) < each.below]


def key_size(key: keys.PublicKeyInfo) -> int:
    if key.algorithm in ("rsa", "rsassa_pss"):
        return int(key["public_key"].parsed["modulus"].native).bit_length()
    return int(key.bit_size)
