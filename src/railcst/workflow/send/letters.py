"""The newest revision's documents go out with covering messages, and needless requests end."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date

from railcst.archive.bag import PAYLOAD
from railcst.archive.revision import Revision
from railcst.documents.languages.catalogues import available_languages
from railcst.documents.workbooks.reply_form import form_path
from railcst.errors import CheckError, Fault, InputError, Note, Place, remark
from railcst.mail.addresses import Addressee
from railcst.method.figures import Category
from railcst.results.follow_up import ReplyKind, asked_for
from railcst.settings import COMMISSION
from railcst.signing.fingerprints import written_fingerprint
from railcst.signing.verdicts import Check
from railcst.workflow.archived import VerifiedArchive
from railcst.workflow.send.mailing import Content, MailChoice, Mailing, Purpose
from railcst.workflow.send.outbox import CLOSURE, OwedMessage, documents_by_addressee, outbox


@dataclass(frozen=True, kw_only=True)
class LetterMailing(Mailing):
    purpose = Purpose.LETTERS
    revision: Revision
    check: Check

    def everyone(self) -> list[OwedMessage]:
        return outbox(self.revision, self.archive)

    def content(self, item: OwedMessage, files: Collection[str] = ()) -> Content:
        record, results, (kind, code) = self.revision.record, self.revision.results, item.addressee
        state = None if code == COMMISSION else code
        facts = {
            "adopted": results.reference.adopted,
            "member": state not in results.states.non_members,
            "non_members": results.states.non_members,
            "findings": [f for f in results.findings if state in (None, f.state)],
        }
        if item.closes:
            return self._closure(code, item.closes, facts)
        documents = [d for d in item.documents if not files or d.path in files]
        workbook = self._workbook(item.addressee)
        what = ReplyKind.ACCIDENTS if kind == "request" else ReplyKind.CAUSES
        facts |= {
            "corrections": [
                correction.of_state(state) if state else correction
                for correction in record.corrections
                if state in (None, *correction.changes.states)
            ],
            "deadlines": self._deadlines(code, what),
            "form": kind == "request" and bool(workbook),
            "workbook": kind == "notice" and bool(workbook),
            "part": [d.language for d in documents] if len(documents) < len(item.documents) else [],
            "fingerprint": self.check.fingerprint and written_fingerprint(self.check.fingerprint),
        }
        return Content(
            kind,
            # A revision lists a state's letters with the one in its own language first.
            [d.language for d in documents] if state else [self.settings.recipient(code).language],
            facts,
            {path: self.revision.read(path) for path in (*(d.path for d in documents), *workbook)},
            reply_by=record.deadline(code, what),
        )

    def unrecorded(self, written: Collection[str]) -> Iterator[tuple[OwedMessage, Fault]]:
        covered = [item.addressee for item in self.items()]
        for state in (code for kind, code in covered if kind == "notice"):
            request, closure = both = Addressee("request", state), Addressee(CLOSURE, state)
            if any(each.file_name in written for each in both) and not set(both) & set(covered):
                revisions = self.archive.revisions(self.year)
                if asking := [r for r in revisions if request in documents_by_addressee(r)]:
                    text = (
                        f"The request to {state} is needless now. It is not recorded as sent; if "
                        f"you sent it yourself, also send {closure.file_name}."
                    )
                    yield OwedMessage(closure, (), {}, closes=asking[-1]), remark(text)

    def _deadlines(self, state: str, what: ReplyKind) -> dict[date | None, list[Category]]:
        """A date that had passed when the letter was issued is for the letter to explain."""
        record, by_date = self.revision.record, defaultdict(list)
        asked = asked_for(self.revision.results, state, what)
        for category in (each for each in Category if each in asked):
            day = record.deadline(state, what, category)
            by_date[day if day and day >= record.issued else None].append(category)
        return dict(by_date)

    def _closure(self, state: str, asking: Revision, facts: dict[str, object]) -> Content:
        request, replies = Addressee("request", state), self.archive.replies(self.year).in_force
        own = (finding for finding in self.revision.results.findings if finding.state == state)
        passed = [finding.unanswered_by for finding in own if finding.unanswered_by]
        facts |= {
            "reference": self.reference(asking.number, request),
            "requested": asking.record.issued,
            "answered": any((r.state, r.kind) == (state, ReplyKind.ACCIDENTS) for r in replies),
            "unanswered_by": max(passed, default=None),
            "form": False,
        }
        languages = [document.language for document in documents_by_addressee(asking)[request]]
        return Content(CLOSURE, languages, facts)

    def _workbook(self, addressee: Addressee) -> list[str]:
        """The revisions of earlier releases lack one or both."""
        kind, code = addressee
        path = {"request": form_path(code), "notice": f"notices/{code}.xlsx"}.get(kind)
        return [path] if path and PAYLOAD + path in self.revision.payload_files else []


def plan_letters(
    archive: VerifiedArchive, year: int | None, selection: MailChoice, note: Note
) -> LetterMailing:
    settings = archive.settings
    year = max(archive.years(), default=None) if year is None else year
    if year is None or not (newest := archive.newest_number(year)):
        raise InputError.of(
            f"{settings.archive} has no revision{f' of {year}' if year else ''}, and drafts are "
            "never sent.",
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
    for number in sorted({event.revision for event in archive.events(year)} - {0}):
        archive.revision(year, number)
    if unknown := set(selection.codes) - {i.addressee.code for i in outbox(revision, archive)}:
        raise InputError.of(
            f"{revision.folder} has no letter for {', '.join(sorted(unknown))}.",
            at=Place(within="--state"),
        )
    available = available_languages(settings.documents.locales)
    if settings.recipient(COMMISSION).language not in available:
        raise InputError.of(
            f"choose from {', '.join(available)}.",
            at=Place(within="recipients.commission.language"),
        )
    return LetterMailing(
        year=year,
        archive=archive,
        selection=selection,
        specimen=revision.record.specimen,
        revision=revision,
        check=check,
    )
