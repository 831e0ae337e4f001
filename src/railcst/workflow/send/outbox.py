"""What each addressee of a revision is owed, given the dispatch record."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

from railcst.archive.record import ArchivedDocument
from railcst.archive.revision import Revision
from railcst.errors import InputError
from railcst.mail import dispatch
from railcst.mail.addresses import Addressee, blind_copies, recipients_of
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
    # Of the report, whose languages may go in several messages: the standings of each file.
    by_file: Mapping[str, Mapping[str, AddressStatus]] = field(default_factory=dict)

    @property
    def status(self) -> Status:
        return dispatch.worst(self.standings.values()).status


def standings_of(
    addressee: Addressee,
    events: Sequence[Event],
    settings: Settings,
    is_current: Callable[[int], bool] = lambda _: True,
) -> dict[str, AddressStatus]:
    """A blind copy counts once it was tried, so that a new one makes no old message owed."""
    own = dispatch.events_for(addressee, events)
    try:
        named, blind = recipients_of(addressee, settings).mailboxes, blind_copies(settings)
    except InputError:
        # An auditor has the record, but perhaps not the settings.
        named, blind = [mailbox for event in own for mailbox in event.addresses], []
    standings = {mailbox: dispatch.standing(mailbox, own, is_current) for mailbox in named}
    copies = (mailbox for mailbox in blind if mailbox.lower() not in map(str.lower, named))
    return standings | {
        mailbox: standing
        for mailbox in copies
        if (standing := dispatch.standing(mailbox, own, is_current)).event
    }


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

    def letter(addressee: Addressee, documents: Sequence[ArchivedDocument]) -> OwedMessage:
        kind, code = addressee
        # A request lapses once its state has been told something else in the meantime.
        told = left("notice", code) | left(CLOSURE, code) if kind == "request" else set()

        def is_current(number: int) -> bool:
            since = {number, *(later for later in told if later > number)}
            return not any(code in changed_since(each) for each in since)

        standings = standings_of(addressee, events, settings, is_current)
        if kind != "report":
            return OwedMessage(addressee, documents, standings)
        by_file = {
            path: standings_of(addressee, _carrying(path, events), settings, is_current)
            for path in (document.path for document in documents)
        }
        for mailbox in standings:
            of_files = (each[mailbox] for each in by_file.values() if mailbox in each)
            standings[mailbox] = dispatch.worst(of_files)
        return OwedMessage(addressee, documents, standings, by_file=by_file)

    def closure(state: str, requested: int) -> OwedMessage:
        addressee, request = Addressee(CLOSURE, state), archive.revision(record.year, requested)
        standings = standings_of(addressee, events, settings, lambda n: n > requested)
        return OwedMessage(addressee, (), standings, closes=request)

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


def _carrying(path: str, events: Sequence[Event]) -> list[Event]:
    return [event for event in events if path in dict(event.attachments)]
