"""Reads certificates, names their holders and says what they are meant for."""

from collections.abc import Iterable
from pathlib import Path

from asn1crypto import x509
from pyhanko.keys import load_certs_from_pemder_data

from railcst.errors import InputError
from railcst.storage.text import marked_encoding

SIGNING_USAGES = {"non_repudiation", "digital_signature"}
_SIGNING_PURPOSES = {
    "2.5.29.37.0",  # any purpose
    "1.3.6.1.5.5.7.3.4",  # e-mail protection, which many seals carry for want of a better one
    "1.3.6.1.5.5.7.3.36",  # document signing, RFC 9336
    "1.3.6.1.4.1.311.10.3.12",  # Microsoft's document signing
    "1.2.840.113583.1.1.5",  # Adobe's authentic documents
    "2.16.840.1.114027.40.11",  # Entrust's document signing
}


def read_file(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError.of(
            f"cannot be read ({error.strerror}).", "Check the path.", at=path
        ) from None


def load_certificates(paths: Iterable[Path]) -> list[x509.Certificate]:
    return [each for path in paths for each in _certificates(_as_saved(read_file(path)), path)]


def certificates_in(content: bytes, path: Path) -> list[x509.Certificate]:
    """This checks a file before it is saved among the settings, where no bare key belongs."""
    if b"PRIVATE KEY-----" in (content := _as_saved(content)):
        raise InputError.of(
            "this holds a private key.", "Give a file with the certificate alone.", at=path
        )
    return _certificates(content, path)


def _certificates(content: bytes, path: Path) -> list[x509.Certificate]:
    try:
        found = [each for each in load_certs_from_pemder_data(content) if each.subject.native]
    except (ValueError, TypeError, LookupError):
        found = []
    if not found:
        raise InputError.of("this is not a certificate.", "Give one in PEM or DER form.", at=path)
    return found


def _as_saved(content: bytes) -> bytes:
    """Notepad and PowerShell put a byte-order mark before PEM, which is text."""
    codec = marked_encoding(content)
    return content.decode(codec, errors="replace").encode() if codec else content


def holder(certificate: x509.Certificate) -> str:
    subject = certificate.subject.native
    names = [str(subject[key]) for key in ("common_name", "organization_name") if key in subject]
    return ", ".join(dict.fromkeys(names)) or str(certificate.subject.human_friendly)


def other_purposes(certificate: x509.Certificate) -> str | None:
    """What its extended key usage confines it to, if signing documents is not part of that."""
    purposes = certificate.extended_key_usage_value
    if not purposes or _SIGNING_PURPOSES & {purpose.dotted for purpose in purposes}:
        return None
    return ", ".join(name.replace("_", " ") for name in purposes.native)


def stamps_time(certificate: x509.Certificate) -> bool:
    purposes = certificate.extended_key_usage_value
    return purposes is not None and "time_stamping" in purposes.native
