"""What a year's findings asked of the states, and what became of it."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from typing import TYPE_CHECKING, NamedTuple

from railcst.method.decision import Result
from railcst.method.figures import Category

if TYPE_CHECKING:
    from railcst.results.stored import StoredResults


class ReplyKind(StrEnum):
    ACCIDENTS = "accidents"  # point 3.2.3: the safety authority's details
    CAUSES = "causes"  # Article 5(a) and (b): the state's report
    PLAN = "plan"  # Article 5(b): its safety enhancement plan, "where appropriate"
    OPINION = "opinion"  # Article 5: the Agency's technical opinion, which no state owes
    FIGURES = "figures"  # the safety authority's check of its figures, which is a favour
    COMMENTS = "comments"  # an objection, or any other letter

    @property
    def needs_a_finding(self) -> bool:
        """The others may come before anything has been issued."""
        return self not in (ReplyKind.FIGURES, ReplyKind.COMMENTS)


REPLIES = {  # as the terminal and the desk name them
    ReplyKind.ACCIDENTS: "details of accidents",
    ReplyKind.CAUSES: "report on the causes",
    ReplyKind.PLAN: "safety enhancement plan",
    ReplyKind.OPINION: "technical opinion",
    ReplyKind.FIGURES: "check of the figures",
    ReplyKind.COMMENTS: "comments",
}


class Progress(StrEnum):
    OWED = "owed"  # asked for, and nothing is recorded as received
    PARTLY_ANSWERED = "partly_answered"  # a form has come, and leaves questions open
    RECEIVED = "received"
    UNANSWERED = "unanswered"  # the office has recorded that the date passed without an answer
    NOT_FINAL = "not_final"  # owed only if the finding is confirmed
    LAPSED = "lapsed"  # a correction, or for a check of figures the issue, took the ground away


def concerned(results: "StoredResults", state: str, what: ReplyKind) -> set[Category]:
    """These categories call for it, be their findings final or not."""
    findings = [finding for finding in results.findings if finding.state == state]
    if what is ReplyKind.ACCIDENTS:
        return {finding.category for finding in findings if finding.provisional}
    if state in results.states.non_members or not what.needs_a_finding:
        return set()
    if what is ReplyKind.PLAN:
        return {f.category for f in findings if f.result is Result.PROBABLE_DETERIORATION}
    return {finding.category for finding in findings if finding.result.adverse}


def asked_for(results: "StoredResults", state: str, what: ReplyKind) -> set[Category]:
    """For these categories the letters ask for it now."""
    final = {f.category for f in results.findings if f.state == state and f.final}
    categories = concerned(results, state, what)
    return categories if what is ReplyKind.ACCIDENTS else categories & final


class Duty(NamedTuple):
    state: str
    what: ReplyKind  # accidents or causes: a plan shares the date of the report
    category: Category


@dataclass(frozen=True)
class Deadline:
    """Archives store this class field by field."""

    state: str
    what: ReplyKind
    category: Category
    date: dt.date | None

    @property
    def duty(self) -> Duty:
        return Duty(self.state, self.what, self.category)


def dates_among(
    deadlines: Iterable[Deadline], state: str, what: ReplyKind, category: Category | None = None
) -> list[date | None]:
    """The latest comes first."""
    key = state, ReplyKind.CAUSES if what is ReplyKind.PLAN else what
    own = (d for d in deadlines if (d.state, d.what) == key and category in (None, d.category))
    return sorted({each.date for each in own}, key=lambda day: day or date.min, reverse=True)


@dataclass(frozen=True)
class ReplyStatus:
    """One thing that was asked of one state, or that came unasked, and where it stands."""

    year: int
    state: str
    what: ReplyKind
    categories: tuple[Category, ...]  # none if it came unasked, and for a check of the figures
    progress: Progress
    asked: date | None = None  # when the letter was sent, else when it was issued
    sent: bool = False  # the dispatch record has that letter
    reply_by: date | None = None
    received: tuple[date, ...] = ()
    lapsed: date | None = None
    voluntary: bool = False  # all that is open lies before the years of the average

    @property
    def outstanding(self) -> bool:
        return self.progress in (Progress.OWED, Progress.PARTLY_ANSWERED)

    def overdue(self, today: date) -> bool:
        obliged = self.outstanding and not self.voluntary
        return obliged and self.reply_by is not None and self.reply_by < today


@dataclass(frozen=True)
class FollowUp:
    """An earlier year, as a later report tells it."""

    year: int
    replies_recorded: bool  # if not, the archive cannot say whether anything came
    matters: tuple[ReplyStatus, ...]  # by state, and then in the order of ReplyKind
