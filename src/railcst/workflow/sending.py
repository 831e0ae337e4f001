"""From the newest revision to messages: written as files, or delivered exactly once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

from railcst.archive.bag import digest
from railcst.archive.keys import load_certificates
from railcst.archive.signatures import Trust
from railcst.archive.store import Archive, Revision
from railcst.archive.verdicts import Verdict
from railcst.archive.verification import check_revision
from railcst.documents.catalogues import available_languages
from railcst.documents.texts import cover
from railcst.errors import CheckError, InputError
from railcst.mail.addresses import Addressee, check_addresses, recipients_of, sender_of
from railcst.mail.dispatch import DispatchRecord, Event, Status
from railcst.mail.messages import Message
from railcst.mail.smtp import Courier
from railcst.settings import COMMISSION, Settings
from railcst.states import require_state
from railcst.storage import locked
from railcst.workflow.building import publish_folder
from railcst.workflow.feedback import Feedback
from railcst.workflow.outbox import Item, dispatch_record, documents_by_addressee, outbox


@dataclass(frozen=True)
class Mailing:
    """A verified revision, and those of its addressees that this run is for."""

    revision: Revision
    settings: Settings
    addressees: Sequence[Addressee]
    resend: bool

    def items(self) -> list[Item]:
        return [i for i in outbox(self.revision, self.settings) if i.addressee in self.addressees]

    def message(self, item: Item) -> Message:
        record, results, (kind, code) = self.revision.record, self.revision.results, item.addressee
        state = None if code == COMMISSION else code
        languages = [document.language for document in item.documents]
        if state is None:
            languages = [self.settings.recipient(COMMISSION).language]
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
            corrections=[c for c in record.corrections if state in (None, *c.changes.states)],
        )
        return Message(
            sender_of(self.settings),
            recipients_of(item.addressee, self.settings),
            text.subject,
            text.body,
            tuple(languages),
            {document.path: self.revision.read(document.path) for document in item.documents},
        )


def prepare(settings: Settings, year: int, only: Sequence[str], resend: bool) -> Mailing:
    revision = Archive(settings.archive).newest(year)
    if revision is None:
        raise InputError(
            f"{settings.archive} has no revision of {year}, and drafts are never sent. "
            "Run `railcst issue` first."
        )
    check = check_revision(revision, Trust(load_certificates(settings.signing.trust)))
    if check.verdict is not Verdict.VALID:
        raise CheckError(
            f"{revision.folder}: {check.verdict}: {'; '.join(check.reasons)}. "
            "No message was written or sent."
        )
    addressees = list(documents_by_addressee(revision))
    codes = {COMMISSION if c.lower() == COMMISSION else require_state(c, "--state") for c in only}
    if unknown := codes - {addressee.code for addressee in addressees}:
        raise InputError(
            f"--state: {revision.folder} has no letter for {', '.join(sorted(unknown))}."
        )
    addressees = [addressee for addressee in addressees if not codes or addressee.code in codes]
    check_addresses(addressees, settings)
    available = available_languages(settings.documents.locales)
    if settings.recipient(COMMISSION).language not in available:
        raise InputError(f"recipients.commission.language: choose from {', '.join(available)}.")
    return Mailing(revision, settings, addressees, resend)


def write_messages(mailing: Mailing, out: Path, feedback: Feedback) -> Path:
    """The messages that delivery would send now. Nothing is recorded."""
    folder = out / str(mailing.revision.record.year) / "mail"
    files = {
        item.addressee.file_name: mailing.message(item).as_bytes(unsent=True)
        for item in mailing.items()
        if item.owed(mailing.resend)
    }
    publish_folder(folder, files, feedback)
    return folder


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
