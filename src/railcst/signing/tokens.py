"""A signing key on a PKCS#11 token."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from asn1crypto import x509
from pkcs11 import (
    Attribute,
    ObjectClass,
    PinIncorrect,
    PinLenRange,
    PinLocked,
    PKCS11Error,
    Session,
)
from pyhanko.config.pkcs11 import TokenCriteria
from pyhanko.sign.general import SigningError
from pyhanko.sign.pkcs11 import PKCS11Signer, open_pkcs11_session
from pyhanko.sign.signers import Signer

from railcst.errors import InputError
from railcst.settings import Signing
from railcst.signing.key_types import mechanism_for


@contextmanager
def token_key(
    settings: Signing, chain: list[x509.Certificate], secret: Callable[[], str]
) -> Iterator[Signer]:
    module, token, key = str(settings.pkcs11_module), settings.pkcs11_token, settings.pkcs11_key
    if not key:
        raise InputError.of(
            "Set signing.pkcs11_key in the settings to the key's label on the token."
        )
    pin, criteria = secret(), TokenCriteria(label=token) if token else None
    try:
        session = open_pkcs11_session(module, token_criteria=criteria, user_pin=pin)
    except (PinIncorrect, PinLenRange):
        raise InputError.of(
            "the token's PIN is wrong. It was tried once, and a token locks after a few tries.",
            "Try again, or correct RAILCST_KEY_PASSWORD.",
            at=module,
        ) from None
    except PinLocked:
        raise InputError.of("the token's PIN is locked.", "Have it unlocked.", at=module) from None
    except (PKCS11Error, SigningError, RuntimeError, OSError) as error:
        raise InputError.of(
            f"the token cannot be opened ({error}).",
            "Insert it, and check signing.pkcs11_module and signing.pkcs11_token.",
            at=module,
        ) from None
    with session:
        try:
            label = settings.pkcs11_certificate or key
            certificate = PKCS11Signer(session, label, key_label=key).signing_cert
            signer = PKCS11Signer(
                session,
                signing_cert=certificate,
                key_label=key,
                ca_chain=chain,
                signature_mechanism=mechanism_for(certificate),
                # Many tokens have ECDSA only for a digest that was made outside.
                use_raw_mechanism=certificate.public_key.algorithm == "ec",
                base_sign_kwargs={"pin": pin} if _wants_pin_each_time(session, key) else None,
            )
        except (PKCS11Error, SigningError) as error:
            raise InputError.of(
                f"the key or its certificate is not on the token ({error}).",
                "Check signing.pkcs11_key and signing.pkcs11_certificate.",
                at=module,
            ) from None
        yield signer


def _wants_pin_each_time(session: Session, label: str) -> bool:
    query = {Attribute.CLASS: ObjectClass.PRIVATE_KEY, Attribute.LABEL: label, Attribute.SIGN: True}
    try:
        return any(key[Attribute.ALWAYS_AUTHENTICATE] for key in list(session.get_objects(query)))
    except PKCS11Error:  # an older token does not know the attribute
        return False
