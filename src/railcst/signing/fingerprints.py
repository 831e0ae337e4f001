"""A fingerprint is the SHA-256 of a certificate, and lets a reader trust that one seal."""

import re

from railcst.errors import InputError, Place


def written_fingerprint(fingerprint: bytes) -> str:
    """It has no separators, so that it fits one line of a message and can be pasted whole."""
    return fingerprint.hex().upper()


def read_fingerprint(text: str) -> bytes:
    """Other programs write it in either case, and with colons or spaces."""
    digits = re.sub(r"[\s:]", "", text)
    if not re.fullmatch("[0-9a-fA-F]{64}", digits):
        raise InputError.of(
            f"{text!r} is not a SHA-256 fingerprint.",
            "Give all its 64 digits, 0 to 9 and A to F.",
            at=Place(within="--fingerprint"),
        )
    return bytes.fromhex(digits)
