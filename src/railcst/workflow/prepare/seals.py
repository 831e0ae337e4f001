"""The office gets a seal to practise with, or names its own and the certificates that it trusts."""

from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from railcst.errors import InputError, Place
from railcst.inputs.files import InputFile
from railcst.settings import Settings, load_settings
from railcst.settings.writing import Key, as_written, change_settings
from railcst.workflow.prepare.own_files import keep_file

FOLDER = "seal"
_PRACTICE = "practice-seal"


def has_seal(settings: Settings) -> bool:
    return bool(settings.signing.pkcs12 or settings.signing.pkcs11_module)


def is_for_practice(settings: Settings) -> bool:
    """This only tells the user what to expect. A specimen is one by its certificate."""
    return bool((key := settings.signing.pkcs12) and key.name.startswith(_PRACTICE))


def make_practice_seal(config: Path) -> Path:
    """It has no password, since all that it seals says "Specimen"."""
    from railcst.signing.specimen_key import practice_seal

    settings = load_settings(config)
    if has_seal(settings):
        text, cure = "a seal is named already.", "Practise in another folder."
        raise InputError.of(text, cure, Place(config, "signing"))
    key, certificate = practice_seal()
    own = [InputFile(Path(f"{_PRACTICE}.pem"), certificate)]
    values = named_key(config, InputFile(Path(f"{_PRACTICE}.p12"), key))
    values |= named_certificates(config, "trust", own)
    if settings.signing.signers:
        values |= named_certificates(config, "signers", own)
    return change_settings(config, values).signing.pkcs12 or config


def named_key(config: Path, key: InputFile) -> dict[Key, object]:
    """It is kept in a folder that only its owner can open."""
    from asn1crypto.pkcs12 import Pfx

    try:
        Pfx.load(key.given)["auth_safe"]["content_type"]
    except (ValueError, TypeError):
        cure = "Give the file that holds the key, whose name usually ends in .p12 or .pfx."
        raise InputError.of("this is not a PKCS#12 file.", cure, key.path) from None
    name = keep_file(config, key, FOLDER, private=True)
    return {("signing", "pkcs12"): name, ("signing", "pkcs11_module"): None}


def named_certificates(
    config: Path,
    purpose: Literal["trust", "timestamp_trust", "chain", "signers"],
    files: Sequence[InputFile],
) -> dict[Key, object]:
    """Those that are named stay, as older revisions are verified with them."""
    from railcst.signing.certificates import certificates_in

    for file in files:
        certificates_in(file.given, file.path)
    named = as_written(config).get("signing", {}).get(purpose, [])
    names = [named] if isinstance(named, str) else list(named)
    names += [keep_file(config, file, "certificates") for file in files]
    return {("signing", purpose): list(dict.fromkeys(names))}
