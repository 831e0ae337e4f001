"""Which certificates can sign here, and with which mechanism and digest."""

from datetime import UTC, datetime

from asn1crypto import algos, x509

from railcst.signing.algorithms import key_size
from railcst.signing.certificates import SIGNING_USAGES
from railcst.signing.trust import Trust

_DIGEST = "sha256"
_RSA = ("rsa", "rsassa_pss")


def unfitness(certificate: x509.Certificate, trust: Trust) -> str | None:
    now, usage, key = datetime.now(UTC), certificate.key_usage_value, certificate.public_key
    if now > certificate.not_valid_after:
        return f"expired on {certificate.not_valid_after:%Y-%m-%d}"
    if now < certificate.not_valid_before:
        return f"is not valid before {certificate.not_valid_before:%Y-%m-%d}"
    if usage is None or not SIGNING_USAGES & usage.native:
        return (
            "is not meant for signing: its key usage has neither digitalSignature nor "
            "nonRepudiation"
        )
    if key.algorithm not in (*_RSA, "ec", "dsa"):
        return (
            f"has a key of the type {key.algorithm.capitalize()}, whose signatures common PDF "
            "readers cannot check, unlike those of RSA, RSA-PSS and EC keys"
        )
    if key.algorithm in _RSA and key_size(key) < 2048:
        return "has an RSA key of under 2048 bits"
    return trust.objection_to(certificate)


def mechanism_for(certificate: x509.Certificate) -> algos.SignedDigestAlgorithm | None:
    """None where pyHanko knows it. An RSA-PSS certificate may prescribe the parameters."""
    key = certificate.public_key
    if key.algorithm != "rsassa_pss":
        return None
    digest = {"algorithm": _DIGEST}
    parameters = key["algorithm"]["parameters"].native or {
        "hash_algorithm": digest,
        "mask_gen_algorithm": {"algorithm": "mgf1", "parameters": digest},
        "salt_length": 32,
    }
    return algos.SignedDigestAlgorithm({"algorithm": "rsassa_pss", "parameters": parameters})


def digest_for(certificate: x509.Certificate) -> str:
    mechanism = mechanism_for(certificate)
    return str(mechanism.hash_algo) if mechanism else _DIGEST
