"""Who gets what, and who has got it."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from railcst.archive.revision import Revision
from railcst.cli.terminal import counted, print_table, say
from railcst.mail.dispatch import AddressStatus, Event, Status
from railcst.mail.messages import attachment_name
from railcst.workflow.send.outbox import OwedMessage

if TYPE_CHECKING:
    from railcst.workflow.send.composing import Mailing

_RESEND = "Ask whether the uncertain ones arrived; if not, run send again with --deliver --resend."


def _worst(item: OwedMessage) -> Status:
    statuses = {standing.status for standing in item.standings.values()} or {Status.NOT_YET_SENT}
    order = (Status.FAILED, Status.UNCERTAIN, Status.NOT_YET_SENT, Status.SENT)
    return next(status for status in order if status in statuses)


def _tally(items: Sequence[OwedMessage]) -> str:
    counts = Counter(map(_worst, items))
    return ", ".join(f"{counts[status]} {status}" for status in Status if counts[status])


def print_signer(mailing: "Mailing") -> None:
    say(f"{mailing.revision.folder} is valid. Signed by: {mailing.check.signer}\n")


def print_preview(mailing: "Mailing", folder: Path) -> None:
    items, resend = mailing.items(), mailing.resend
    owed = [item for item in items if item.owed(resend)]
    if owed:
        print_table(
            ("Message", "Would go to", "With"),
            (
                (
                    item.addressee,
                    ", ".join(item.owed(resend)),
                    ", ".join(map(attachment_name, mailing.attachments(item))),
                )
                for item in owed
            ),
        )
        say()
        say(
            f"Wrote {counted(len(owed), 'message')} to {folder}. "
            "Nothing was sent: add --deliver for that."
        )
    if settled := [item for item in items if not item.owed(resend)]:
        say(f"No file was written for the messages that are not owed: {_tally(settled)}.")
    if not resend and Status.UNCERTAIN in map(_worst, items):
        say(_RESEND)


def print_event(event: Event) -> None:
    addresses = ", ".join(event.addresses)
    say(f"{event.addressee} {event.kind} to {addresses}: {event.status} ({event.reply})")


def print_outcome(items: Sequence[OwedMessage]) -> bool:
    """True if nothing is owed or in doubt any more."""
    statuses = {standing.status for item in items for standing in item.standings.values()}
    say(f"Of {counted(len(items), 'message')}, with earlier runs: {_tally(items)}.")
    if Status.FAILED in statuses:
        say("Mend the cause and run send again: only what is still owed goes out.")
    if Status.UNCERTAIN in statuses:
        say(_RESEND)
    return statuses == {Status.SENT}


def print_year(year: int, revisions: Sequence[Revision], items: Sequence[OwedMessage]) -> None:
    say(str(year))
    for revision in revisions:
        record = revision.record
        facts = [f"issued {record.issued}", record.level, f"digest {revision.digest[:16]}…"]
        facts += ["specimen"] * record.specimen
        facts += [f"reason: {correction.reason}" for correction in record.corrections[-1:]]
        say(f"  {revision.folder.name}: {', '.join(facts)}")
    say()
    if not items:
        return
    unaddressed = {"(no address)": AddressStatus(Status.NOT_YET_SENT)}
    print_table(
        ("Message", "Address", "Status", "Details"),
        (
            (item.addressee, mailbox, standing.status, _details(standing.event))
            for item in items
            for mailbox, standing in (item.standings or unaddressed).items()
        ),
    )
    say(f"{counted(len(items), 'message')}: {_tally(items)}.\n")


def _details(event: Event | None) -> str:
    return f"r{event.revision}, {event.time:%Y-%m-%d %H:%M} UTC: {event.reply}" if event else ""
