"""From the newest revision to its messages."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from railcst.archive.keys import load_certificates
from railcst.archive.signatures import Trust
from railcst.archive.store import Archive, Revision
from railcst.archive.verdicts import Verdict
from railcst.archive.verification import check_revision
from railcst.documents.catalogues import available_languages
from railcst.documents.texts import cover
from railcst.errors import CheckError, InputError
from railcst.mail.addresses import Addressee, check_addresses, recipients_of, sender_of
from railcst.mail.messages import Message
from railcst.settings import COMMISSION, Settings
from railcst.states import require_state
from railcst.workflow.building import publish_folder
from railcst.workflow.feedback import Feedback
from railcst.workflow.outbox import Item, documents_by_addressee, outbox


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
