"""A mailing says who is owed which message. Its kinds differ only in what they have to say."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from typing import ClassVar, NamedTuple, Protocol

from railcst.archive.bag import digest
from railcst.archive.revision import Revision
from railcst.documents.content.edition import Edition
from railcst.documents.languages.catalogues import available_languages
from railcst.documents.languages.choice import letter_languages
from railcst.documents.plain_text import cover
from railcst.errors import Fault
from railcst.mail.addresses import Addressee, blind_copies, recipients_of, sender_of
from railcst.mail.dispatch import AddressStatus, Status
from railcst.mail.messages import Message, attachment_name
from railcst.settings import COMMISSION, Settings
from railcst.signing.verdicts import Check
from railcst.workflow.archived import VerifiedArchive
from railcst.workflow.send.outbox import OwedMessage


class Purpose(StrEnum):
    LETTERS = "letters"  # the newest revision's documents, and the closures of its requests
    FIGURES = "figures"
    REMINDERS = "reminders"


class MailChoice(NamedTuple):
    codes: Collection[str] = ()  # of states, or "commission"; none for all
    again: bool = False  # also what was sent
    resend: bool = False  # also what is uncertain

    def covers(self, code: str) -> bool:
        return not self.codes or code in self.codes

    def wants(self, standing: AddressStatus) -> bool:
        done = (Status.SENT,) if self.resend else (Status.SENT, Status.UNCERTAIN)
        return self.again or standing.status not in done


@dataclass(frozen=True)
class Content:
    """This is what a message says, and what its record must keep of that."""

    template: str
    languages: Sequence[str]
    facts: Mapping[str, object]
    attachments: Mapping[str, bytes] = field(default_factory=dict)
    reply_by: date | None = None
    about: Sequence[str] = ()


@dataclass(frozen=True)
class Outgoing:
    """This is one message, with the addresses that lack it."""

    item: OwedMessage
    content: Content
    message: Message
    mailboxes: Sequence[str]  # with the blind copies

    @property
    def addressee(self) -> Addressee:
        return self.item.addressee

    @property
    def blind(self) -> list[str]:
        return [m for m in self.mailboxes if m not in self.message.recipients.mailboxes]

    @property
    def only_copies(self) -> bool:
        return len(self.blind) == len(self.mailboxes)


class Reference(Protocol):
    def __call__(self, language: str) -> str: ...


@dataclass(frozen=True, kw_only=True)
class Mailing(ABC):
    purpose: ClassVar[Purpose]
    year: int
    archive: VerifiedArchive
    selection: MailChoice
    specimen: bool
    revision: Revision | None = None  # the one whose documents go out, with the verdict on it
    check: Check | None = None

    @property
    def settings(self) -> Settings:
        return self.archive.settings

    @abstractmethod
    def everyone(self) -> list[OwedMessage]:
        """They stand as the dispatch record has it at this moment."""

    @abstractmethod
    def content(self, item: OwedMessage, files: Collection[str] = ()) -> Content:
        """`files` are those of a message that carries only some of the item's."""

    def workbooks(self) -> Mapping[str, bytes]:
        """No revision holds these, so they are written to the output folder."""
        return {}

    def unrecorded(self, written: Collection[str]) -> Iterator[tuple[OwedMessage, Fault]]:
        """These are owed only if a file that was written has left without being recorded."""
        return iter(())

    def items(self) -> list[OwedMessage]:
        return [item for item in self.everyone() if self.selection.covers(item.addressee.code)]

    def owed(self) -> list[Outgoing]:
        """All are composed at once, so that a fault in a template shows before any leaves."""
        return [
            self.outgoing(item, mailboxes, files)
            for item in self.items()
            for files, mailboxes in self._lacking(item).items()
        ]

    @property
    def fingerprint(self) -> str:
        """It is the same in any process, for as long as the same messages would leave."""
        facts: list[object] = [self.settings, len(self.archive.events(self.year))]
        for each in self.owed():
            facts += (each.mailboxes, each.message.subject, each.message.body)
            facts += map(digest, each.message.attachments.values())
        return digest(repr(facts).encode())

    def outgoing(
        self, item: OwedMessage, mailboxes: Sequence[str], files: Collection[str] = ()
    ) -> Outgoing:
        content, code = self.content(item, files), item.addressee.code
        text = cover(
            content.template,
            content.languages,
            self.settings,
            year=self.year,
            specimen=self.specimen,
            state=None if code == COMMISSION else code,
            files=[attachment_name(path) for path in content.attachments],
            reply_by=content.reply_by,
            **content.facts,
        )
        message = Message(
            sender_of(self.settings, content.languages[0]),
            recipients_of(item.addressee, self.settings, content.languages[0]),
            text.subject,
            text.body,
            tuple(content.languages),
            content.attachments,
        )
        return Outgoing(item, content, message, mailboxes)

    def languages_of(self, state: str) -> Sequence[str]:
        available = available_languages(self.settings.documents.locales)
        return letter_languages(state, available, self.settings.recipient(state).languages).written

    def reference(self, revision: int | None, addressee: Addressee) -> Reference:
        """It is the one that the letter to that addressee prints."""
        edition = Edition(self.settings, date.today(), (), revision=revision)
        kind, code = addressee
        suffixes = {"request": [code, "A"], "figures": [code, "F"]}.get(kind, [code])
        return lambda language: edition.reference(self.year, *suffixes, language=language)

    def _lacking(self, item: OwedMessage) -> dict[tuple[str, ...], list[str]]:
        """The addresses are grouped by the files that they lack, with none standing for all."""
        blind, paths = blind_copies(self.settings), defaultdict(list)
        for path, standings in (item.by_file or {"": item.standings}).items():
            if lacking := [m for m, each in standings.items() if self.selection.wants(each)]:
                untried = (m for m in blind if m.lower() not in map(str.lower, standings))
                for mailbox in (*lacking, *untried):
                    paths[mailbox].append(path)
        groups = defaultdict(list)
        for mailbox, own in paths.items():
            groups[tuple(own) if len(own) < len(item.by_file) else ()].append(mailbox)
        return groups
