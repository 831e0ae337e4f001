"""The signing key, from a PKCS#12 file or a PKCS#11 token."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, cast

from asn1crypto import pkcs12 as pkcs12_structure
from asn1crypto import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives.asymmetric import ec, padding, rsa
from cryptography.hazmat.primitives.asymmetric.types import PrivateKeyTypes
from cryptography.hazmat.primitives.serialization import Encoding, load_der_private_key, pkcs12
from cryptography.x509 import Certificate
from pyhanko.sign.signers import Signer
from pyhanko_certvalidator.util import get_pyca_cryptography_hash_for_signing, process_pss_params

from railcst.errors import InputError
from railcst.settings import Signing
from railcst.signing.certificates import holder, load_certificates, read_file
from railcst.signing.key_types import mechanism_for, unfitness
from railcst.signing.trust import Trust

if TYPE_CHECKING:
    from cryptography.hazmat.primitives.asymmetric import dsa


class _FileKey(Signer):
    """pyHanko's own signer loads the key anew for each signature: 0.3 s with 4096 bits of RSA."""

    def __init__(
        self, key: PrivateKeyTypes, certificate: x509.Certificate, issuers: list[x509.Certificate]
    ) -> None:
        super().__init__(signing_cert=certificate, signature_mechanism=mechanism_for(certificate))
        self.cert_registry.register_multiple(issuers)
        self._key = key

    async def async_sign_raw(
        self, data: bytes, digest_algorithm: str, dry_run: bool = False
    ) -> bytes:
        digest = get_pyca_cryptography_hash_for_signing(digest_algorithm)
        if isinstance(self._key, ec.EllipticCurvePrivateKey):
            return self._key.sign(data, ec.ECDSA(digest))
        if not isinstance(self._key, rsa.RSAPrivateKey):
            # cryptography warns of every mention of DSA.
            return cast("dsa.DSAPrivateKey", self._key).sign(data, digest)
        if pss := self.signature_mechanism:
            return self._key.sign(data, *process_pss_params(pss["parameters"]))
        return self._key.sign(data, padding.PKCS1v15(), digest)


@contextmanager
def open_key(settings: Signing, secret: Callable[[], str]) -> Iterator[Signer]:
    if bool(settings.pkcs12) == bool(settings.pkcs11_module):
        raise InputError.of(
            "Signing needs exactly one key.",
            "In the settings, under [signing], set either pkcs12 or pkcs11_module.",
        )
    chain, trust = load_certificates(settings.chain), Trust.of(settings)
    if settings.pkcs12:
        yield _fittest(_from_file(settings.pkcs12, chain, secret), trust, settings.pkcs12)
    else:
        from railcst.signing.tokens import token_key

        with token_key(settings, chain, secret) as signer:
            yield _fittest([signer], trust, settings.pkcs11_module)


def _fittest(signers: Sequence[Signer], trust: Trust, source: Path | None) -> Signer:
    """Of a key for logging in and one for signing, only the latter has nonRepudiation."""
    fit, faults = [], []
    for signer in signers:
        certificate = signer.signing_cert
        assert certificate is not None
        if fault := unfitness(certificate, trust):
            name = holder(certificate)
            faults.append(f"{source}: the certificate of {name} {fault}. Use another one.")
        else:
            fit.append(("non_repudiation" in certificate.key_usage_value.native, signer))
    if not fit:
        raise InputError(*faults)
    return max(fit, key=lambda candidate: candidate[0])[1]


def _from_file(
    path: Path, chain: list[x509.Certificate], secret: Callable[[], str]
) -> list[Signer]:
    content = read_file(path)
    for password in (lambda: None, lambda: secret().encode()):
        passphrase = password()
        with suppress(ValueError, TypeError, UnsupportedAlgorithm):
            if signers := _signers(content, passphrase, chain):
                return signers
    raise InputError.of(
        "the password is wrong, or this is not a PKCS#12 file with a key and its certificate.",
        "Try again, or correct RAILCST_KEY_PASSWORD if you have set it.",
        at=path,
    )


def _signers(content: bytes, password: bytes | None, chain: list[x509.Certificate]) -> list[Signer]:
    """Each key of the file with each certificate that belongs to it."""
    first_key, first, others = pkcs12.load_key_and_certificates(content, password)
    certificates = list(filter(None, (first, *others)))
    keys = {
        certificate: key
        for key in filter(None, (first_key, *_all_keys(content, password)))
        for certificate in certificates
        if _belongs(certificate, key)
    }
    issuers = [_as_asn1(certificate) for certificate in certificates if certificate not in keys]
    return [_FileKey(key, _as_asn1(own), issuers + chain) for own, key in keys.items()]


def _as_asn1(certificate: Certificate) -> x509.Certificate:
    return x509.Certificate.load(certificate.public_bytes(Encoding.DER))


def _belongs(certificate: Certificate, key: PrivateKeyTypes) -> bool:
    try:
        return certificate.public_key() == key.public_key()
    except (ValueError, UnsupportedAlgorithm):  # an issuer's key may be of any type
        return False


def _all_keys(content: bytes, password: bytes | None) -> list[PrivateKeyTypes]:
    """cryptography reads only the first. Keys are encrypted one by one, so each can be had."""
    keys = []
    with suppress(ValueError, TypeError):
        for part in pkcs12_structure.Pfx.load(content).authenticated_safe:
            if part["content_type"].native != "data":
                continue
            for bag in pkcs12_structure.SafeContents.load(part["content"].native):
                kind = bag["bag_id"].native
                if kind in ("key_bag", "pkcs8_shrouded_key_bag"):
                    with suppress(ValueError, TypeError, UnsupportedAlgorithm):
                        encoded = bag["bag_value"].untag().dump()
                        lock = None if kind == "key_bag" else password
                        keys.append(load_der_private_key(encoded, lock))
    return keys
