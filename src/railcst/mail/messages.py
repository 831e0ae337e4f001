"""A message with its attachments, as bytes for a server or an .eml file."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from email import message_from_bytes, policy, utils
from email.headerregistry import Address
from email.message import EmailMessage
from functools import cached_property
from pathlib import PurePosixPath

from railcst.mail.addresses import Recipients
from railcst.mail.headers import address_field, text_field

_SEVEN_BIT = policy.SMTP.clone(cte_type="7bit")
_AS_FOLDED = _SEVEN_BIT.clone(refold_source="none")
# Not from mimetypes, whose answer depends on the machine.
_TYPES = {
    ".pdf": "pdf",
    ".xlsx": "vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
_IN_THE_NAME = {
    ("requests", ".pdf"): "request",
    ("notices", ".xlsx"): "calculation",
    ("figures", ".xlsx"): "figures",
}


def attachment_name(path: str) -> str:
    """A state's files differ only by their folder, which a message does not carry."""
    file = PurePosixPath(path)
    word = _IN_THE_NAME.get((file.parent.name, file.suffix))
    return file.name.replace(".", f".{word}.", 1) if word else file.name


@dataclass(frozen=True)
class Message:
    sender: Address
    recipients: Recipients
    subject: str
    body: str
    languages: tuple[str, ...]
    attachments: Mapping[str, bytes]  # by their paths in the revision, or in the year's output

    @cached_property
    def id(self) -> str:
        return utils.make_msgid(domain=self.sender.domain)

    def as_bytes(self, unsent: bool = False) -> bytes:
        message = EmailMessage(_SEVEN_BIT)
        message.set_content(self.body, cte="quoted-printable")
        for path, content in self.attachments.items():
            subtype = _TYPES.get(PurePosixPath(path).suffix, "octet-stream")
            message.add_attachment(content, "application", subtype, filename=attachment_name(path))
        headers = {
            "From": address_field("From", [self.sender]),
            "To": address_field("To", self.recipients.to),
            "Cc": address_field("Cc", self.recipients.cc),
            "Subject": text_field("Subject", self.subject),
            "Date": utils.format_datetime(datetime.now().astimezone()),
            "Message-ID": self.id,
            "Content-Language": ", ".join(code.replace("_", "-") for code in self.languages),
            "X-Unsent": "1" * unsent,  # a mail program then opens it ready to send
        }
        for name, value in headers.items():
            if value:
                message.set_raw(name, value)
        return message.as_bytes(policy=_AS_FOLDED)

    def id_of_copy(self, content: bytes) -> str | None:
        """It is None unless that file says the same, to the same people, with the same files."""
        theirs = message_from_bytes(content)
        same = _substance(content) == _substance(self.as_bytes())
        return str(theirs["Message-ID"]) if same and theirs["Message-ID"] else None


def _substance(content: bytes) -> list[object]:
    """The headers stay unparsed, as Python's parser fails on some that are malformed."""
    message = message_from_bytes(content)
    parts = [(part.get_filename(), part.get_payload(decode=True)) for part in message.walk()]
    return [*(message.get_all(field) for field in ("From", "To", "Cc", "Subject")), *parts]


def without_attachments(content: bytes, places: Mapping[bytes, str]) -> bytes:
    """Each attachment that has a place gives way to a reference to it (RFC 2046, section 5.2.3).

    Every other byte stays, so the message can be put together again exactly.
    """
    if not (boundary := message_from_bytes(content).get_boundary()):
        return content
    delimiter = f"\r\n--{boundary}".encode()
    parts = content.split(delimiter)
    for index, part in enumerate(parts[2:-1], 2):  # after the headers and the text
        head, gap, _ = part.partition(b"\r\n\r\n")
        file = message_from_bytes(part.lstrip()).get_payload(decode=True)
        if isinstance(file, bytes) and (place := places.get(file)):
            kind = f'message/external-body; access-type=local-file; name="{place}"'
            parts[index] = f"\r\nContent-Type: {kind}\r\n".encode() + head + gap
    return delimiter.join(parts)
