"""What each addressee of a revision is owed, given the dispatch record."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from railcst.archive.record import ArchivedDocument
from railcst.archive.store import Archive, Revision
from railcst.errors import CheckError, InputError
from railcst.mail import dispatch
from railcst.mail.addresses import Addressee, recipients_of
from railcst.mail.dispatch import DispatchRecord, Event, Standing, Status
from railcst.results.changes import compare
from railcst.settings import COMMISSION, Settings


@dataclass(frozen=True)
class Item:
    addressee: Addressee
    documents: Sequence[ArchivedDocument]
    standings: dict[str, Standing]  # by address

    def owed(self, resend: bool) -> list[str]:
        done = (Status.SENT,) if resend else (Status.SENT, Status.UNCERTAIN)
        return [mailbox for mailbox, s in self.standings.items() if s.status not in done]


def dispatch_record(revision: Revision) -> DispatchRecord:
    return DispatchRecord(revision.folder.parent / dispatch.FILE_NAME)


def documents_by_addressee(revision: Revision) -> dict[Addressee, list[ArchivedDocument]]:
    documents = defaultdict(list)
    for document in revision.record.documents:
        documents[Addressee(document.kind, document.state or COMMISSION)].append(document)
    return documents


def outbox(revision: Revision, settings: Settings) -> list[Item]:
    record, events = revision.record, dispatch_record(revision).events()
    if (latest := max((event.revision for event in events), default=0)) > record.revision:
        raise CheckError(
            f"{dispatch_record(revision).path}: revision {latest} was sent, but is missing from "
            "the archive. Restore it from a backup."
        )

    @cache
    def changed_since(number: int) -> set[str]:
        if number == record.revision:
            return set()
        earlier = Archive(settings.archive).revision(record.year, number)
        return compare(earlier.results, revision.results).states | {COMMISSION}

    def standings(addressee: Addressee) -> dict[str, Standing]:
        own = dispatch.events_for(addressee, events)
        return {
            mailbox: dispatch.standing(
                mailbox, own, lambda n: addressee.code not in changed_since(n)
            )
            for mailbox in _mailboxes(addressee, settings, own)
        }

    return [
        Item(addressee, documents, standings(addressee))
        for addressee, documents in documents_by_addressee(revision).items()
    ]


def _mailboxes(addressee: Addressee, settings: Settings, events: Sequence[Event]) -> list[str]:
    try:
        return recipients_of(addressee, settings).mailboxes
    except InputError:
        # An auditor has the record, but perhaps not the settings.
        return list(dict.fromkeys(mailbox for event in events for mailbox in event.addresses))
