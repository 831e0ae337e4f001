"""These are the settings as forms: each field's words, and its way into the file and back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal

from railcst.errors import InputError, Place
from railcst.mail.addresses import is_address
from railcst.settings.writing import Key

_EMAILS = "One address on each line."


@dataclass(frozen=True)
class Field:
    name: str  # its key within the section
    label: str
    kind: Literal["text", "lines", "email", "emails", "date", "number", "choice"] = "text"
    hint: str = ""
    choices: Mapping[str, str] = field(default_factory=dict)

    def place(self, section: Key, written: Mapping[str, Any]) -> tuple[Key, str]:
        """Of a text that is given in several languages, the form has the one that others get."""
        key, value = (*section, self.name), written
        for part in key:
            value = value.get(part, {})
        if value and isinstance(value, dict):
            language = "en" if "en" in value else next(iter(value))
            key, value = (*key, language), value[language]
        return key, "\n".join(value) if isinstance(value, list) else str(value or "")

    def value(self, text: str) -> object:
        """An empty field removes its setting."""
        lines, at = (
            [line.strip() for line in text.splitlines() if line.strip()],
            Place(within=self.name),
        )
        if not lines:
            return None
        if self.kind.startswith("email") and (wrong := [e for e in lines if not is_address(e)]):
            raise InputError.of(
                f"{wrong[0]!r} is not an e-mail address.", "Write name@example.org.", at
            )
        try:
            if self.kind == "date":
                return date.fromisoformat(lines[0])
            if self.kind == "number":
                return int(lines[0])
        except ValueError:
            example = "a date, such as 2027-09-30" if self.kind == "date" else "a whole number"
            raise InputError.of(f"{lines[0]!r} is not {example}.", at=at) from None
        return lines if self.kind in ("lines", "emails") else " ".join(lines)


@dataclass(frozen=True)
class Form:
    title: str
    section: str
    fields: tuple[Field, ...]


_ROLES = {
    "": "Do not say",
    "agency": "As the European Union Agency for Railways",
    "commission": "As the Commission",
}
_SECURITY = {
    "": "The usual way (STARTTLS)",
    "tls": "Encrypted from the start (TLS)",
    "none": "Not encrypted, for a server on this computer",
}
FORMS = {
    "issuer": Form(
        "Who issues the documents",
        "issuer",
        (
            Field("name", "Name of the office"),
            Field("address", "Postal address", "lines"),
            Field(
                "email",
                "Email address",
                "email",
                "The letters print it, and messages come from it.",
            ),
            Field("signatory", "Who signs", hint="A name or a function, such as Head of Unit."),
            Field("role", "In what capacity you write", "choice", choices=_ROLES),
        ),
    ),
    "dates": Form(
        "Dates for the answers",
        "documents",
        (
            Field("figures_by", "For a state's check of its figures", "date"),
            Field(
                "reply_by",
                "For a state's report on the causes",
                "date",
                "The Decision sets none. A date that a state was given stands.",
            ),
            Field(
                "details_by",
                "For the details of single accidents",
                "date",
                "Without one, the date for the report holds.",
            ),
        ),
    ),
    "seal": Form(
        "The seal",
        "signing",
        (
            Field(
                "timestamp_url",
                "Web address of a time-stamp service",
                hint="It proves when you signed, and is needed to renew the archive.",
            ),
            Field(
                "timestamp_username",
                "Your user name there",
                hint="Only if the service asks for one.",
            ),
        ),
    ),
    "token": Form(
        "A seal on a card or token",
        "signing",
        (
            Field(
                "pkcs11_module",
                "The token's driver",
                hint="The path of its PKCS#11 library, from the token's maker.",
            ),
            Field("pkcs11_token", "Label of the token"),
            Field("pkcs11_key", "Label of the key"),
        ),
    ),
    "mail": Form(
        "The mail server",
        "mail",
        (
            Field(
                "host",
                "Name of the server",
                hint="Without one, you send the messages from your own mail program.",
            ),
            Field("port", "Port", "number", "Only if it is not the usual one."),
            Field("security", "How to connect", "choice", choices=_SECURITY),
            Field(
                "username",
                "Your user name there",
                hint="The password is asked for each time, and is never stored.",
            ),
            Field("per_minute", "The most messages in a minute", "number", "Exchange allows 5."),
            Field("bcc", "Blind copy of every message", "emails", _EMAILS),
        ),
    ),
}
OF_THE_COMMISSION = (
    Field("name", "Name"),
    Field("address", "Postal address", "lines"),
    Field("email", "Email address", "emails", _EMAILS),
    Field("cc", "Copy to", "emails", _EMAILS),
)
OF_A_STATE = (
    *OF_THE_COMMISSION,
    Field("reply_by", "Its own date for the report on the causes", "date"),
    Field("authority_name", "Name of its safety authority"),
    Field("authority_address", "The authority's postal address", "lines"),
    Field(
        "authority_email",
        "The authority's email address",
        "emails",
        "Without one, requests go to the state's.",
    ),
)
