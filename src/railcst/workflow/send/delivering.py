"""A mailing is delivered exactly once, and each message is recorded."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Self

from railcst.errors import Fault, InputError, Place
from railcst.mail.connection import MailServer
from railcst.mail.dispatch import DispatchRecord, Event, Status
from railcst.mail.login import PASSWORD_VARIABLE, TOKEN_VARIABLE, Login
from railcst.mail.pacing import send_all
from railcst.mail.smtp import Attempt, Envelope, MailConnection
from railcst.settings import Mail
from railcst.workflow.feedback import Feedback
from railcst.workflow.send.files import write_workbooks
from railcst.workflow.send.mailing import Mailing, Outgoing
from railcst.workflow.send.recording import (
    DispatchResult,
    event_of,
    keep,
    recording,
    refuse_superseded,
)

_SLACK = 200  # bytes, since a message's random ID differs in length from one composing to the next


def deliver(
    mailing: Mailing, out: Path, feedback: Feedback, tell: Callable[[Event], None] | None = None
) -> DispatchResult:
    """`tell` hears the last word on each address as soon as there is one."""
    server, events = mailing.settings.mail, []
    if mailing.specimen:
        what = mailing.revision.folder if mailing.revision else f"The assessment of {mailing.year}"
        raise InputError.of(f"{what} is a specimen, and a specimen is never delivered.")

    def hear(event: Event) -> None:
        events.append(event)
        if tell:
            tell(event)

    connection = MailConnection(
        MailServer(server, partial(_login, server, feedback)), feedback.note
    )
    write_workbooks(mailing, out, feedback)
    with recording(mailing, feedback) as record:
        deliveries = [_Delivery(mailing, record, each, hear) for each in mailing.owed()]
        pace = server.per_minute
        for given_up in send_all(deliveries, connection, pace, feedback.note, feedback.progress):
            given_up.tell_outcome()
    return DispatchResult(events, mailing.items())


def _login(server: Mail, feedback: Feedback) -> Login | None:
    token = os.environ.get(TOKEN_VARIABLE, "").strip()
    if token and not server.username:
        raise InputError.of(
            f"{TOKEN_VARIABLE} is set, but not the account that it is for.",
            "Add that to the settings, or unset the variable.",
            at=Place(within="mail.username"),
        )
    if not server.username:
        return None
    secret = token or feedback.secret(PASSWORD_VARIABLE, "Password for the mail server")
    return Login(server.username, secret, is_token=bool(token))


@dataclass
class _Delivery:
    mailing: Mailing
    record: DispatchRecord
    outgoing: Outgoing  # with the addresses that are still to be tried
    tell: Callable[[Event], None]
    untold: dict[tuple[str, ...], Event] = field(default_factory=dict)

    def __str__(self) -> str:
        return str(self.outgoing.addressee)

    def send_through(self, connection: MailConnection) -> Attempt:
        refuse_superseded(self.mailing)  # a paced run lasts for minutes
        self.untold.clear()
        outgoing, message = self.outgoing, self.outgoing.message
        content = message.as_bytes()
        divisible = bool(outgoing.item.by_file) and len(message.attachments) > 1
        envelope = Envelope(
            message.sender.addr_spec, outgoing.mailboxes, content, outgoing.blind, divisible
        )
        attempt = connection.deliver(envelope, partial(self._record, content))
        if not attempt.size_limit:
            self.outgoing = replace(outgoing, mailboxes=attempt.put_off)
        self.tell_outcome(but_for=attempt.put_off)
        return attempt

    def divided(self, limit: int) -> list[Self]:
        """Each part takes files while they fit. One that is too large alone is still offered."""
        compose = partial(self.mailing.outgoing, self.outgoing.item, self.outgoing.mailboxes)
        first, *others = self.outgoing.message.attachments
        groups = [[first]]
        for path in others:
            if len(compose([*groups[-1], path]).message.as_bytes()) + _SLACK <= limit:
                groups[-1].append(path)
            else:
                groups.append([path])
        return [replace(self, outgoing=compose(files), untold={}) for files in groups]

    def tell_outcome(self, but_for: Sequence[str] = ()) -> None:
        for mailboxes in [key for key in self.untold if key[0] not in but_for]:
            self.tell(self.untold.pop(mailboxes))

    def _record(self, content: bytes, status: Status, mailboxes: Sequence[str], reply: str) -> None:
        earlier = self.untold.get(tuple(mailboxes))
        kept = earlier.kept if earlier else None
        try:
            if status is Status.UNCERTAIN and not kept:  # it is about to be handed over
                kept = keep(self.mailing, self.outgoing, content)
            event = event_of(self.mailing, self.outgoing, status, mailboxes, reply, kept)
            self.record.append(event)
        except InputError as error:
            if status is Status.SENT:
                fate = "was accepted by the server. Do not resend it, whatever the record says"
            elif earlier and status is Status.UNCERTAIN:
                fate = "may have left"
            else:
                fate = "did not leave"
            which = f"The message {self} to {', '.join(mailboxes)}"
            raise InputError(*error.faults, Fault(f"{which} {fate}.")) from None
        self.untold[tuple(mailboxes)] = event
