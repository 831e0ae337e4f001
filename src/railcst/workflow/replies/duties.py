"""What a year's revisions asked of each state, and how far the replies meet it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

from railcst.archive.reply_entries import NoAnswer, Reply
from railcst.archive.revision import Revision
from railcst.earlier_releases import deadline_given
from railcst.errors import unheard
from railcst.mail.addresses import Addressee
from railcst.mail.dispatch import Event, Status, events_for, final_events
from railcst.method.averages import mwa_years
from railcst.method.figures import Category
from railcst.method.inquiry import Questions
from railcst.results.follow_up import Progress, ReplyKind, ReplyStatus, asked_for, concerned
from railcst.workflow.archived import VerifiedArchive
from railcst.workflow.replies.figure_checks import figure_checks
from railcst.workflow.replies.reassessing import ReplyEffect, pending_effects


def assumed_deadline(archive: VerifiedArchive, year: int) -> date | None:
    """The setting moves on with the years, so it says nothing of an older one."""
    return archive.settings.documents.reply_by if [year] == archive.years()[-1:] else None


class Letter(NamedTuple):
    asked: date | None = None  # when it was first asked for
    sent: bool = False  # that is a recorded sending
    reply_by: date | None = None


@dataclass(frozen=True)
class Correspondence:
    """A year's letters and replies."""

    revisions: Sequence[Revision]  # the oldest first
    events: Sequence[Event]
    replies: Sequence[Reply]  # those in force, in the order in which they came
    pending: Sequence[ReplyEffect] = ()  # of the forms that the newest revision does not reflect
    assumed_deadline: date | None = None  # for a revision that did not record its own
    no_answers: Sequence[NoAnswer] = ()  # those in force

    @classmethod
    def of(cls, archive: VerifiedArchive, year: int) -> "Correspondence":
        """Unlike an overview, this stops at a damaged archive."""
        revisions, register = archive.revisions(year), archive.replies(year)
        return cls(
            revisions,
            archive.events(year),
            register.in_force,
            pending_effects(revisions[-1], archive, unheard) if revisions else (),
            assumed_deadline(archive, year),
            register.no_answers_in_force,
        )

    def matters(self) -> list[ReplyStatus]:
        states = {f.state for revision in self.revisions for f in revision.results.findings}
        return [
            matter
            for state in sorted(states | {reply.state for reply in self.replies})
            for what in ReplyKind
            if what.needs_a_finding
            for matter in self._matters(state, what)
        ]

    def answered_by(self, state: str, what: ReplyKind, day: date) -> Revision:
        """The last revision that the state had by that day, and if possible one that asked."""
        issued = [revision for revision in self.revisions if revision.record.issued <= day]
        if not issued:
            return next(
                (r for r in self.revisions if concerned(r.results, state, what)), self.revisions[0]
            )
        left = {e.revision for e in self._sent(state, what) if e.day <= day}
        had = [revision for revision in issued if revision.number in left] or issued
        return ([revision for revision in had if concerned(revision.results, state, what)] or had)[
            -1
        ]

    def _matters(self, state: str, what: ReplyKind) -> Iterator[ReplyStatus]:
        replies = [r for r in self.replies if (r.state, r.kind) == (state, what)]
        groups: dict[tuple[Progress, tuple[date, ...], date | None, Letter], list[Category]] = {}
        accounted_for: set[int] = set()
        for category in Category:
            answers = [reply for reply in replies if category in self._covered_by(reply)]
            accounted_for.update(reply.entry for reply in answers)
            if progress := self._progress(state, what, category, bool(answers)):
                lapsed = (
                    self._lapsed(state, what, category) if progress is Progress.LAPSED else None
                )
                key = (progress, _days(answers), lapsed, self.letter(state, what, category))
                groups.setdefault(key, []).append(category)
        year = self.revisions[-1].record.year
        for (progress, received, lapsed, letter), categories in groups.items():
            matter = ReplyStatus(
                year, state, what, tuple(categories), progress, *letter, received, lapsed
            )
            is_request = what is ReplyKind.ACCIDENTS and matter.outstanding
            obliged = not is_request or any(self._obliged(state, each) for each in categories)
            yield replace(matter, voluntary=not obliged)
        if unasked := [reply for reply in replies if reply.entry not in accounted_for]:
            yield ReplyStatus(year, state, what, (), Progress.RECEIVED, received=_days(unasked))

    def _covered_by(self, reply: Reply) -> set[Category]:
        """A report cannot speak of a finding that was made only after the revision it answers."""
        if reply.kind is ReplyKind.ACCIDENTS:
            return {
                c for r in self.revisions for c in concerned(r.results, reply.state, reply.kind)
            }
        answered = next((r for r in self.revisions if r.number == reply.revision), None)
        if answered is None:
            return set()
        adverse = concerned(answered.results, reply.state, ReplyKind.CAUSES)
        # A plan may also be volunteered for a possible deterioration.
        return concerned(answered.results, reply.state, reply.kind) or adverse

    def _progress(
        self, state: str, what: ReplyKind, category: Category, answered: bool
    ) -> Progress | None:
        newest = self.revisions[-1]
        asked_now = category in asked_for(newest.results, state, what)
        if what is ReplyKind.ACCIDENTS and self._went_unanswered(state, category):
            return Progress.UNANSWERED
        is_open = all(category in e.questions for e in self.pending if e.state == state)
        if answered and what is ReplyKind.ACCIDENTS and asked_now:
            return Progress.PARTLY_ANSWERED if is_open else Progress.RECEIVED
        if answered:
            return Progress.RECEIVED
        if what is ReplyKind.OPINION:
            return None
        if asked_now:
            return Progress.OWED
        if category in concerned(newest.results, state, what):
            return Progress.NOT_FINAL
        return Progress.LAPSED if self._lapsed(state, what, category) else None

    def _went_unanswered(self, state: str, category: Category) -> bool:
        """A form that is filed afterwards is a late answer."""
        own = (r.entry for r in self.replies if (r.state, r.kind) == (state, ReplyKind.ACCIDENTS))
        last_form = max(own, default=0)
        return any(
            each.state == state and each.entry > last_form and category in dict(each.requests)
            for each in self.no_answers
        )

    def _obliged(self, state: str, category: Category) -> bool:
        """Point 3.2.3 has the Agency ask only about the years of the average."""
        newest = self.revisions[-1].results
        (finding,) = (f for f in newest.findings if (f.state, f.category) == (state, category))
        years: Sequence[int] | None = finding.open_years
        for effect in self.pending:
            if effect.state == state:
                years = effect.questions.get(category, Questions()).years
        return years is None or any(year in mwa_years(newest.year) for year in years)

    def _lapsed(self, state: str, what: ReplyKind, category: Category) -> date | None:
        """The date of the correction after the last revision that was concerned with it."""
        pairs = zip(self.revisions, self.revisions[1:], strict=False)
        ends = [
            later for earlier, later in pairs if category in concerned(earlier.results, state, what)
        ]
        return ends[-1].record.issued if ends else None

    def letter(self, state: str, what: ReplyKind, category: Category) -> Letter:
        """The deadline is that of the letter which the state has."""
        asking: list[Revision] = []  # the last unbroken run of them
        for revision in reversed(self.revisions):
            if category in asked_for(revision.results, state, what):
                asking.insert(0, revision)
            elif asking:
                break
        if not asking or what is ReplyKind.OPINION:
            return Letter()
        by_number = {revision.number: revision for revision in asking}
        sent = [e for e in self._sent(state, what) if e.revision in by_number]
        # A correction brings its own deadline, but only to the states that it concerns.
        last_news = max(r.record.revision for r in asking if r is asking[0] or _concerns(r, state))
        current = [event.revision for event in sent if event.revision >= last_news]
        in_hand = current[0] if current else sent[-1].revision if sent else last_news
        asked = sent[0].day if sent else asking[0].record.issued
        record = by_number[in_hand].record
        if record.deadlines is None:
            return Letter(asked, bool(sent), deadline_given(record, self.assumed_deadline))
        return Letter(asked, bool(sent), record.deadline(state, what, category))

    def _sent(self, state: str, what: ReplyKind) -> list[Event]:
        letter = Addressee("request" if what is ReplyKind.ACCIDENTS else "notice", state)
        return [e for e in final_events(events_for(letter, self.events)) if e.status is Status.SENT]


def matters_of(archive: VerifiedArchive, year: int) -> list[ReplyStatus]:
    """It is all that was asked in a year, which may have no revision yet."""
    letters = Correspondence.of(archive, year)
    checks = figure_checks(year, letters.revisions, letters.events, letters.replies)
    return [*checks, *(letters.matters() if letters.revisions else ())]


def _concerns(revision: Revision, state: str) -> bool:
    return any(state in c.changes.states for c in revision.record.corrections[-1:])


def _days(replies: Sequence[Reply]) -> tuple[date, ...]:
    return tuple(sorted({reply.date for reply in replies}))
