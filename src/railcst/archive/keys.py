"""The signing key, from a PKCS#12 file or a PKCS#11 token, and the certificates around it."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path

from asn1crypto import x509
from pyhanko.keys import load_certs_from_pemder_data
from pyhanko.sign.general import SigningError
from pyhanko.sign.signers import Signer, SimpleSigner

from railcst.errors import InputError
from railcst.settings import Signing

SIGNING_USAGES = {"non_repudiation", "digital_signature"}


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None


def load_certificates(paths: Iterable[Path]) -> list[x509.Certificate]:
    certificates = []
    for path in paths:
        content = _read(path)
        try:
            found = [each for each in load_certs_from_pemder_data(content) if each.subject.native]
        except (ValueError, TypeError, LookupError):
            found = []
        if not found:
            raise InputError(f"{path}: this is not a certificate. Give one in PEM or DER form.")
        certificates += found
    return certificates


def holder(certificate: x509.Certificate) -> str:
    subject = certificate.subject.native
    names = [str(subject[key]) for key in ("common_name", "organization_name") if key in subject]
    return ", ".join(dict.fromkeys(names)) or str(certificate.subject.human_friendly)


@contextmanager
def open_key(settings: Signing, secret: Callable[[], str]) -> Iterator[Signer]:
    if bool(settings.pkcs12) == bool(settings.pkcs11_module):
        raise InputError(
            "Signing needs exactly one key. In the settings, under [signing], set either pkcs12 "
            "or pkcs11_module."
        )
    chain = load_certificates(settings.chain)
    if settings.pkcs12:
        yield _checked(_from_file(settings.pkcs12, chain, secret), settings.pkcs12)
    else:
        with _from_token(settings, chain, secret) as signer:
            yield _checked(signer, settings.pkcs11_module)


def _from_file(path: Path, chain: list[x509.Certificate], secret: Callable[[], str]) -> Signer:
    content = _read(path)
    for password in (lambda: None, lambda: secret().encode()):
        passphrase = password()
        with suppress(ValueError, TypeError, AttributeError):
            signer: Signer = SimpleSigner.load_pkcs12_data(content, chain, passphrase)
            return signer
    raise InputError(
        f"{path}: the password is wrong, or this is not a PKCS#12 file with a key and its "
        "certificate. Try again, or correct RAILCST_KEY_PASSWORD if you have set it."
    )


@contextmanager
def _from_token(
    settings: Signing, chain: list[x509.Certificate], secret: Callable[[], str]
) -> Iterator[Signer]:
    from pkcs11 import PinIncorrect, PinLenRange, PinLocked, PKCS11Error
    from pyhanko.config.pkcs11 import TokenCriteria
    from pyhanko.sign.pkcs11 import PKCS11Signer, open_pkcs11_session

    module, token, key = settings.pkcs11_module, settings.pkcs11_token, settings.pkcs11_key
    if not key:
        raise InputError("Set signing.pkcs11_key in the settings to the key's label on the token.")
    pin, criteria = secret(), TokenCriteria(label=token) if token else None
    try:
        session = open_pkcs11_session(str(module), token_criteria=criteria, user_pin=pin)
    except (PinIncorrect, PinLenRange):
        raise InputError(
            f"{module}: the token's PIN is wrong. Try again, or correct RAILCST_KEY_PASSWORD."
        ) from None
    except PinLocked:
        raise InputError(f"{module}: the token's PIN is locked. Have it unlocked.") from None
    except (PKCS11Error, SigningError, RuntimeError, OSError) as error:
        raise InputError(
            f"{module}: the token cannot be opened ({error}). Insert it, and check "
            "signing.pkcs11_module and signing.pkcs11_token."
        ) from None
    with session:
        try:
            certificate = settings.pkcs11_certificate or key
            signer = PKCS11Signer(session, certificate, key_label=key, ca_chain=chain)
            assert signer.signing_cert  # reads the certificate and finds the key
        except (PKCS11Error, SigningError) as error:
            raise InputError(
                f"{module}: the key or its certificate is not on the token ({error}). Check "
                "signing.pkcs11_key and signing.pkcs11_certificate."
            ) from None
        yield signer


def _checked(signer: Signer, source: Path | None) -> Signer:
    certificate, now = signer.signing_cert, datetime.now(UTC)
    assert certificate is not None
    usage, key = certificate.key_usage_value, certificate.public_key
    faults = {
        f"expired on {certificate.not_valid_after:%Y-%m-%d}": now > certificate.not_valid_after,
        f"is not valid before {certificate.not_valid_before:%Y-%m-%d}": (
            now < certificate.not_valid_before
        ),
        "is not meant for signing: its key usage has neither digitalSignature nor nonRepudiation": (
            usage is None or not SIGNING_USAGES & usage.native
        ),
        "has an RSA key of under 2048 bits": key.algorithm == "rsa" and key.bit_size < 2048,
    }
    for fault, applies in faults.items():
        if applies:
            raise InputError(
                f"{source}: the certificate of {holder(certificate)} {fault}. Use another one."
            )
    return signer
