"""Who was asked to check their figures, and who has answered."""

from collections.abc import Iterator, Sequence

from railcst.archive.reply_entries import Reply
from railcst.archive.revision import Revision
from railcst.mail.addresses import Addressee
from railcst.mail.dispatch import Event, Status, events_for, final_events
from railcst.results.follow_up import Progress, ReplyKind, ReplyStatus


def figure_checks(
    year: int, revisions: Sequence[Revision], events: Sequence[Event], replies: Sequence[Reply]
) -> Iterator[ReplyStatus]:
    """A check lapses with the next issue, whose letters show the state its figures."""
    what = ReplyKind.FIGURES
    answers = [reply for reply in replies if reply.kind is what]
    states = {event.addressee for event in events if event.kind == what}
    for state in sorted(states | {reply.state for reply in answers}):
        outcomes = final_events(events_for(Addressee("figures", state), events))
        sent = [event for event in outcomes if event.status is Status.SENT]
        received = tuple(sorted({reply.date for reply in answers if reply.state == state}))
        if not (sent or received):
            continue
        later = [r.record.issued for r in revisions if sent and _is_after(r, sent[-1])]
        lapsed = later[0] if later and not received else None
        progress = Progress.RECEIVED if received else Progress.LAPSED if lapsed else Progress.OWED
        asked, reply_by = (sent[0].day, sent[-1].reply_by) if sent else (None, None)
        yield ReplyStatus(
            year, state, what, (), progress, asked, bool(sent), reply_by, received, lapsed
        )


def _is_after(revision: Revision, event: Event) -> bool:
    record = revision.record
    return record.time >= event.time if record.time else record.issued > event.day
