"""Whoever is overdue is reminded of the letter and of what is missing, once in four weeks."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

from railcst.errors import InputError, Note, remark
from railcst.mail.addresses import Addressee
from railcst.mail.dispatch import Status, events_for, final_events
from railcst.results.follow_up import ReplyStatus
from railcst.settings import Settings
from railcst.workflow.archived import VerifiedArchive
from railcst.workflow.replies.duties import matters_of
from railcst.workflow.send.mailing import Content, MailChoice, Mailing, Purpose, Reference
from railcst.workflow.send.outbox import OwedMessage, standings_of

PAUSE = timedelta(weeks=4)
_ASKED_IN = {"causes": "notice", "plan": "notice", "accidents": "request", "figures": "figures"}


class _UnansweredLetter(NamedTuple):
    day: date
    reference: Reference
    reply_by: date | None
    matters: Sequence[ReplyStatus]


@dataclass(frozen=True, kw_only=True)
class ReminderMailing(Mailing):
    purpose = Purpose.REMINDERS
    overdue: Mapping[Addressee, Sequence[ReplyStatus]]

    def everyone(self) -> list[OwedMessage]:
        since = date.today() - PAUSE
        recent = [e for e in self.archive.events(self.year) if e.day > since]
        return [OwedMessage(a, (), standings_of(a, recent, self.settings)) for a in self.overdue]

    def content(self, item: OwedMessage, files: Collection[str] = ()) -> Content:
        state, matters = item.addressee.code, self.overdue[item.addressee]
        by_letter = defaultdict(list)
        for matter in matters:
            by_letter[_ASKED_IN[matter.what], matter.asked, matter.reply_by].append(matter)
        letters = [self._letter(Addressee(key[0], state), own) for key, own in by_letter.items()]
        about = list(dict.fromkeys(matter.what.value for matter in matters))
        return Content("reminder", self.languages_of(state), {"letters": letters}, about=about)

    def _letter(self, addressee: Addressee, matters: Sequence[ReplyStatus]) -> _UnansweredLetter:
        """It is the last one that the addressee got in time to meet the date."""
        reply_by, found = matters[0].reply_by or date.max, []
        for event in final_events(events_for(addressee, self.archive.events(self.year))):
            if event.status is Status.SENT:
                revision = event.revision and self.archive.revision(self.year, event.revision)
                day = revision.record.issued if revision else event.day
                found.append((day, event.revision))
        day, number = max((each for each in found if each[0] <= reply_by), default=min(found))
        return _UnansweredLetter(day, self.reference(number, addressee), reply_by, matters)


def years_overdue(settings: Settings) -> list[int]:
    """A report may still be owed when the next year's correspondence has begun."""
    archive, today = VerifiedArchive(settings), date.today()
    years = archive.years_with_records()
    return [year for year in years if any(m.overdue(today) for m in matters_of(archive, year))]


def plan_reminders(
    archive: VerifiedArchive, year: int | None, selection: MailChoice, note: Note
) -> ReminderMailing:
    year = max(archive.years_with_records(), default=None) if year is None else year
    if year is None or year not in archive.years_with_records(year):
        raise InputError.of(
            f"{archive.root} has no letter{f' of {year}' if year else ''}, so no reply is overdue."
        )
    revisions, overdue = archive.revisions(year), defaultdict(list)
    matters = (m for m in matters_of(archive, year) if selection.covers(m.state))
    late = [matter for matter in matters if matter.overdue(date.today())]
    for matter in (matter for matter in late if matter.sent):
        kind = "reminder" if _ASKED_IN[matter.what] == "notice" else "authority_reminder"
        overdue[Addressee(kind, matter.state)].append(matter)
    if unsent := {str(Addressee(_ASKED_IN[m.what], m.state)) for m in late if not m.sent}:
        text = f"Overdue, but not recorded as sent, and so not chased: {', '.join(sorted(unsent))}."
        note(remark(text, "Send it, or record with `send --by-hand` that you did."))
    return ReminderMailing(
        year=year,
        archive=archive,
        selection=selection,
        specimen=bool(revisions) and revisions[-1].record.specimen,
        overdue=overdue,
    )
