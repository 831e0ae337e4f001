"""However a message leaves, it is kept as it left, and its fate is recorded."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial

from railcst.archive.bag import PAYLOAD, digest
from railcst.errors import CheckError, remark
from railcst.mail.dispatch import DispatchRecord, Event, Status
from railcst.mail.messages import without_attachments
from railcst.workflow.feedback import Feedback, user_name
from railcst.workflow.send.mailing import Mailing, Outgoing
from railcst.workflow.send.outbox import OwedMessage


@dataclass(frozen=True)
class DispatchResult:
    events: Sequence[Event]  # this run's last word on each address
    items: Sequence[OwedMessage]  # as they stand now, with earlier runs

    @property
    def left(self) -> int:
        """So many messages surely left in this run."""
        return len({event.message_id for event in self.events if event.status is Status.SENT})

    @property
    def statuses(self) -> set[Status]:
        standings = (each for item in self.items for each in item.standings.values())
        return {*(event.status for event in self.events), *(each.status for each in standings)}

    @property
    def complete(self) -> bool:
        """Nothing is owed or in doubt any more."""
        return self.statuses <= {Status.SENT}


@contextmanager
def recording(mailing: Mailing, feedback: Feedback) -> Iterator[DispatchRecord]:
    """What is owed must be worked out within this, where no other run can send it."""
    waiting = remark("Another run is sending this year's mail. Waiting for it.")
    with mailing.archive.dispatching(mailing.year, partial(feedback.note, waiting)) as record:
        refuse_superseded(mailing)
        yield record


def refuse_superseded(mailing: Mailing) -> None:
    if mailing.revision and mailing.archive.newest_number(mailing.year) != mailing.revision.number:
        raise CheckError.of(
            "A correction was issued meanwhile. Nothing more was sent; run send again."
        )


def keep(mailing: Mailing, outgoing: Outgoing, content: bytes) -> tuple[str, str]:
    """The attachments that a revision holds are not stored a second time."""
    if revision := mailing.revision:
        folder, files = f"../{revision.folder.name}/{PAYLOAD}", outgoing.message.attachments
        content = without_attachments(content, {files[path]: folder + path for path in files})
    return mailing.archive.keep_message(mailing.year, outgoing.addressee.file_name, content)


def event_of(
    mailing: Mailing,
    outgoing: Outgoing,
    status: Status,
    mailboxes: Sequence[str],
    reply: str,
    kept: tuple[str, str] | None,
) -> Event:
    revision, message = mailing.revision, outgoing.message
    return Event(
        time=datetime.now(UTC).replace(microsecond=0),
        revision=revision.record.revision if revision else 0,
        revision_digest=revision.digest if revision else "",
        kind=outgoing.addressee.kind,
        addressee=outgoing.addressee.code,
        addresses=[mailbox for mailbox in mailboxes if mailbox not in outgoing.blind],
        message_id=message.id,
        attachments=[(path, digest(file)) for path, file in message.attachments.items()],
        status=status,
        reply=reply,
        kept=kept,
        user=user_name(),
        bcc=[mailbox for mailbox in mailboxes if mailbox in outgoing.blind],
        reply_by=None if revision else outgoing.content.reply_by,
        about=list(outgoing.content.about),
    )
