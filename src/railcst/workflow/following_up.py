"""What became of the earlier years' findings, for a later report."""

from datetime import date

from railcst.archive.replies import ReplyRecord, reply_faults
from railcst.archive.store import Archive
from railcst.errors import CheckError
from railcst.results.follow_up import FollowUp, Matter
from railcst.settings import Settings
from railcst.workflow.duties import Correspondence
from railcst.workflow.loading import Note
from railcst.workflow.outbox import checked_events
from railcst.workflow.reassessing import pending_effects
from railcst.workflow.trusting import trusted


def follow_up(settings: Settings, year: int, note: Note) -> tuple[FollowUp, ...]:
    """The latest year first, in full. Of older ones, what the report after them left open."""
    archive = Archive(settings.archive)
    found: list[FollowUp] = []
    reported: date | None = None  # when the report before this one was first issued
    for earlier in reversed([each for each in archive.years() if each < year]):
        revisions = archive.revisions(earlier)
        if revisions[-1].record.specimen:
            continue
        record = ReplyRecord(archive.folder(earlier))
        if faults := reply_faults(record.folder):
            raise CheckError(f"{record.folder}: {'; '.join(faults)}. Restore it from a backup.")
        replies = record.read().in_force
        if reported and not replies:
            continue
        for revision in revisions:
            trusted(revision, settings, note)
        pending = pending_effects(revisions[-1], settings, lambda _: None)
        letters = Correspondence(revisions, checked_events(archive, earlier), replies, pending)
        adverse = {f.state for r in revisions for f in r.results.findings if f.result.adverse}
        matters = [m for m in letters.matters() if m.state in adverse and _is_news(m, reported)]
        if matters:
            found.append(FollowUp(earlier, bool(replies), tuple(matters)))
        reported = reported or revisions[0].record.issued
    return tuple(found)


def _is_news(matter: Matter, reported: date | None) -> bool:
    days = filter(None, (*matter.received, matter.lapsed))
    return reported is None or matter.outstanding or any(day >= reported for day in days)
