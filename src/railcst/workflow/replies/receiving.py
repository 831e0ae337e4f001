"""Files what comes back from the states, records a silence, and withdraws a mistaken entry."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from railcst.archive.bag import digest
from railcst.archive.reply_entries import NoAnswer, Reply, Withdrawal, stored_path
from railcst.archive.revision import Revision
from railcst.errors import CheckError, Fault, InputError, Note, Place, remark, unheard, warning
from railcst.inputs.figures.merging import FigureSet
from railcst.inputs.files import InputFile
from railcst.inputs.log import Log
from railcst.method.figures import Accident, Cell
from railcst.method.provenance import CheckedFigure
from railcst.results.follow_up import ReplyKind, asked_for, concerned
from railcst.settings import Settings
from railcst.states import state_name
from railcst.workflow.archived import VerifiedArchive
from railcst.workflow.assess.checking import add_checked, checked_table
from railcst.workflow.assess.loading import dialect_of
from railcst.workflow.assess.recipes import inputs_of
from railcst.workflow.feedback import user_name
from railcst.workflow.replies.accident_forms import read_form
from railcst.workflow.replies.arrivals import Arrival, printable, refuse_future
from railcst.workflow.replies.duties import Correspondence
from railcst.workflow.replies.own_figures import FigureComparison, compared, read_own_figures
from railcst.workflow.replies.reassessing import ReplyEffect, effects_on
from railcst.workflow.replies.unanswered import unanswered_requests

_NOT_FILED = Fault("Nothing was filed.", "Have it corrected, or receive a corrected copy.")


class Filed(NamedTuple):
    reply: Reply
    path: Path  # in the archive
    is_new: bool


@dataclass(frozen=True)
class Receipt:
    """It holds all that there is to tell of one call. What does not apply is empty."""

    filed: Sequence[Filed] = ()
    no_answer: NoAnswer | None = None
    withdrawn: Reply | NoAnswer | None = None
    accidents: Sequence[Accident] = ()  # as they were read
    figures: Mapping[Cell, Fraction] = field(default_factory=dict)  # as they were read
    remarks: Mapping[int, str] = field(default_factory=dict)  # the state's own, on a year's figures
    comparison: FigureComparison | None = None
    accepted_into: Path | None = None  # the table of checked figures, if rows were added to it
    effects: Sequence[ReplyEffect] = ()  # on this year's newest revision, and on each later year's


@dataclass(frozen=True)
class ReplyFiling:
    """A year of the archive, with its revisions verified. It may have none yet."""

    archive: VerifiedArchive
    year: int
    revisions: Sequence[Revision]
    note: Note

    @classmethod
    def open(cls, settings: Settings, year: int, note: Note) -> "ReplyFiling":
        if not 1000 <= year <= 9999:
            raise InputError.of(
                f"{year} is not a year.", "Write it in full.", Place(within="--year")
            )
        archive = VerifiedArchive(settings, note)
        return cls(archive, year, archive.revisions(year), note)

    def receive(self, arrival: Arrival) -> Receipt:
        """Every file is read and checked before the first is filed."""
        arrival.check()
        answered = self._answered(arrival)
        if arrival.kind is ReplyKind.FIGURES:
            return self._own_figures(arrival, answered)
        if not self.archive.folder(self.year).is_dir():
            self.note(warning(f"Nothing has been issued or sent for {self.year}.", "Check --year."))
        receipt = self._checked_forms(arrival) if arrival.kind is ReplyKind.ACCIDENTS else Receipt()
        return replace(receipt, filed=self._file(arrival, answered))

    def no_answer(self, state: str, day: date | None = None) -> Receipt:
        """It records that the request was still open on that day, by default today."""
        refuse_future(day := day or date.today())
        self._newest()
        with self.archive.filing(self.year) as record:
            letters = Correspondence.of(self.archive, self.year)
            requests = unanswered_requests(letters, state, day, self.note)
            answered = letters.answered_by(state, ReplyKind.ACCIDENTS, day)
            entry = NoAnswer(
                entry=self.archive.replies(self.year).next_number,
                time=_now(),
                user=user_name(),
                date=day,
                state=state,
                revision=answered.record.revision,
                revision_digest=answered.digest,
                requests=requests,
            )
            record.note(entry)
        return Receipt(no_answer=entry, effects=self._effects_if_known(state))

    def withdraw(self, number: int, reason: str) -> Receipt:
        if not self.archive.folder(self.year).is_dir():
            self._newest()
        with self.archive.filing(self.year) as record:
            register = self.archive.replies(self.year)
            entry = next((each for each in register.entries if each.entry == number), None)
            if entry is None:
                raise InputError.of(
                    f"{record.path} has no reply with the number {number}.",
                    f"`railcst status --year {self.year}` lists them.",
                    at=Place(within="--withdraw"),
                )
            if register.withdrawal_of(entry):
                raise InputError.of(
                    f"entry {number} has been withdrawn already.", at=Place(within="--withdraw")
                )
            record.withdraw(
                Withdrawal(
                    entry=register.next_number,
                    time=_now(),
                    user=user_name(),
                    withdraws=number,
                    reason=printable(reason).strip(),
                )
            )
        if isinstance(entry, NoAnswer) or entry.kind is ReplyKind.ACCIDENTS:
            return Receipt(withdrawn=entry, effects=self._effects_if_known(entry.state))
        if (
            entry.kind is ReplyKind.FIGURES
            and (table := self.archive.settings.checked_file).exists()
        ):
            text = "any figures that were accepted from this reply stay checked."
            self.note(remark(text, "Remove their rows if they are wrong.", table))
        return Receipt(withdrawn=entry)

    def _own_figures(self, arrival: Arrival, answered: Revision | None) -> Receipt:
        settings, log = self.archive.settings, Log()
        tables: list[FigureSet] = []
        for file in arrival.files:
            with log.collecting():
                tables.append(read_own_figures(file, arrival.state, dialect_of(settings), log))
        log.problems += [_NOT_FILED] * bool(log.problems)
        log.report(self.note)
        figures = {cell: read.value for table in tables for cell, read in table.entries.items()}
        remarks = {
            year: text for table in tables for (_, year), text in table.notes.items() if text
        }
        receipt = Receipt(figures=figures, remarks=remarks)
        try:
            comparison = compared(figures, arrival.state, self.year, settings)
            if arrival.accept and comparison.obstacles:
                raise InputError(*comparison.obstacles)
        except InputError as error:
            if arrival.accept or not self.archive.folder(self.year).is_dir():
                raise InputError(*error.faults, Fault("Nothing was filed or accepted.")) from None
            self._not_known(error)
            return replace(receipt, filed=self._file(arrival, answered))
        cells = comparison.to_check if arrival.accept else []
        if cells:  # a table that takes no rows stops the run before anything is filed
            checked_table(settings, {cell: CheckedFigure(figures[cell], "-") for cell in cells})
        filed = self._file(arrival, answered)
        receipt = replace(receipt, filed=filed, comparison=comparison)
        if not cells:
            return receipt
        replies = {
            cell: f.reply for f, table in zip(filed, tables, strict=True) for cell in table.entries
        }
        reason = printable(arrival.reason).strip()
        added = {c: CheckedFigure(figures[c], reason or _cited(replies[c])) for c in cells}
        path = add_checked(settings, added)
        return replace(receipt, accepted_into=path, effects=self._effects_if_known(arrival.state))

    def _checked_forms(self, arrival: Arrival) -> Receipt:
        log, inputs, accidents = Log(), inputs_of(self._newest()), []
        for form in arrival.files:
            with log.collecting():
                accidents += read_form(form, arrival.state, inputs, log)
        new = [file for file in arrival.files if not self._filed_already(arrival, file)]
        try:
            log.report(self.note)
            effects = self._effects(arrival.state, new, arrival.day)
        except InputError as error:
            names = tuple(form.name for form in arrival.files)
            if faults := [fault for fault in error.faults if fault.file in names]:
                raise InputError(*faults, _NOT_FILED) from None
            effects = self._not_known(error)
        return Receipt(accidents=accidents, effects=effects)

    def _effects(
        self, state: str, coming: Sequence[InputFile] = (), day: date = date.max
    ) -> list[ReplyEffect]:
        """Of the state's forms, with any that came on `day`, on this year and the later ones."""
        later = (self.archive.newest(year) for year in self.archive.years() if year > self.year)
        effects: list[ReplyEffect] = []
        for revision in (*self.revisions[-1:], *filter(None, later)):
            filed = self.archive.forms(revision.record.year, [state])
            forms = [form for reply, form in filed if reply.date > day]
            forms += [*reversed(coming), *(form for reply, form in filed if reply.date <= day)]
            # The remarks on a form are the same in every year.
            note = unheard if effects else self.note
            effects += effects_on(revision, [state], forms, self.archive, note)
        return effects

    def _effects_if_known(self, state: str) -> list[ReplyEffect]:
        try:
            return self._effects(state)
        except (CheckError, InputError) as error:
            return self._not_known(error)

    def _not_known(self, error: CheckError | InputError) -> list[ReplyEffect]:
        """A fault in an older file keeps nothing from being recorded."""
        self.note(remark(f"What this changes is not known: {error}"))
        return []

    def _newest(self) -> Revision:
        if self.revisions:
            return self.revisions[-1]
        years = ", ".join(map(str, self.archive.years())) or "none"
        raise InputError.of(
            f"{self.archive.root} has no revision of {self.year}, so there is nothing to answer.",
            f"Give the year of the assessment that the reply is about (issued: {years}).",
        )

    def _answered(self, arrival: Arrival) -> Revision | None:
        if arrival.revision is not None:
            for revision in self.revisions:
                if revision.number == arrival.revision:
                    return revision
            raise InputError.of(
                f"{self.year} has no revision {arrival.revision}. Its newest is "
                f"{self._newest().number}.",
                at=Place(within="--revision"),
            )
        is_early = all(arrival.day < revision.record.issued for revision in self.revisions)
        if is_early and not arrival.kind.needs_a_finding:
            return None
        self._newest()
        letters = Correspondence(self.revisions, self.archive.events(self.year), replies=())
        return letters.answered_by(arrival.state, arrival.kind, arrival.day)

    def _file(self, arrival: Arrival, answered: Revision | None) -> list[Filed]:
        filed = []
        with self.archive.filing(self.year) as record:
            for file in arrival.files:
                filed.append(self._entry(arrival, file, answered))
                if filed[-1].is_new:
                    record.add(filed[-1].reply, file.given)
        return filed

    def _filed_already(self, arrival: Arrival, file: InputFile) -> Reply | None:
        same, replies = (arrival.state, arrival.kind, digest(file.given)), self.archive.replies
        return next(
            (r for r in replies(self.year).in_force if (r.state, r.kind, r.sha512) == same), None
        )

    def _entry(self, arrival: Arrival, file: InputFile, answered: Revision | None) -> Filed:
        folder = self.archive.folder(self.year)
        if reply := self._filed_already(arrival, file):
            self.archive.reply_file(self.year, reply)  # "filed already" must not hide its loss
            return Filed(reply, folder / reply.path, is_new=False)
        number, name = self.archive.replies(self.year).next_number, printable(file.path.name)
        reply = Reply(
            entry=number,
            time=_now(),
            user=user_name(),
            date=arrival.day,
            state=arrival.state,
            kind=arrival.kind,
            revision=answered.record.revision if answered else 0,
            revision_digest=answered.digest if answered else "",
            name=name,
            path=stored_path(number, arrival.state, arrival.kind, name),
            sha512=digest(file.given),
            note=" ".join(self._remarks(arrival, file, answered)),
        )
        return Filed(reply, folder / reply.path, is_new=True)

    def _remarks(
        self, arrival: Arrival, file: InputFile, answered: Revision | None
    ) -> Iterator[str]:
        state, kind, archive = arrival.state, arrival.kind, self.archive
        if answered and kind.needs_a_finding:
            newest, register = self._newest().results, archive.replies(self.year)
            silences = [each for each in register.no_answers_in_force if each.state == state]
            if silences and kind is ReplyKind.ACCIDENTS:
                yield f"It counts, though entry {silences[-1].entry} records that no answer came."
            elif not concerned(answered.results, state, kind):
                yield "Nothing asked for it."
            elif not concerned(newest, state, kind):
                yield "A correction has since taken away the ground for it."
            elif kind is not ReplyKind.OPINION and not asked_for(newest, state, kind):
                yield "It was not asked for yet, as the finding is not final."
        if answered and arrival.day < answered.record.issued:
            yield f"It is dated before the revision was issued, on {answered.record.issued}."
        own = digest(file.given)
        for year in archive.years_with_records():
            for other in archive.replies_with_faults(year)[0].in_force:
                if other.sha512 == own:
                    filed_as = f"{other.state} {other.kind}"
                    yield f"The same file is entry {other.entry} of {year} ({filed_as})."


def _cited(reply: Reply) -> str:
    """It stands in the office's table as if the office had typed it, and may be reworded there."""
    return f"{state_name(reply.state)}, reply of {reply.date} ({Path(reply.path).name})"


def _now() -> datetime:
    return datetime.now(UTC).replace(microsecond=0)
