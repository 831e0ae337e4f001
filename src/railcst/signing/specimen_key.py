"""Keys for specimens: a practice seal that an office keeps, and the demo's, used for one run."""

from datetime import UTC, datetime, timedelta
from typing import NamedTuple

import asn1crypto.x509
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import (
    BestAvailableEncryption,
    Encoding,
    NoEncryption,
    pkcs12,
)
from pyhanko.sign.signers import Signer, SimpleSigner

_NAME = "railcst specimen key (not an official seal)"
_LIFE = timedelta(days=3650)


class PracticeSeal(NamedTuple):
    pkcs12: bytes  # for signing.pkcs12
    certificate: bytes  # self-signed and as PEM, for signing.trust


def practice_seal(password: str | None = None) -> PracticeSeal:
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, _NAME)])
    signing_only = x509.KeyUsage(True, True, *[False] * 7)
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), x509.random_serial_number())
        .not_valid_before(now - timedelta(days=1))
        .not_valid_after(now + _LIFE)
        .add_extension(signing_only, critical=True)
        # By this, two seals of the same name are told apart where both are trusted.
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .sign(key, hashes.SHA256())
    )
    lock = BestAvailableEncryption(password.encode()) if password else NoEncryption()
    bundle = pkcs12.serialize_key_and_certificates(None, key, certificate, None, lock)
    return PracticeSeal(bundle, certificate.public_bytes(Encoding.PEM))


def is_practice_seal(certificate: asn1crypto.x509.Certificate) -> bool:
    """Whatever such a certificate seals is a specimen."""
    return bool(certificate.subject.native == {"common_name": _NAME})


def throwaway_key() -> tuple[Signer, bytes]:
    """It gives a signer that lives in memory, and its certificate as PEM."""
    bundle, certificate = practice_seal()
    return SimpleSigner.load_pkcs12_data(bundle, ()), certificate
