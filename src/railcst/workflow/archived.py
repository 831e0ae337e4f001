"""All that the work takes from the archive passes through here, and is verified first.

pyHanko and the records are slow to import, so each is loaded only once it is needed.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from railcst.archive import messages
from railcst.archive.coverage import DISPATCH, REPLIES, as_lines, records_in
from railcst.archive.renewals import readable, renewals_in
from railcst.archive.revision import Revision
from railcst.archive.store import Archive, is_revision, revision_holding
from railcst.archive.witnesses import Witnesses
from railcst.errors import CheckError, InputError, Note, remark, unheard, warning
from railcst.inputs.files import InputFile
from railcst.results.follow_up import ReplyKind
from railcst.settings import Settings
from railcst.signing.verdicts import Check, Verdict, VerifiableUntil
from railcst.storage.files import locked

if TYPE_CHECKING:
    from railcst.archive.inspection import Inspection
    from railcst.archive.replies import ReplyRecord
    from railcst.archive.reply_entries import Register, Reply
    from railcst.mail.dispatch import DispatchRecord, Event


class VerifiedArchive:
    """An invalid revision stops the run. One that cannot be determined passes with a warning.

    Each is verified once, so an instance serves one task and is not kept beyond it.
    """

    def __init__(self, settings: Settings, note: Note = unheard) -> None:
        self.settings, self.root, self._note = settings, settings.archive, note
        self._store = Archive(settings.archive)
        self._admitted: dict[Revision, Revision] = {}
        self._around: dict[tuple[Path, bool], Inspection] = {}
        self._doubted: set[Revision] = set()
        self._witnesses_checked = False

    def folder(self, year: int) -> Path:
        return self._store.folder(year)

    def years(self, with_lost: bool = False) -> list[int]:
        """`with_lost` adds those that have no revision, and lost something that was covered."""
        lost = (
            (y for y in self._witnesses.years if self._witnesses.losses(str(y)))
            if with_lost
            else ()
        )
        return sorted({*self._store.years(), *lost})

    def newest_number(self, year: int) -> int:
        newest = self._store.newest(year)
        return (newest and newest.number) or 0

    def revisions(self, year: int) -> list[Revision]:
        return [self._trusted(revision) for revision in self._store.revisions(year)]

    def revision(self, year: int, number: int) -> Revision:
        return self._trusted(self._store.revision(year, number))

    def newest(self, year: int) -> Revision | None:
        """It is None only if no renewal knows of a revision either."""
        if revision := self._store.newest(year):
            return self._trusted(revision)
        if renewals_in(self._store):
            check = self._inspection.with_its_year(Check(), str(year))
            if not check.valid:
                raise _invalid(self.folder(year), check)
        return None

    def judged(self, year: int, number: int, with_pdfs: bool) -> tuple[Revision, Check]:
        """The caller answers for this verdict: it shows it, or stops unless it is valid."""
        revision = self._store.revision(year, number)
        self._admitted[revision] = revision
        return revision, self._verdict(revision, with_pdfs)

    def with_doubts(self, year: int) -> Iterator[tuple[Revision, str | None]]:
        """An overview shows every revision, each with what is wrong with it."""
        for revision in self._store.revisions(year):
            try:
                _, check = self.judged(year, revision.number or 0, with_pdfs=False)
            except InputError as error:
                yield revision, f"not verified. {error}"
            else:
                yield revision, None if check.valid else f"{check.verdict}: {check.summary}."

    def named(self, path: Path) -> Revision | Path:
        """A user may name a revision, as 2026/r1 too, or any file or folder."""
        path = self._store.locate(path)
        if path.is_dir() and is_revision(path):
            return self._trusted(Revision(path))
        self.verify_sources([path])
        return path

    def verify_sources(self, paths: Iterable[Path]) -> None:
        """The files that a user names may lie in a revision."""
        for revision in filter(None, map(revision_holding, paths)):
            self._trusted(revision)

    def add(self, year: int, number: int, bag: Mapping[str, bytes]) -> Revision:
        return self._store.add(year, number, bag)

    def records_to_bind(self) -> bytes:
        """A new revision binds these. It must not vouch for a record that is damaged already."""
        standing = records_in(self._store)  # first, so that nothing is bound unchecked
        self._check_witnesses()
        self.check_records()
        return as_lines(standing)

    def check_records(self) -> None:
        """A loss in any year stops the run, and so does a damaged record."""
        for year in self.years_with_records():
            self._refuse_losses(year)
            self._events(year)
            self._reply_record(year).whole()

    def events(self, year: int) -> list["Event"]:
        """The dispatch record counts only if every revision that it names is still the same."""
        self._refuse_losses(year, DISPATCH)
        return self._events(year)

    def dispatch_faults(self, year: int) -> list[str]:
        """These are the faults of the record itself, and of each message that it names."""
        try:
            kept = dict.fromkeys(event.kept for event in self._events(year) if event.kept)
        except CheckError as error:
            return [str(error)]
        return [
            fault for each in kept if (fault := messages.message_fault(self.folder(year), each))
        ]

    def _events(self, year: int) -> list["Event"]:
        record = self._dispatch_record(year)
        events = record.events()
        for number, recorded in {
            (event.revision, event.revision_digest) for event in events if event.revision
        }:
            sent = self._store.revision(year, number)
            if not sent.folder.is_dir() or sent.digest != recorded:
                raise CheckError.of(
                    f"revision {number} was sent, but is missing from the archive or was replaced.",
                    "Restore it from a backup.",
                    at=record.path,
                )
        return events

    @contextmanager
    def dispatching(self, year: int, waiting: Callable[[], None]) -> Iterator["DispatchRecord"]:
        """No other run sends this year's mail meanwhile."""
        self._store.prepare(self.folder(year))
        with locked(self.folder(year) / ".dispatch-lock", waiting):
            yield self._dispatch_record(year)

    def keep_message(self, year: int, name: str, content: bytes) -> tuple[str, str]:
        """It is stored before its event, whose `kept` is what this returns."""
        return messages.keep_message(self.folder(year), name, content)

    def kept_message(self, year: int, event: "Event") -> bytes | None:
        return messages.read_message(self.folder(year), event.kept) if event.kept else None

    def replies(self, year: int) -> "Register":
        """A record from which lines have been lost, or in which one was changed, stops the run."""
        self._refuse_losses(year, REPLIES)
        return self._reply_record(year).whole()

    def replies_with_faults(self, year: int) -> tuple["Register", list[str]]:
        """The caller answers for these faults, which include those of every filed file."""
        from railcst.archive.replies import reply_faults

        faults = [*self._witnesses.losses(f"{year}/{REPLIES}"), *reply_faults(self.folder(year))]
        return self._reply_record(year).read(), faults

    def reply_file(self, year: int, reply: "Reply") -> InputFile:
        return InputFile(self.folder(year) / reply.path, self._reply_record(year).content(reply))

    def years_with_records(self, until: int | None = None) -> list[int]:
        """A year whose folder was lost is among them, so that reading its records fails."""
        years = {int(folder.name) for folder in self._store.year_folders()} | self._witnesses.years
        # Without any reply there is nothing to vouch for, and pyHanko's import can be saved.
        if any((self.folder(year) / REPLIES).exists() for year in years):
            self._check_witnesses()
        return sorted(year for year in years if until is None or year <= until)

    def forms(self, year: int, states: Collection[str]) -> list[tuple["Reply", InputFile]]:
        """These accident forms count in a year's assessment. The newest comes first."""
        forms = [
            (reply, self.reply_file(each, reply))
            for each in self.years_with_records(until=year)
            for reply in self.replies(each).in_force
            if reply.kind is ReplyKind.ACCIDENTS and reply.state in states
        ]
        return sorted(forms, key=lambda form: form[0].date)[::-1]

    @contextmanager
    def filing(self, year: int) -> Iterator["ReplyRecord"]:
        """No other run files a reply for this year meanwhile."""
        self._store.prepare(self.folder(year))
        record = self._reply_record(year)
        with record.locked():
            yield record

    def verifiable_until(self) -> VerifiableUntil | None:
        """It is None if no signature in the archive is trusted."""
        revisions = [r for year in self.years() for r in self._store.revisions(year)]
        if not (revisions or renewals_in(self._store)) or not self.settings.signing.trust:
            return None
        from railcst.archive.inspection import Inspection
        from railcst.signing.trust import Trust

        try:
            inspection = Inspection.of(self._store, Trust.of(self.settings.signing))
        except InputError:
            return None  # `verify` says which certificate cannot be read
        checks = [inspection.revision(revision, with_pdfs=False) for revision in revisions]
        checks += (link.check for link in inspection.renewals.links)
        witnesses = inspection.witnesses
        checks += (Check().invalid(*witnesses.losses(str(year))) for year in witnesses.years)
        return VerifiableUntil.of(checks)

    @cached_property
    def _witnesses(self) -> Witnesses:
        return Witnesses.of(self._store, readable(renewals_in(self._store)))

    @cached_property
    def _inspection(self) -> "Inspection":
        from railcst.archive.inspection import Inspection
        from railcst.signing.trust import Trust

        try:
            trust = Trust.of(self.settings.signing)
        except InputError:
            trust = Trust(())  # a loss and an altered list show without any
        return Inspection.of(self._store, trust)

    def _refuse_losses(self, year: int, record: str | None = None) -> None:
        if lost := self._witnesses.losses(f"{year}/{record}" if record else str(year)):
            raise _invalid(self.folder(year), Check().invalid(*lost))

    def _check_witnesses(self) -> None:
        """Whoever changes a record could also change the lists that would show it."""
        newest = list(filter(None, map(self._store.newest, self._store.years())))
        if self._witnesses_checked or not (newest or renewals_in(self._store)):
            return
        if not (check := self._inspection.with_newest_renewal(Check())).valid:
            raise _invalid(self.root, check)
        for revision in newest:
            check = self._inspection.as_witness(revision)
            if check.verdict is Verdict.INVALID:
                raise _invalid(revision.folder, check)
            if check.stranger and self._inspection.trust.roots:
                self._warn_once(revision, check)
        self._witnesses_checked = True

    def _warn_once(self, revision: Revision, check: Check) -> None:
        if revision not in self._doubted:
            self._doubted.add(revision)
            text = f"{revision.folder} is used, but could not be verified: {check.summary}."
            self._note(warning(text))

    def _dispatch_record(self, year: int) -> "DispatchRecord":
        from railcst.mail.dispatch import FILE_NAME, DispatchRecord

        return DispatchRecord(self.folder(year) / FILE_NAME)

    def _reply_record(self, year: int) -> "ReplyRecord":
        from railcst.archive.replies import ReplyRecord

        return ReplyRecord(self.folder(year))

    def _verdict(self, revision: Revision, with_pdfs: bool = False, trusting: bool = True) -> Check:
        """It includes what the renewals and other revisions cover of the revision's year."""
        from railcst.archive.inspection import Inspection
        from railcst.signing.trust import Trust

        year = revision.place.parent
        if (year, trusting) not in self._around:
            trust = Trust.of(self.settings.signing) if trusting else Trust(())
            self._around[year, trusting] = Inspection.around(revision, self.root, trust)
        inspection = self._around[year, trusting]
        return inspection.with_its_year(inspection.revision(revision, with_pdfs), year.name)

    def _trusted(self, revision: Revision) -> Revision:
        if revision in self._admitted:
            return self._admitted[revision]
        try:
            check = self._verdict(revision)
        except InputError as error:  # a colleague may have the settings, but not the certificates
            for fault in error.faults:
                self._note(warning(fault.text, fault.cure, fault.at))
            check = self._verdict(revision, trusting=False)
        if check.verdict is Verdict.INVALID:
            raise _invalid(revision.folder, check)
        if check.verdict is Verdict.UNDETERMINED:
            self._warn_once(revision, check)
        for each in check.remarks:
            self._note(remark(f"{each}.", at=revision.folder))
        return self._admitted.setdefault(revision, revision)


def _invalid(folder: Path, check: Check) -> CheckError:
    return CheckError.of(
        f"{folder} is invalid: {check.summary}. Nothing is taken from it.",
        "Restore what is named from a backup, unless another cure is given.",
    )
