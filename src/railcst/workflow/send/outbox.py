"""What each addressee of a revision is owed, given the dispatch record."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

from railcst.archive.record import ArchivedDocument
from railcst.archive.revision import Revision
from railcst.errors import InputError
from railcst.mail import dispatch
from railcst.mail.addresses import Addressee, recipients_of
from railcst.mail.dispatch import AddressStatus, Event, Status
from railcst.settings import COMMISSION, Settings
from railcst.workflow.archived import VerifiedArchive
from railcst.workflow.assess.comparing import changes_between

CLOSURE = "closure"  # the message that a request needs no further reply


@dataclass(frozen=True)
class OwedMessage:
    addressee: Addressee
    documents: Sequence[ArchivedDocument]
    standings: dict[str, AddressStatus]  # by address
    closes: Revision | None = None  # of a closure: the revision whose request it ends

    def owed(self, resend: bool) -> list[str]:
        done = (Status.SENT,) if resend else (Status.SENT, Status.UNCERTAIN)
        return [mailbox for mailbox, s in self.standings.items() if s.status not in done]


def documents_by_addressee(revision: Revision) -> dict[Addressee, list[ArchivedDocument]]:
    documents = defaultdict(list)
    for document in revision.record.documents:
        documents[Addressee(document.kind, document.state or COMMISSION)].append(document)
    return documents


def outbox(revision: Revision, archive: VerifiedArchive) -> list[OwedMessage]:
    record, settings = revision.record, archive.settings
    events = archive.events(record.year)

    @cache
    def changed_since(number: int) -> set[str]:
        if number == record.revision:
            return set()
        earlier = archive.revision(record.year, number)
        return changes_between(earlier, revision).states | {COMMISSION}

    def left(kind: str, state: str) -> set[int]:
        return dispatch.revisions_that_left(Addressee(kind, state), events)

    def standings(
        addressee: Addressee, is_current: Callable[[int], bool]
    ) -> dict[str, AddressStatus]:
        own = dispatch.events_for(addressee, events)
        mailboxes = _mailboxes(addressee, settings, own)
        return {mailbox: dispatch.standing(mailbox, own, is_current) for mailbox in mailboxes}

    def letter(addressee: Addressee, documents: Sequence[ArchivedDocument]) -> OwedMessage:
        kind, code = addressee
        # A request lapses once its state has been told something else in the meantime.
        told = left("notice", code) | left(CLOSURE, code) if kind == "request" else set()

        def is_current(number: int) -> bool:
            since = {number, *(later for later in told if later > number)}
            return not any(code in changed_since(each) for each in since)

        return OwedMessage(addressee, documents, standings(addressee, is_current))

    def closure(state: str, requested: int) -> OwedMessage:
        addressee, request = Addressee(CLOSURE, state), archive.revision(record.year, requested)
        return OwedMessage(
            addressee, (), standings(addressee, lambda n: n > requested), closes=request
        )

    letters = documents_by_addressee(revision)
    no_longer_asked = {
        event.addressee for event in events if Addressee("request", event.addressee) not in letters
    }
    return [
        *(letter(addressee, documents) for addressee, documents in letters.items()),
        *(
            closure(state, max(requests))
            for state in sorted(no_longer_asked)
            if (requests := left("request", state))
        ),
    ]


def _mailboxes(addressee: Addressee, settings: Settings, events: Sequence[Event]) -> list[str]:
    try:
        return recipients_of(addressee, settings).mailboxes
    except InputError:
        # An auditor has the record, but perhaps not the settings.
        return list(dict.fromkeys(mailbox for event in events for mailbox in event.addresses))
