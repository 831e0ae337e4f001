"""This module says where a year's work stands, and what comes next."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from railcst.mail.dispatch import Status
from railcst.method.assessment import Assessment
from railcst.results.changes import compare
from railcst.results.follow_up import ReplyKind, ReplyStatus
from railcst.results.stored import as_stored
from railcst.settings import COMMISSION, Settings
from railcst.workflow.status import YearStatus


class Task(StrEnum):
    """They stand in the order of the year's work."""

    FIGURES = "figures"
    DOUBTS = "doubts"
    OFFICE = "office"
    ISSUE = "issue"
    RECIPIENTS = "recipients"
    SEND = "send"
    REPLIES = "replies"


@dataclass(frozen=True)
class YearProgress:
    year: int
    settings: Settings
    assessment: Assessment | None  # on today's figures
    status: YearStatus | None
    changed: frozenset[str] = frozenset()  # the states for which the newest revision is out of date

    @classmethod
    def of(
        cls, year: int, settings: Settings, assessment: Assessment | None, status: YearStatus | None
    ) -> "YearProgress":
        if not (assessment and status and status.revisions and not status.error):
            return cls(year, settings, assessment, status)
        newest = status.revisions[-1]
        changes = compare(newest.results, as_stored(assessment))
        covered = newest.record.recipe.states or changes.states
        return cls(year, settings, assessment, status, frozenset(changes.states) & set(covered))

    @property
    def due(self) -> date:
        """Point 3.1.3."""
        return date(self.year, 3, 31)

    @property
    def days_left(self) -> int:
        return (self.due - date.today()).days

    @property
    def is_issued(self) -> bool:
        return bool(self.status and self.status.revisions)

    @property
    def doubtful(self) -> list[str]:
        findings = self.assessment.findings if self.assessment else ()
        return sorted({finding.state for finding in findings if finding.doubtful})

    @property
    def unaddressed(self) -> list[str]:
        states = self.assessment.scope.states if self.assessment else ()
        return [c for c in (COMMISSION, *states) if not any(self.settings.recipient(c).email)]

    @property
    def unsent(self) -> int:
        messages = self.status.messages if self.status else ()
        statuses = ({each.status for each in message.standings.values()} for message in messages)
        return sum(own != {Status.SENT} for own in statuses)

    @property
    def awaited(self) -> list[ReplyStatus]:
        matters = self.status.matters if self.status else ()
        # A plan is owed only where the state finds it appropriate.
        owed = (m for m in matters if m.outstanding and m.what is not ReplyKind.PLAN)
        return [matter for matter in owed if not matter.voluntary]

    @property
    def overdue(self) -> list[ReplyStatus]:
        return [matter for matter in self.awaited if matter.overdue(date.today())]

    @property
    def open_tasks(self) -> list[Task]:
        issuer, signing = self.settings.issuer, self.settings.signing
        sealed = signing.pkcs12 or signing.pkcs11_module
        is_open = {
            Task.FIGURES: not self.assessment,
            Task.DOUBTS: self.doubtful,
            Task.OFFICE: not (issuer.name and issuer.email and sealed and signing.trust),
            Task.ISSUE: not self.is_issued or self.changed,
            Task.RECIPIENTS: self.unaddressed,
            Task.SEND: not self.is_issued or self.unsent,
            Task.REPLIES: not self.is_issued or self.awaited,
        }
        return [task for task in Task if is_open[task]]

    @property
    def next_task(self) -> Task | None:
        """A doubt that the letters have put to its state holds up nothing else."""
        tasks = [t for t in self.open_tasks if not (t is Task.DOUBTS and self.is_issued)]
        return next(iter(tasks or self.open_tasks), None)
