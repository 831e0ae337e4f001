"""What a year's findings asked of the states, and what became of it."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from railcst.method.figures import Category


class ReplyKind(StrEnum):
    ACCIDENTS = "accidents"  # point 3.2.3: the safety authority's details
    CAUSES = "causes"  # Article 5(a) and (b): the state's report
    PLAN = "plan"  # Article 5(b): its safety enhancement plan, "where appropriate"
    OPINION = "opinion"  # Article 5: the Agency's technical opinion, which no state owes


class Progress(StrEnum):
    OWED = "owed"  # asked for, and nothing is recorded as received
    PARTLY_ANSWERED = "partly_answered"  # a form has come, and leaves questions open
    RECEIVED = "received"
    NOT_FINAL = "not_final"  # owed only if the finding is confirmed
    LAPSED = "lapsed"  # a correction took the ground away before it came


@dataclass(frozen=True)
class ReplyStatus:
    """One thing that was asked of one state, or that came unasked, and where it stands."""

    year: int
    state: str
    what: ReplyKind
    categories: tuple[Category, ...]  # none if it came unasked
    progress: Progress
    asked: date | None = None  # when the letter was sent, else when it was issued
    sent: bool = False  # the dispatch record has that letter
    reply_by: date | None = None
    received: tuple[date, ...] = ()
    lapsed: date | None = None
    voluntary: bool = False  # all that is open was asked for only as a help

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
