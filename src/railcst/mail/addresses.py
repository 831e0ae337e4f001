"""Who gets a message, with every address checked before anything leaves."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from email.headerregistry import Address
from functools import partial
from typing import NamedTuple

import idna

from railcst.errors import Fault, InputError, Place
from railcst.settings import Settings
from railcst.settings.values import NO_TEXT, PerLanguage

_ATOM = r"[A-Za-z0-9!#$%&'*+/=?^_`{|}~-]+"
_MAILBOX = re.compile(rf"({_ATOM}(?:\.{_ATOM})*)@(\S+)")
_DOMAIN = re.compile(r"(?:[\w-]{1,63}\.)+[\w-]{1,63}", re.ASCII)
_WITH_NAME = re.compile(r'"?([^<>"]*?)"?\s*<(.*)>')
# A line break, or an encoded word, which a mail program could decode into one.
_UNSAFE = re.compile(r"[\x00-\x1f\x7f\x85\u2028\u2029]|=\?")
_FOR_THE_AUTHORITY = ("request", "closure", "figures", "authority_reminder")


class Addressee(NamedTuple):
    kind: str  # report, notice, reminder, or one of those for the authority
    code: str  # a state's, or "commission"

    def __str__(self) -> str:
        return f"{self.code} {self.kind.replace('_', ' ')}"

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


def recipients_of(addressee: Addressee, settings: Settings, language: str = "en") -> Recipients:
    entry, key = settings.recipient(addressee.code), f"recipients.{addressee.code}."
    name, to, cc = entry.name, entry.email, entry.cc
    if addressee.kind in _FOR_THE_AUTHORITY and entry.authority_email:
        name, to, cc = entry.authority_name, entry.authority_email, entry.authority_cc
        key += "authority_"
    elif addressee.kind in _FOR_THE_AUTHORITY:
        cc = entry.authority_cc or cc
    if not any(to):
        raise InputError.of(f"{key}email: the address is missing.", "Add it to the settings.")
    return Recipients(
        tuple(_parse(text, name, language, f"{key}email") for text in to if text),
        tuple(_parse(text, NO_TEXT, language, f"{key}cc") for text in cc if text),
    )


def sender_of(settings: Settings, language: str = "en") -> Address:
    key = "mail.sender" if settings.mail.sender else "issuer.email"
    text = settings.mail.sender or settings.issuer.email
    if not text:
        raise InputError.of(
            "the sender's address is missing.", "Add it to the settings.", at=Place(within=key)
        )
    return _parse(text, settings.issuer.name, language, key)


def blind_copies(settings: Settings) -> list[str]:
    """They are named to the server alone, and in no header."""
    copies = (_parse(text, NO_TEXT, "en", "mail.bcc") for text in settings.mail.bcc if text)
    return Recipients((), tuple(copies)).mailboxes


def check_addresses(addressees: Iterable[Addressee], settings: Settings) -> None:
    problems: list[Fault] = []
    checks: list[Callable[[Settings], object]] = [sender_of, blind_copies]
    checks += (partial(recipients_of, addressee) for addressee in addressees)
    for check in checks:
        try:
            check(settings)
        except InputError as error:
            problems += error.faults
    if problems:
        raise InputError(*dict.fromkeys(problems), Fault("No message was written or sent."))


def is_address(text: str) -> bool:
    with suppress(InputError):
        return bool(_parse(text, NO_TEXT, "en", ""))
    return False


def ascii_domain(domain: str) -> str:
    """By IDNA 2008. Python's own codec is IDNA 2003, which makes another domain of one with ß."""
    return domain if domain.isascii() else idna.encode(domain, uts46=True).decode()


def _parse(text: str, names: PerLanguage[str], language: str, key: str) -> Address:
    # In every language, so that one check before sending holds for all messages.
    if any(map(_UNSAFE.search, (text, names.default, *dict(names.texts).values()))):
        raise InputError.of(
            "the address or its name contains a line break or a control sequence.",
            "Write each as plain text on one line.",
            at=Place(within=key),
        )
    name = names.get(language)
    if named := _WITH_NAME.fullmatch(text):
        name, text = named[1] or name, named[2]
    if mailbox := _MAILBOX.fullmatch(text):
        with suppress(UnicodeError):
            if _DOMAIN.fullmatch(domain := ascii_domain(mailbox[2])):
                return Address(name, mailbox[1], domain)
    if not text.rpartition("@")[0].isascii():
        raise InputError.of(
            f"{text!r} has a character outside ASCII before the @, which not every mail server "
            "carries.",
            "Write an address without one, and a name as Name <name@example.org>.",
            at=Place(within=key),
        )
    raise InputError.of(
        f"{text!r} is not an e-mail address.",
        'Write name@example.org, and several as ["one@example.org", "two@example.org"].',
        at=Place(within=key),
    )
