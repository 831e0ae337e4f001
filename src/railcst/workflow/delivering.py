"""Delivers a mailing exactly once, and records each message."""

from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from functools import partial

from railcst.archive.bag import digest
from railcst.archive.store import Archive, Revision
from railcst.errors import CheckError, InputError
from railcst.mail.addresses import Addressee
from railcst.mail.dispatch import DispatchRecord, Event, Status
from railcst.mail.messages import Message
from railcst.mail.smtp import Courier
from railcst.storage import locked
from railcst.workflow.feedback import Feedback
from railcst.workflow.outbox import dispatch_record
from railcst.workflow.sending import Mailing


def deliver(mailing: Mailing, feedback: Feedback, tell: Callable[[Event], None]) -> None:
    """`tell` hears the last word on each address as soon as there is one."""
    revision, archive = mailing.revision, Archive(mailing.settings.archive)
    record = dispatch_record(archive, revision.record.year)
    if revision.record.specimen:
        raise InputError(f"{revision.folder} is a specimen, and a specimen is never delivered.")
    password = partial(feedback.secret, "RAILCST_SMTP_PASSWORD", "Password for the mail server")
    courier = Courier(mailing.settings.mail, password)
    with locked(record.path.with_name(".dispatch-lock")):
        if archive.newest(revision.record.year) != revision:
            raise CheckError("A correction was issued meanwhile. Nothing was sent; run send again.")
        # All are composed first, so that a fault in one template stops the run before any leaves.
        owed = [(i, mailing.message(i)) for i in mailing.items() if i.owed(mailing.resend)]
        for item, message in owed:
            outcomes: dict[tuple[str, ...], Event] = {}
            report = partial(_record, record, revision, item.addressee, message, outcomes)
            mailboxes = item.owed(mailing.resend)
            courier.deliver(message.sender.addr_spec, mailboxes, message.as_bytes(), report)
            for event in outcomes.values():
                tell(event)


def _record(
    record: DispatchRecord,
    revision: Revision,
    addressee: Addressee,
    message: Message,
    outcomes: dict[tuple[str, ...], Event],
    status: Status,
    mailboxes: Sequence[str],
    reply: str,
) -> None:
    outcomes[tuple(mailboxes)] = event = Event(
        time=datetime.now(UTC).replace(microsecond=0),
        revision=revision.record.revision,
        revision_digest=revision.digest,
        kind=addressee.kind,
        addressee=addressee.code,
        addresses=list(mailboxes),
        message_id=message.id,
        attachments=[(path, digest(content)) for path, content in message.attachments.items()],
        status=status,
        reply=reply,
    )
    record.append(event)
