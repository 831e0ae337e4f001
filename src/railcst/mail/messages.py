"""A message with its attachments, as bytes for a server or an .eml file."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from email import policy, utils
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


def attachment_name(path: str) -> str:
    """A state's notice and request differ only by their folder, which a message does not carry."""
    file = PurePosixPath(path)
    if file.parent.name == "requests" and file.suffix == ".pdf":
        return file.name.replace(".", ".request.", 1)
    return file.name


@dataclass(frozen=True)
class Message:
    sender: Address
    recipients: Recipients
    subject: str
    body: str
    languages: tuple[str, ...]
    attachments: Mapping[str, bytes]  # by their paths in the revision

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
