"""A date that a state was given stands. Only a new duty takes the date of the settings."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date

from railcst.archive.revision import Revision
from railcst.documents.content.edition import Edition
from railcst.errors import Fault, Note, Place, remark
from railcst.results.changes import DeadlineChange
from railcst.results.follow_up import Deadline, Duty, ReplyKind, asked_for
from railcst.results.stored import StoredResults
from railcst.settings import Settings
from railcst.states import named
from railcst.workflow.archived import VerifiedArchive

Given = Mapping[Duty, date | None]


def deadlines_of(results: StoredResults, edition: Edition) -> list[Deadline]:
    """These are the dates that the edition's letters print."""
    return [Deadline(*duty, edition.deadline(*duty)) for duty in _duties(results)]


def dates_given(preceding: Revision | None, results: StoredResults, settings: Settings) -> Given:
    """They are those of the duties that go on. A finding that has grown graver is a new duty."""
    if preceding is None:
        return {}
    if (recorded := preceding.record.deadlines) is not None:
        given = {each.duty: each.date for each in recorded}
    else:
        given = _dates_in_letters(preceding.record.year, settings)

    def is_graver(duty: Duty) -> bool:
        now, then = (asked_for(r, duty.state, ReplyKind.PLAN) for r in (results, preceding.results))
        return duty.what is ReplyKind.CAUSES and duty.category in now - then

    return {d: given[d] for d in _duties(results) if d in given and not is_graver(d)}


def with_dates_kept(
    edition: Edition, results: StoredResults, given: Given, note: Note
) -> tuple[Edition, tuple[DeadlineChange, ...]]:
    """A date moves only by the state's own setting, or where the state was given none."""
    deadlines, moved, kept = [], [], set()
    for wanted in deadlines_of(results, edition):
        duty, day = wanted.duty, wanted.date
        if duty in given and (old := given[duty]) != day:
            is_first = old is None and day is not None and day > edition.date
            if is_first or _setting(duty, edition.settings).startswith("recipients"):
                moved.append(DeadlineChange(duty.state, duty.what, old, day))
            else:
                day = old
                kept |= {duty.state} if old else set()
        deadlines.append(replace(wanted, date=day))
    if kept:
        note(
            remark(
                f"Dates that were given stand, whatever the settings say: {named(sorted(kept))}.",
                f"To move one, set reply_by under [recipients.{min(kept)}]. The state is told.",
            )
        )
    return replace(edition, deadlines=tuple(deadlines)), tuple(dict.fromkeys(moved))


def passed_dates(results: StoredResults, edition: Edition, given: Given) -> Iterator[Fault]:
    """A date that is given for the first time must lie ahead."""
    states: dict[tuple[str, date], set[str]] = {}
    for each in deadlines_of(results, edition):
        if each.date and each.date <= edition.date and each.date != given.get(each.duty):
            key = _setting(each.duty, edition.settings), each.date
            states.setdefault(key, set()).add(each.state)
    for (setting, day), codes in states.items():
        yield Fault(
            f"{day} has passed, and would be a new deadline for {named(sorted(codes))}.",
            f"Change or remove it.{' The dates that were given before stand.' * bool(given)}",
            Place(within=setting),
        )


def _duties(results: StoredResults) -> list[Duty]:
    return [
        Duty(state, what, category)
        for state in dict.fromkeys(finding.state for finding in results.findings)
        for what in (ReplyKind.ACCIDENTS, ReplyKind.CAUSES)
        for category in sorted(asked_for(results, state, what))
    ]


def _setting(duty: Duty, settings: Settings) -> str:
    if duty.what is ReplyKind.ACCIDENTS and settings.documents.details_by:
        return "documents.details_by"
    is_own = settings.recipient(duty.state).reply_by
    return f"recipients.{duty.state}.reply_by" if is_own else "documents.reply_by"


def _dates_in_letters(year: int, settings: Settings) -> dict[Duty, date | None]:
    """Earlier releases printed one date in all letters, of which a state may have an older one."""
    from railcst.workflow.replies.duties import Correspondence, assumed_deadline  # slow to import

    archive = VerifiedArchive(settings)
    revisions, assumed = archive.revisions(year), assumed_deadline(archive, year)
    letters = Correspondence(revisions, archive.events(year), (), assumed_deadline=assumed)
    return {duty: letters.letter(*duty).reply_by for duty in _duties(revisions[-1].results)}
