"""Who gets a message, with every address checked before anything leaves."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from email.headerregistry import Address
from typing import NamedTuple

from railcst.errors import InputError
from railcst.settings import Settings

_ATOM = r"[A-Za-z0-9!#$%&'*+/=?^_`{|}~-]+"
_MAILBOX = re.compile(rf"({_ATOM}(?:\.{_ATOM})*)@((?:[\w-]+\.)+[\w-]+)")
_WITH_NAME = re.compile(r'"?([^<>"]*?)"?\s*<(.*)>')
# A line break, or an encoded word, which a mail program could decode into one.
_UNSAFE = re.compile(r"[\x00-\x1f\x7f\x85\u2028\u2029]|=\?")


class Addressee(NamedTuple):
    kind: str  # report, notice or request
    code: str  # a state's, or "commission"

    def __str__(self) -> str:
        return f"{self.code} {self.kind}"

    @property
    def file_name(self) -> str:
        return f"{self.code}.{self.kind}.eml"


@dataclass(frozen=True)
class Recipients:
    to: tuple[Address, ...]
    cc: tuple[Address, ...]

    @property
    def mailboxes(self) -> list[str]:
        return list({a.addr_spec.lower(): a.addr_spec for a in self.to + self.cc}.values())


def recipients_of(addressee: Addressee, settings: Settings) -> Recipients:
    entry, key = settings.recipient(addressee.code), f"recipients.{addressee.code}."
    name, to, cc = entry.name.default, entry.email, entry.cc
    if addressee.kind == "request" and entry.authority_email:
        name, to, cc = entry.authority_name.default, entry.authority_email, entry.authority_cc
        key += "authority_"
    elif addressee.kind == "request":
        cc = entry.authority_cc or cc
    if not any(to):
        raise InputError(f"{key}email: the address is missing. Add it to the settings.")
    return Recipients(_parse_all(to, name, f"{key}email"), _parse_all(cc, "", f"{key}cc"))


def sender_of(settings: Settings) -> Address:
    key = "mail.sender" if settings.mail.sender else "issuer.email"
    text = settings.mail.sender or settings.issuer.email
    if not text:
        raise InputError(f"{key}: the sender's address is missing. Add it to the settings.")
    return _parse(text, settings.issuer.name.default, key)


def check_addresses(addressees: Iterable[Addressee], settings: Settings) -> None:
    problems: list[str] = []
    for addressee in (None, *addressees):
        try:
            _ = recipients_of(addressee, settings) if addressee else sender_of(settings)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*dict.fromkeys(problems), "No message was written or sent.")


def _parse_all(texts: Sequence[str], name: str, key: str) -> tuple[Address, ...]:
    return tuple(_parse(text, name, key) for text in texts if text)


def _parse(text: str, name: str, key: str) -> Address:
    if _UNSAFE.search(text + name):
        raise InputError(
            f"{key}: the address or its name contains a line break or a control sequence. "
            "Write each as plain text on one line."
        )
    if named := _WITH_NAME.fullmatch(text):
        name, text = named[1] or name, named[2]
    try:
        if mailbox := _MAILBOX.fullmatch(text):
            return Address(name, mailbox[1], mailbox[2].encode("idna").decode())
    except UnicodeError:
        pass
    raise InputError(
        f"{key}: {text!r} is not an e-mail address. Write name@example.org, and several as "
        '["one@example.org", "two@example.org"].'
    )
