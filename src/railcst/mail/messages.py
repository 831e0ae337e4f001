"""A message with its attachments, as bytes for a server or an .eml file."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from email import policy, utils
from email.header import Header
from email.headerregistry import Address
from email.message import EmailMessage
from functools import cached_property
from pathlib import PurePosixPath

from railcst.mail.addresses import Recipients

_SEVEN_BIT = policy.SMTP.clone(cte_type="7bit")
# Folding an accented name at 78 characters can put a space into it, or take one out.
_UNFOLDED = _SEVEN_BIT.clone(max_line_length=900)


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
            message.add_attachment(content, "application", "pdf", filename=PurePosixPath(path).name)
        headers = {
            "From": self.sender,
            "To": self.recipients.to,
            "Cc": self.recipients.cc,
            "Date": utils.format_datetime(datetime.now().astimezone()),
            "Message-ID": self.id,
            "Content-Language": ", ".join(code.replace("_", "-") for code in self.languages),
            "X-Unsent": "1" * unsent,  # a mail program then opens it ready to send
        }
        for name, value in headers.items():
            if value:
                message[name] = value
        subject = Header(" ".join(self.subject.split()), header_name="Subject")
        message.set_raw("Subject", subject.encode(linesep="\r\n"))  # folded as RFC 2047 asks
        return message.as_bytes(policy=_UNFOLDED)
