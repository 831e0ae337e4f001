"""From the newest revision to its messages."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from railcst.archive.bag import PAYLOAD
from railcst.archive.revision import Revision
from railcst.documents.languages.catalogues import available_languages
from railcst.documents.plain_text import cover
from railcst.documents.workbooks.reply_form import form_path
from railcst.errors import CheckError, InputError, Note, Place, remark, unheard
from railcst.mail.addresses import Addressee, check_addresses, recipients_of, sender_of
from railcst.mail.messages import Message
from railcst.results.follow_up import ReplyKind
from railcst.settings import COMMISSION, Settings
from railcst.signing.verdicts import Check
from railcst.states import require_state
from railcst.storage.output_folder import publish_folder
from railcst.workflow.archived import VerifiedArchive
from railcst.workflow.feedback import Feedback
from railcst.workflow.send.outbox import (
    CLOSURE,
    OwedMessage,
    documents_by_addressee,
    outbox,
)


@dataclass(frozen=True)
class Mailing:
    """A verified revision, and those of its addressees that this run is for."""

    revision: Revision
    check: Check
    archive: VerifiedArchive
    addressees: Sequence[Addressee]
    resend: bool

    @property
    def settings(self) -> Settings:
        return self.archive.settings

    def items(self) -> list[OwedMessage]:
        return [i for i in outbox(self.revision, self.archive) if i.addressee in self.addressees]

    def attachments(self, item: OwedMessage) -> list[str]:
        """By their paths in the revision."""
        paths = [document.path for document in item.documents]
        return [*paths, form] if (form := self._reply_form(item)) else paths

    def message(self, item: OwedMessage) -> Message:
        record, results, (kind, code) = self.revision.record, self.revision.results, item.addressee
        state = None if code == COMMISSION else code
        languages = self._languages(item)
        corrections = [c for c in record.corrections if state in (None, *c.changes.states)]
        text = cover(
            kind,
            languages,
            self.settings,
            year=record.year,
            specimen=record.specimen,
            adopted=results.reference.adopted,
            state=state,
            member=state not in results.states.non_members,
            findings=[finding for finding in results.findings if state in (None, finding.state)],
            corrections=[] if item.closes else corrections,
            form=bool(self._reply_form(item)),
            reply_by=record.reply_by,
            requested=item.closes and item.closes.record.issued,
            answered=item.closes and self._has_answered(code),
        )
        return Message(
            sender_of(self.settings, languages[0]),
            recipients_of(item.addressee, self.settings, languages[0]),
            text.subject,
            text.body,
            tuple(languages),
            {path: self.revision.read(path) for path in self.attachments(item)},
        )

    def _languages(self, item: OwedMessage) -> list[str]:
        """A revision lists a state's letters with the one in its own language first."""
        code, documents = item.addressee.code, item.documents
        if code == COMMISSION:
            return [self.settings.recipient(COMMISSION).language]
        if item.closes:
            documents = documents_by_addressee(item.closes)[Addressee("request", code)]
        return [document.language for document in documents]

    def _reply_form(self, item: OwedMessage) -> str | None:
        path = form_path(item.addressee.code)
        listed = PAYLOAD + path in self.revision.payload_files
        return path if item.addressee.kind == "request" and listed else None

    def _has_answered(self, state: str) -> bool:
        replies = self.archive.replies(self.revision.record.year).in_force
        return any((reply.state, reply.kind) == (state, ReplyKind.ACCIDENTS) for reply in replies)


def prepare(
    settings: Settings, year: int, only: Sequence[str], resend: bool, note: Note = unheard
) -> Mailing:
    archive = VerifiedArchive(settings, note)
    if not (newest := archive.newest_number(year)):
        raise InputError.of(
            f"{settings.archive} has no revision of {year}, and drafts are never sent.",
            "Run `railcst issue` first.",
        )
    revision, check = archive.judged(year, newest, with_pdfs=True)
    if not check.valid:
        raise CheckError.of(
            f"{check.verdict}: {check.summary}. No message was written or sent.", at=revision.folder
        )
    for each in check.remarks:
        note(remark(f"{each}.", at=revision.folder))
    # Who is owed a message is decided by comparing with the revisions that were sent.
    for number in sorted({event.revision for event in archive.events(year)}):
        archive.revision(year, number)
    addressees = [item.addressee for item in outbox(revision, archive)]
    codes = {COMMISSION if c.lower() == COMMISSION else require_state(c, "--state") for c in only}
    if unknown := codes - {addressee.code for addressee in addressees}:
        raise InputError.of(
            f"{revision.folder} has no letter for {', '.join(sorted(unknown))}.",
            at=Place(within="--state"),
        )
    addressees = [addressee for addressee in addressees if not codes or addressee.code in codes]
    check_addresses(addressees, settings)
    available = available_languages(settings.documents.locales)
    if settings.recipient(COMMISSION).language not in available:
        raise InputError.of(
            f"choose from {', '.join(available)}.",
            at=Place(within="recipients.commission.language"),
        )
    return Mailing(revision, check, archive, addressees, resend)


def write_messages(mailing: Mailing, out: Path, feedback: Feedback) -> Path:
    """The messages that delivery would send now. Nothing is recorded."""
    folder = out / str(mailing.revision.record.year) / "mail"
    items = [item for item in mailing.items() if item.owed(mailing.resend)]
    for item in _closures_by_hand(mailing, folder):
        items.append(item)
        feedback.note(
            remark(
                f"The request to {item.addressee.code} is needless now. It is not recorded as "
                f"sent; if you sent it yourself, also send {folder / item.addressee.file_name}."
            )
        )
    files = {i.addressee.file_name: mailing.message(i).as_bytes(unsent=True) for i in items}
    publish_folder(folder, files, feedback.note)
    return folder


def _closures_by_hand(mailing: Mailing, folder: Path) -> Iterator[OwedMessage]:
    """A request that was written as a file may have left through the user's own mail program."""
    year, covered = mailing.revision.record.year, mailing.addressees
    for state in (code for kind, code in covered if kind == "notice"):
        request, closure = Addressee("request", state), Addressee(CLOSURE, state)
        written = any((folder / each.file_name).exists() for each in (request, closure))
        if written and request not in covered and closure not in covered:
            revisions = mailing.archive.revisions(year)
            if asking := [r for r in revisions if request in documents_by_addressee(r)]:
                yield OwedMessage(closure, (), {}, closes=asking[-1])
