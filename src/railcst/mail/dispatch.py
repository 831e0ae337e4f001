"""dispatch.jsonl, format 1: one line for each event in sending, only ever appended to."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from pydantic import BaseModel, TypeAdapter

from railcst.mail.addresses import Addressee
from railcst.storage.journal import Journal

FORMAT = 1
FILE_NAME = "dispatch.jsonl"


class Status(StrEnum):
    SENT = "sent"
    FAILED = "failed"
    UNCERTAIN = "uncertain"
    NOT_YET_SENT = "not yet sent"


class Event(BaseModel):
    """Of several events for one message and address, the last one holds."""

    format: int = FORMAT
    time: datetime
    revision: int  # 0 for a message that needs none
    revision_digest: str
    kind: str
    addressee: str
    addresses: list[str]
    message_id: str
    attachments: list[tuple[str, str]]  # path and SHA-512
    status: Status
    reply: str
    kept: tuple[str, str] | None = None  # the message as it left: path in the year, and SHA-512
    user: str | None = None  # the account under which it was sent
    by_hand: bool = False  # the user says that it left from a mail program
    bcc: list[str] = []  # apart from `addresses`, since a copy is no delivery to the addressee
    reply_by: date | None = None  # of the check of the figures, which no revision records
    about: list[str] = []  # of a reminder: the kinds of reply that it asks for

    @property
    def mailboxes(self) -> list[str]:
        return [*self.addresses, *self.bcc]

    @property
    def day(self) -> date:
        """The record keeps UTC, and deadlines go by the office's own calendar."""
        return self.time.astimezone().date()


class AddressStatus(NamedTuple):
    status: Status
    event: Event | None = None


def worst(standings: Iterable[AddressStatus]) -> AddressStatus:
    """It is the one that most calls for the user's attention."""
    order = (Status.FAILED, Status.UNCERTAIN, Status.NOT_YET_SENT, Status.SENT)
    return min(standings, key=lambda s: order.index(s.status), default=AddressStatus(order[2]))


_LINES = TypeAdapter(Event)


@dataclass(frozen=True)
class DispatchRecord:
    path: Path

    @property
    def _journal(self) -> Journal[Event]:
        return Journal(self.path, _LINES, FORMAT, "what was sent")

    def append(self, event: Event) -> None:
        self._journal.append(event)

    def events(self) -> list[Event]:
        # A line cut off by a crash is safe to skip: "uncertain" is written in full before a
        # message is handed over, so nothing that may have left is forgotten.
        return self._journal.read()


def events_for(addressee: Addressee, events: Iterable[Event]) -> list[Event]:
    return [event for event in events if (event.kind, event.addressee) == addressee]


def final_events(events: Iterable[Event]) -> list[Event]:
    """What became of each message at each address: every attempt is first recorded as uncertain."""
    last = {(event.message_id, mailbox): event for event in events for mailbox in event.addresses}
    return list(last.values())


def revisions_that_left(addressee: Addressee, events: Iterable[Event]) -> set[int]:
    """Those of which the addressee has, or may have, a message."""
    outcomes = final_events(events_for(addressee, events))
    return {event.revision for event in outcomes if event.status is not Status.FAILED}


def standing(
    mailbox: str, events: Sequence[Event], is_current: Callable[[int], bool]
) -> AddressStatus:
    """Where one address stands. `is_current` tells if a revision's message still holds for it."""
    attempts = {e.message_id: e for e in events if mailbox.lower() in map(str.lower, e.mailboxes)}
    left = [event for event in attempts.values() if event.status is not Status.FAILED]
    if left and is_current(left[-1].revision):
        return AddressStatus(left[-1].status, left[-1])
    last = list(attempts.values())[-1] if attempts else None
    if last and last.status is Status.FAILED and is_current(last.revision):
        return AddressStatus(Status.FAILED, last)
    return AddressStatus(Status.NOT_YET_SENT)
