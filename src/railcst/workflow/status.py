"""Where each year of the archive stands. A fault in one year hides nothing of the others."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from railcst.archive.reply_entries import Register
from railcst.archive.revision import Revision
from railcst.errors import (
    CheckError,
    InputError,
    unheard,
)
from railcst.results.follow_up import ReplyStatus
from railcst.settings import Settings
from railcst.workflow.archived import VerifiedArchive
from railcst.workflow.replies.duties import Correspondence
from railcst.workflow.replies.reassessing import Effect, pending_effects
from railcst.workflow.send.outbox import OwedMessage, outbox


@dataclass
class YearStatus:
    year: int
    folder: Path
    revisions: list[Revision] = field(default_factory=list)  # those that can be read
    messages: Sequence[OwedMessage] = ()
    matters: Sequence[ReplyStatus] = ()
    register: Register = field(default_factory=Register)
    corrections_due: Sequence[Effect] = ()
    warnings: list[str] = field(default_factory=list)
    error: str | None = None  # why the rest could not be worked out


def overviews(settings: Settings, only: int | None) -> list[YearStatus]:
    archive = VerifiedArchive(settings)
    years = archive.years(with_lost=True)
    found = [YearStatus(y, archive.folder(y)) for y in years if only in (None, y)]
    for overview in found:
        try:
            _fill(overview, archive, settings)
        except (CheckError, InputError) as error:
            overview.error = str(error)
    return found


def _fill(overview: YearStatus, archive: VerifiedArchive, settings: Settings) -> None:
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
    if not overview.revisions:
        raise CheckError.of(
            f"{overview.folder} has no revision, though a renewal covers one.",
            "Restore it from a backup.",
        )
    newest = overview.revisions[-1]
    overview.messages = outbox(newest, archive)
    overview.register, faults = archive.replies_with_faults(overview.year)
    overview.warnings += [f"{overview.folder}: {f}." for f in faults]
    pending: list[Effect] = []
    try:
        pending = pending_effects(newest, archive, unheard)
    except (CheckError, InputError) as error:
        overview.warnings.append(f"What the received forms change is not known: {error}")
    overview.corrections_due = [effect for effect in pending if effect.correction_due]
    overview.matters = Correspondence(
        overview.revisions,
        archive.events(overview.year),
        overview.register.in_force,
        pending,
        # The setting moves on with the years, so it says nothing of an older one.
        settings.documents.reply_by if overview.year == archive.years()[-1] else None,
    ).matters()
