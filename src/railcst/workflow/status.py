"""Where each year of the archive stands. A fault in one year hides nothing of the others."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from railcst.archive.reply_entries import Register
from railcst.archive.revision import is_year
from railcst.errors import (
    CheckError,
    InputError,
    unheard,
)
from railcst.results.follow_up import ReplyStatus
from railcst.settings import Settings
from railcst.workflow.archived import VerifiedArchive
from railcst.workflow.replies.duties import Correspondence, assumed_deadline
from railcst.workflow.replies.figure_checks import figure_checks
from railcst.workflow.replies.history import YearRecords
from railcst.workflow.replies.reassessing import ReplyEffect, pending_effects
from railcst.workflow.send.outbox import OwedMessage, outbox


@dataclass
class YearStatus(YearRecords):
    messages: Sequence[OwedMessage] = ()
    matters: Sequence[ReplyStatus] = ()
    corrections_due: Sequence[ReplyEffect] = ()
    warnings: list[str] = field(default_factory=list)
    error: str | None = None  # why the rest could not be worked out

    def of_state(self, state: str) -> "YearStatus":
        register = self.register
        return replace(
            self,
            messages=[each for each in self.messages if each.addressee.code == state],
            matters=[each for each in self.matters if each.state == state],
            register=Register.of(
                [*(e for e in register.entries if e.state == state), *register.withdrawals]
            ),
            corrections_due=[each for each in self.corrections_due if each.state == state],
            events=[each for each in self.events if each.addressee == state],
        )


def overviews(settings: Settings, only: int | None) -> list[YearStatus]:
    archive = VerifiedArchive(settings)
    issued = archive.years(with_lost=True)
    years = sorted({*issued, *(int(f.name) for f in archive.root.glob("*") if is_year(f))})
    found = [YearStatus(y, archive.folder(y)) for y in years if only in (None, y)]
    for overview in found:
        try:
            _fill(overview, archive, overview.year in issued)
        except (CheckError, InputError) as error:
            overview.error = str(error)
    return [
        y for y in found if y.revisions or y.events or y.register.entries or y.warnings or y.error
    ]


def _fill(overview: YearStatus, archive: VerifiedArchive, was_issued: bool) -> None:
    for revision, doubt in archive.with_doubts(overview.year):
        if doubt:
            overview.warnings.append(f"{revision.folder}: {doubt}")
        if revision.record.year != overview.year:
            raise CheckError.of(
                f"{revision.folder} belongs to {revision.record.year}.", "Move it back."
            )
        if revision.record.revision != revision.number:
            raise CheckError.of(
                f"{revision.folder} was issued as r{revision.record.revision}.", "Rename it back."
            )
        overview.revisions.append(revision)
    year, revisions = overview.year, overview.revisions
    overview.register, faults = archive.replies_with_faults(year)
    overview.warnings += [f"{overview.folder}: {f}." for f in faults]
    events = overview.events = archive.events(year)
    overview.warnings += [f"{overview.folder}: {f}." for f in archive.dispatch_faults(year)]
    matters = list(figure_checks(year, revisions, events, overview.register.in_force))
    if revisions:
        overview.messages = outbox(revisions[-1], archive)
        matters += _duties(overview, archive)
    elif was_issued:
        raise CheckError.of(
            f"{overview.folder} has no revision, though a renewal or another year knows of more.",
            "Restore it from a backup.",
        )
    overview.matters = sorted(matters, key=lambda matter: matter.state)


def _duties(overview: YearStatus, archive: VerifiedArchive) -> list[ReplyStatus]:
    pending: list[ReplyEffect] = []
    try:
        pending = pending_effects(overview.revisions[-1], archive, unheard)
    except (CheckError, InputError) as error:
        overview.warnings.append(f"What the received forms change is not known: {error}")
    overview.corrections_due = [effect for effect in pending if effect.correction_due]
    return Correspondence(
        overview.revisions,
        overview.events,
        overview.register.in_force,
        pending,
        assumed_deadline(archive, overview.year),
        overview.register.no_answers_in_force,
    ).matters()
