"""The signing key, from a PKCS#12 file or a PKCS#11 token."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from asn1crypto import pkcs12 as pkcs12_structure
from asn1crypto import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives.asymmetric.types import PrivateKeyTypes
from cryptography.hazmat.primitives.serialization import load_der_private_key, pkcs12
from pyhanko.keys.internal import (
    translate_pyca_cryptography_cert_to_asn1,
    translate_pyca_cryptography_key_to_asn1,
)
from pyhanko.sign.signers import Signer, SimpleSigner
from pyhanko_certvalidator.registry import SimpleCertificateStore

from railcst.archive.certificates import holder, load_certificates, read_file
from railcst.archive.key_types import mechanism_for, unfitness
from railcst.archive.trust import Trust
from railcst.errors import InputError
from railcst.settings import Signing


@contextmanager
def open_key(settings: Signing, secret: Callable[[], str]) -> Iterator[Signer]:
    if bool(settings.pkcs12) == bool(settings.pkcs11_module):
        raise InputError(
            "Signing needs exactly one key. In the settings, under [signing], set either pkcs12 "
            "or pkcs11_module."
        )
    chain, trust = load_certificates(settings.chain), Trust.of(settings)
    if settings.pkcs12:
        yield _fittest(_from_file(settings.pkcs12, chain, secret), trust, settings.pkcs12)
    else:
        from railcst.archive.tokens import token_key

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
    raise InputError(
        f"{path}: the password is wrong, or this is not a PKCS#12 file with a key and its "
        "certificate. Try again, or correct RAILCST_KEY_PASSWORD if you have set it."
    )


def _signers(content: bytes, password: bytes | None, chain: list[x509.Certificate]) -> list[Signer]:
    """Each key of the file with each certificate that belongs to it."""
    first_key, first, others = pkcs12.load_key_and_certificates(content, password)
    certificates = list(filter(None, (first, *others)))
    pairs = [
        (key, certificate)
        for key in filter(None, (first_key, *_all_keys(content, password)))
        for certificate in certificates
        if certificate.public_key() == key.public_key()
    ]
    keys = {certificate: key for key, certificate in pairs}
    issuers = [translate_pyca_cryptography_cert_to_asn1(c) for c in certificates if c not in keys]
    store = SimpleCertificateStore()  # type: ignore[no-untyped-call]
    store.register_multiple([*issuers, *chain])
    signers: list[Signer] = []
    for certificate, key in keys.items():
        own = translate_pyca_cryptography_cert_to_asn1(certificate)
        private = translate_pyca_cryptography_key_to_asn1(key)
        signers.append(SimpleSigner(own, private, store, mechanism_for(own)))
    return signers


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
