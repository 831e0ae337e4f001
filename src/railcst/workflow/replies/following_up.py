"""What became of the earlier years' findings, for a later report."""

from datetime import date

from railcst.errors import (
    CheckError,
    Note,
    unheard,
)
from railcst.results.follow_up import FollowUp, ReplyStatus
from railcst.settings import Settings
from railcst.workflow.archived import VerifiedArchive
from railcst.workflow.replies.duties import Correspondence
from railcst.workflow.replies.reassessing import pending_effects


def follow_up(settings: Settings, year: int, note: Note) -> tuple[FollowUp, ...]:
    """The latest year first, in full. Of older ones, what the report after them left open."""
    archive = VerifiedArchive(settings, note)
    found: list[FollowUp] = []
    reported: date | None = None  # when the report before this one was first issued
    for earlier in reversed([each for each in archive.years() if each < year]):
        register, faults = archive.replies_with_faults(earlier)
        if faults:
            cure = "Restore it from a backup."
            raise CheckError.of(f"{'; '.join(faults)}.", cure, archive.folder(earlier))
        replies = [reply for reply in register.in_force if reply.kind.needs_a_finding]
        silences = register.no_answers_in_force
        if reported and not (replies or silences):
            continue
        revisions = archive.revisions(earlier)
        if revisions[-1].record.specimen:
            continue
        pending = pending_effects(revisions[-1], archive, unheard)
        letters = Correspondence(
            revisions, archive.events(earlier), replies, pending, no_answers=silences
        )
        adverse = {f.state for r in revisions for f in r.results.findings if f.result.adverse}
        matters = [m for m in letters.matters() if m.state in adverse and _is_news(m, reported)]
        if matters:
            found.append(FollowUp(earlier, bool(replies or silences), tuple(matters)))
        reported = reported or revisions[0].record.issued
    return tuple(found)


def _is_news(matter: ReplyStatus, reported: date | None) -> bool:
    days = filter(None, (*matter.received, matter.lapsed))
    return reported is None or matter.outstanding or any(day >= reported for day in days)
