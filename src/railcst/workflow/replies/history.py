"""One state's case is told in order of time: letters, messages, reminders and replies."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from enum import StrEnum
from pathlib import Path

from railcst.archive.reply_entries import Register, Reply
from railcst.archive.revision import Revision
from railcst.mail.dispatch import Event, Status, final_events
from railcst.results.follow_up import REPLIES, ReplyKind, asked_for

_MESSAGES = {
    "notice": "notice",
    "request": "request for details of accidents",
    "closure": "closure of the request",
    "figures": "figures, to be checked",
    "reminder": "reminder",
    "authority_reminder": "reminder to the safety authority",
}


@dataclass
class YearRecords:
    year: int
    folder: Path
    revisions: list[Revision] = field(default_factory=list)  # those that can be read; perhaps none
    events: Sequence[Event] = ()
    register: Register = field(default_factory=Register)


class StepKind(StrEnum):
    """Steps of the same second are taken to have come in this order."""

    ISSUED = "issued"
    MESSAGE = "message"
    REMINDER = "reminder"
    RECEIVED = "received"
    UNANSWERED = "unanswered"
    WITHDRAWN = "withdrawn"


@dataclass(frozen=True)
class CaseStep:
    date: date
    year: int  # of the assessment
    kind: StepKind
    title: str
    details: tuple[str, ...] = ()
    files: tuple[Path, ...] = ()  # in the archive
    user: str | None = None


_Timed = tuple[datetime, CaseStep]


def case_of(years: Iterable[YearRecords], state: str) -> list[CaseStep]:
    """The oldest step comes first. A reply stands at the day on which it came."""
    parts = (_letters, _messages, _replies)
    timed = [each for year in years for part in parts for each in part(year, state)]
    timed.sort(key=lambda each: (each[1].date, each[0], list(StepKind).index(each[1].kind)))
    return [step for _, step in timed]


def _letters(year: YearRecords, state: str) -> Iterator[_Timed]:
    """A correction that changes nothing for the state is no part of its case."""
    is_first = True
    for revision in year.revisions:
        record = revision.record
        documents = [document for document in record.documents if document.state == state]
        corrections = [c for c in record.corrections[-1:] if state in c.changes.states]
        if not documents or not (is_first or corrections):
            continue
        kinds = " and ".join(dict.fromkeys(document.kind for document in documents))
        title = f"r{record.revision} issued{' as a specimen' * record.specimen}: {kinds}"
        reasons = (f"reason: {correction.reason_in('en', state)}" for correction in corrections)
        details = (*reasons, *_findings(revision, state), *_dates(revision, state))
        files = tuple(revision.path(document.path) for document in documents)
        step = CaseStep(
            record.issued, year.year, StepKind.ISSUED, title, details, files, record.user
        )
        yield record.time or _first_mention(year, record.revision), step
        is_first = False


def _first_mention(year: YearRecords, number: int) -> datetime:
    """Earlier releases recorded only the day of issue."""
    lines = (*year.events, *year.register.entries)
    times = (line.time for line in lines if line.revision >= number)
    return min(times, default=datetime.max.replace(tzinfo=UTC))


def _findings(revision: Revision, state: str) -> list[str]:
    findings = (finding for finding in revision.results.findings if finding.state == state)
    return [
        f"{f.category}: {f.result}, {'final' if f.final else 'not yet final'}".replace("_", " ")
        for f in findings
        if f.result.adverse
    ] or ["no deterioration found"]


def _dates(revision: Revision, state: str) -> Iterator[str]:
    for what in (ReplyKind.ACCIDENTS, ReplyKind.CAUSES):
        categories = asked_for(revision.results, state, what)
        days = {revision.record.deadline(state, what, category) for category in categories}
        yield from (f"{REPLIES[what]} asked for by {day}" for day in sorted(filter(None, days)))


def _messages(year: YearRecords, state: str) -> Iterator[_Timed]:
    outcomes: dict[tuple[str, Status], list[Event]] = {}
    for event in final_events(each for each in year.events if each.addressee == state):
        outcomes.setdefault((event.message_id, event.status), []).append(event)
    for events in outcomes.values():
        event, addresses = events[-1], dict.fromkeys(a for e in events for a in e.addresses)
        title = _MESSAGES.get(event.kind, event.kind) + f" (r{event.revision})" * (
            event.revision > 0
        )
        details = [f"to {', '.join(addresses)}"]
        details += [f"missing: {REPLIES[ReplyKind(what)]}" for what in event.about]
        details += [f"answer asked for by {event.reply_by}"] if event.reply_by else []
        details += [event.reply] if event.status is not Status.SENT and event.reply else []
        step = CaseStep(
            event.day,
            year.year,
            StepKind.REMINDER if event.kind.endswith("reminder") else StepKind.MESSAGE,
            f"{title}: {event.status}{' by hand' * event.by_hand}",
            tuple(details),
            (year.folder / event.kept[0],) if event.kept else (),
            event.user,
        )
        yield event.time, step


def _replies(year: YearRecords, state: str) -> Iterator[_Timed]:
    for entry in (each for each in year.register.entries if each.state == state):
        number = f"entry {entry.entry}"
        if isinstance(entry, Reply):
            kind, title = StepKind.RECEIVED, f"{REPLIES[entry.kind]} received"
            details, files = [number, entry.name, entry.note], [year.folder / entry.path]
        else:
            kind, title = StepKind.UNANSWERED, "request recorded as unanswered"
            asked = (f"{c.replace('_', ' ')}: due by {day}" for c, day in entry.requests)
            details, files = [number, *asked], []
        said = tuple(filter(None, details))
        yield entry.time, CaseStep(entry.date, year.year, kind, title, said, (*files,), entry.user)
        if withdrawal := year.register.withdrawal_of(entry):
            step = CaseStep(
                withdrawal.time.astimezone().date(),
                year.year,
                StepKind.WITHDRAWN,
                f"{number} withdrawn",
                (withdrawal.reason,) if withdrawal.reason else (),
                user=withdrawal.user,
            )
            yield withdrawal.time, step
