"""Where each year of the archive stands. A fault in one year hides nothing of the others."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from railcst.archive.renewals import covered_years, readable, renewals_in
from railcst.archive.replies import Register, ReplyRecord, reply_faults
from railcst.archive.store import Archive, Revision
from railcst.errors import CheckError, InputError
from railcst.results.follow_up import Matter
from railcst.settings import Settings
from railcst.workflow.duties import Correspondence
from railcst.workflow.outbox import Item, checked_events, outbox
from railcst.workflow.reassessing import Effect, pending_effects
from railcst.workflow.trusting import checked


@dataclass
class Overview:
    year: int
    folder: Path
    revisions: list[Revision] = field(default_factory=list)  # those that can be read
    messages: Sequence[Item] = ()
    matters: Sequence[Matter] = ()
    register: Register = field(default_factory=Register)
    corrections_due: Sequence[Effect] = ()
    warnings: list[str] = field(default_factory=list)
    error: str | None = None  # why the rest could not be worked out


def overviews(settings: Settings, only: int | None) -> list[Overview]:
    archive = Archive(settings.archive)
    years = sorted({*archive.years(), *covered_years(readable(renewals_in(archive)))})
    found = [Overview(y, archive.folder(y)) for y in years if only in (None, y)]
    for overview in found:
        try:
            _fill(overview, archive, settings)
        except (CheckError, InputError) as error:
            overview.error = str(error)
    return found


def _fill(overview: Overview, archive: Archive, settings: Settings) -> None:
    for revision in archive.revisions(overview.year):
        if doubt := _doubt(revision, settings):
            overview.warnings.append(f"{revision.folder}: {doubt}")
        if revision.record.year != overview.year:
            raise CheckError(f"{revision.folder} belongs to {revision.record.year}. Move it back.")
        overview.revisions.append(revision)
    if not overview.revisions:
        raise CheckError(
            f"{overview.folder} has no revision, though a renewal covers one. "
            "Restore it from a backup."
        )
    newest = overview.revisions[-1]
    overview.messages = outbox(newest, settings)
    overview.register = ReplyRecord(overview.folder).read()
    overview.warnings += [f"{overview.folder}: {f}." for f in reply_faults(overview.folder)]
    pending: list[Effect] = []
    try:
        pending = pending_effects(newest, settings, lambda _: None)
    except (CheckError, InputError) as error:
        overview.warnings.append(f"What the received forms change is not known: {error}")
    overview.corrections_due = [effect for effect in pending if effect.correction_due]
    overview.matters = Correspondence(
        overview.revisions,
        checked_events(archive, overview.year),
        overview.register.in_force,
        pending,
        # The setting moves on with the years, so it says nothing of an older one.
        settings.documents.reply_by if overview.year == archive.years()[-1] else None,
    ).matters()


def _doubt(revision: Revision, settings: Settings) -> str | None:
    try:
        check = checked(revision, settings, with_pdfs=False)
    except InputError as error:
        return f"not verified. {error}"
    return None if check.valid else f"{check.verdict}: {check.summary}."
