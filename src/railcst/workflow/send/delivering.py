"""Delivers a mailing exactly once, and records each message."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import partial

from railcst.archive.bag import digest
from railcst.archive.revision import Revision
from railcst.errors import (
    CheckError,
    Fault,
    InputError,
    Place,
    remark,
)
from railcst.mail.addresses import Addressee
from railcst.mail.connection import MailServer
from railcst.mail.dispatch import DispatchRecord, Event, Status
from railcst.mail.login import PASSWORD_VARIABLE, TOKEN_VARIABLE, Login
from railcst.mail.messages import Message
from railcst.mail.pacing import send_all
from railcst.mail.smtp import Attempt, MailConnection
from railcst.settings import Mail
from railcst.workflow.archived import VerifiedArchive
from railcst.workflow.feedback import Feedback, user_name
from railcst.workflow.send.composing import Mailing


def deliver(mailing: Mailing, feedback: Feedback, tell: Callable[[Event], None]) -> None:
    """`tell` hears the last word on each address as soon as there is one."""
    revision, archive, server = mailing.revision, mailing.archive, mailing.settings.mail
    if revision.record.specimen:
        raise InputError.of(f"{revision.folder} is a specimen, and a specimen is never delivered.")
    connection = MailConnection(
        MailServer(server, partial(_login, server, feedback)), feedback.note
    )
    queueing = partial(
        feedback.note, remark("Another run is sending this year's mail. Waiting for it.")
    )
    with archive.dispatching(revision.record.year, queueing) as record:
        _refuse_superseded(archive, revision)
        # All are composed first, so that a fault in one template stops the run before any leaves.
        deliveries = [
            _Delivery(archive, record, revision, item.addressee, mailing.message(item), owed, tell)
            for item in mailing.items()
            if (owed := item.owed(mailing.resend))
        ]
        given_up = send_all(deliveries, connection, server.per_minute, feedback.note)
        for delivery in given_up:
            delivery.tell_outcome()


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


def _refuse_superseded(archive: VerifiedArchive, revision: Revision) -> None:
    if archive.newest_number(revision.record.year) != revision.number:
        raise CheckError.of(
            "A correction was issued meanwhile. Nothing more was sent; run send again."
        )


@dataclass
class _Delivery:
    archive: VerifiedArchive
    record: DispatchRecord
    revision: Revision
    addressee: Addressee
    message: Message
    mailboxes: list[str]  # those that are still to be tried
    tell: Callable[[Event], None]
    untold: dict[tuple[str, ...], Event] = field(default_factory=dict)

    def __str__(self) -> str:
        return str(self.addressee)

    def send_through(self, connection: MailConnection) -> Attempt:
        _refuse_superseded(self.archive, self.revision)  # a paced run lasts for minutes
        self.untold.clear()
        sender, content = self.message.sender.addr_spec, self.message.as_bytes()
        attempt = connection.deliver(sender, self.mailboxes, content, self._record)
        self.mailboxes = attempt.put_off
        self.tell_outcome(but_for=attempt.put_off)
        return attempt

    def tell_outcome(self, but_for: Sequence[str] = ()) -> None:
        for mailboxes in [key for key in self.untold if key[0] not in but_for]:
            self.tell(self.untold.pop(mailboxes))

    def _record(self, status: Status, mailboxes: Sequence[str], reply: str) -> None:
        earlier = self.untold.get(tuple(mailboxes))
        event = Event(
            time=datetime.now(UTC).replace(microsecond=0),
            revision=self.revision.record.revision,
            revision_digest=self.revision.digest,
            kind=self.addressee.kind,
            addressee=self.addressee.code,
            addresses=list(mailboxes),
            message_id=self.message.id,
            attachments=[(path, digest(file)) for path, file in self.message.attachments.items()],
            status=status,
            reply=reply,
            user=user_name(),
        )
        try:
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
