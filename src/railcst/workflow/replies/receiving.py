"""Files what comes back from the states, and withdraws an entry made by mistake."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime
from pathlib import Path
from typing import NamedTuple

from railcst.archive.bag import digest
from railcst.archive.reply_entries import Register, Reply, Withdrawal, stored_path
from railcst.archive.revision import Revision
from railcst.errors import (
    CheckError,
    Fault,
    InputError,
    Note,
    Place,
    remark,
    unheard,
)
from railcst.inputs.files import SIZE_LIMIT, InputFile
from railcst.inputs.log import Log
from railcst.results.follow_up import ReplyKind, asked_for, concerned
from railcst.settings import Settings
from railcst.workflow.archived import VerifiedArchive
from railcst.workflow.assess.recipes import inputs_of
from railcst.workflow.feedback import user_name
from railcst.workflow.replies.accident_forms import check_form
from railcst.workflow.replies.duties import Correspondence
from railcst.workflow.replies.reassessing import Effect, effect_on


class Arrival(NamedTuple):
    paths: Sequence[Path]
    state: str
    kind: ReplyKind
    day: date
    revision: int | None = None  # that it answers, if the user says so


class Filed(NamedTuple):
    reply: Reply
    path: Path  # in the archive
    is_new: bool


@dataclass(frozen=True)
class ReplyFiling:
    """A year of the archive, with its revisions verified."""

    archive: VerifiedArchive
    year: int
    revisions: Sequence[Revision]
    note: Note

    @classmethod
    def open(cls, settings: Settings, year: int, note: Note) -> "ReplyFiling":
        archive = VerifiedArchive(settings, note)
        if not (revisions := archive.revisions(year)):
            years = ", ".join(map(str, archive.years())) or "none"
            raise InputError.of(
                f"{archive.root} has no revision of {year}, so there is nothing to answer.",
                f"Give the year of the assessment that the reply is about (issued: {years}).",
            )
        return cls(archive, year, revisions, note)

    def receive(self, arrival: Arrival, tell: Callable[[Filed], None]) -> list[Effect]:
        """Every file is read and checked before the first is filed."""
        if arrival.day > date.today():
            raise InputError.of(
                f"{arrival.day} is in the future.",
                "Give the day it came.",
                at=Place(within="--date"),
            )
        files, answered = _read(arrival), self._answered(arrival)
        with self.archive.filing(self.year) as record:
            register = self.archive.replies(self.year)
            effects = []
            if arrival.kind is ReplyKind.ACCIDENTS:
                new = [file for file in files if not _filed_already(register, arrival, file)]
                effects = self._checked_forms(arrival, new)
            for file in files:
                filed = self._entry(arrival, file, answered)
                if filed.is_new:
                    record.add(filed.reply, file.given)
                tell(filed)
        return effects

    def withdraw(self, number: int, reason: str) -> tuple[Reply, list[Effect]]:
        with self.archive.filing(self.year) as record:
            register = self.archive.replies(self.year)
            reply = next((each for each in register.replies if each.entry == number), None)
            if reply is None:
                raise InputError.of(
                    f"{record.path} has no reply with the number {number}.",
                    f"`railcst status --year {self.year}` lists them.",
                    at=Place(within="--withdraw"),
                )
            if register.withdrawal_of(reply):
                raise InputError.of(
                    f"entry {number} has been withdrawn already.", at=Place(within="--withdraw")
                )
            record.withdraw(
                Withdrawal(
                    entry=register.next_number,
                    time=_now(),
                    user=user_name(),
                    withdraws=number,
                    reason=_printable(reason).strip(),
                )
            )
        try:
            return reply, self._effects(reply.state) if reply.kind is ReplyKind.ACCIDENTS else []
        except (CheckError, InputError) as error:
            return reply, self._not_known(error)

    def _effects(
        self, state: str, coming: Sequence[InputFile] = (), day: date = date.max
    ) -> list[Effect]:
        """Of the state's forms, with any that came on `day`, on this year and the later ones."""
        later = (self.archive.newest(year) for year in self.archive.years() if year > self.year)
        effects: list[Effect] = []
        for revision in (self.revisions[-1], *filter(None, later)):
            filed = self.archive.forms(revision.record.year, [state])
            forms = [form for reply, form in filed if reply.date > day]
            forms += [*reversed(coming), *(form for reply, form in filed if reply.date <= day)]
            # The remarks on a form are the same in every year.
            note = unheard if effects else self.note
            effects.append(effect_on(revision, state, forms, self.archive, note))
        return effects

    def _checked_forms(self, arrival: Arrival, forms: Sequence[InputFile]) -> list[Effect]:
        log, dialect = Log(), inputs_of(self.revisions[-1]).dialect
        for form in forms:
            with log.collecting():
                check_form(form, arrival.state, dialect, log)
        try:
            log.report(self.note)
            return self._effects(arrival.state, forms, arrival.day)
        except InputError as error:
            names = tuple(form.name for form in forms)
            if faults := [fault for fault in error.faults if fault.file in names]:
                raise InputError(
                    *faults,
                    Fault("Nothing was filed.", "Have it corrected, or receive a corrected copy."),
                ) from None
            return self._not_known(error)

    def _not_known(self, error: CheckError | InputError) -> list[Effect]:
        """A fault in an older file keeps nothing from being recorded."""
        self.note(remark(f"What the forms change is not known: {error}"))
        return []

    def _answered(self, arrival: Arrival) -> Revision:
        if arrival.revision is None:
            events = self.archive.events(self.year)
            letters = Correspondence(self.revisions, events, replies=())
            return letters.answered_by(arrival.state, arrival.kind, arrival.day)
        for revision in self.revisions:
            if revision.number == arrival.revision:
                return revision
        raise InputError.of(
            f"{self.year} has no revision {arrival.revision}. Its newest is "
            f"{self.revisions[-1].number}.",
            at=Place(within="--revision"),
        )

    def _entry(self, arrival: Arrival, file: InputFile, answered: Revision) -> Filed:
        register, folder = self.archive.replies(self.year), self.archive.folder(self.year)
        if reply := _filed_already(register, arrival, file):
            self.archive.reply_file(self.year, reply)  # "filed already" must not hide its loss
            return Filed(reply, folder / reply.path, is_new=False)
        number, name = register.next_number, _printable(file.path.name)
        reply = Reply(
            entry=number,
            time=_now(),
            user=user_name(),
            date=arrival.day,
            state=arrival.state,
            kind=arrival.kind,
            revision=answered.record.revision,
            revision_digest=answered.digest,
            name=name,
            path=stored_path(number, arrival.state, arrival.kind, name),
            sha512=digest(file.given),
            note=" ".join(self._remarks(arrival, file, answered)),
        )
        return Filed(reply, folder / reply.path, is_new=True)

    def _remarks(self, arrival: Arrival, file: InputFile, answered: Revision) -> Iterator[str]:
        state, kind, issued = arrival.state, arrival.kind, answered.record.issued
        if not concerned(answered.results, state, kind):
            yield "Nothing asked for it."
        elif not concerned(self.revisions[-1].results, state, kind):
            yield "A correction has since taken away the ground for it."
        elif kind is not ReplyKind.OPINION and not asked_for(
            self.revisions[-1].results, state, kind
        ):
            yield "It was not asked for yet, as the finding is not final."
        if arrival.day < issued:
            yield f"It is dated before the revision was issued, on {issued}."
        archive, own = self.archive, digest(file.given)
        for year in archive.years():
            for other in archive.replies_with_faults(year)[0].in_force:
                if other.sha512 == own:
                    filed_as = f"{other.state} {other.kind}"
                    yield f"The same file is entry {other.entry} of {year} ({filed_as})."


def _read(arrival: Arrival) -> list[InputFile]:
    log, files = Log(), []
    for path in arrival.paths:
        # The size limit is for tables, and a scanned report may well be larger.
        if arrival.kind is not ReplyKind.ACCIDENTS and _size(path) > SIZE_LIMIT:
            files.append(InputFile(path, path.read_bytes()))
            continue
        with log.collecting():
            files.append(InputFile.read(path))
            if not files[-1].given:
                log.problem(str(path), "the file is empty.", "Save it from the message again.")
    log.raise_problems()
    return files


def _size(path: Path) -> int:
    return path.stat().st_size if path.is_file() else 0


def _filed_already(register: Register, arrival: Arrival, file: InputFile) -> Reply | None:
    same = (arrival.state, arrival.kind, digest(file.given))
    return next((r for r in register.in_force if (r.state, r.kind, r.sha512) == same), None)


def _printable(text: str) -> str:
    """Without control characters, and without the bytes of a file name that are not Unicode."""
    return "".join(c if c.isprintable() else " " if c.isspace() else "\ufffd" for c in text)


def _now() -> datetime:
    return datetime.now(UTC).replace(microsecond=0)
