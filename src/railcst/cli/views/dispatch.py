"""These views show who gets what, and who has got it."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from railcst.archive.revision import Revision
from railcst.cli.terminal import Terminal, counted, print_table, say
from railcst.mail.addresses import Addressee
from railcst.mail.dispatch import AddressStatus, Event, Status
from railcst.mail.messages import attachment_name
from railcst.workflow.send.outbox import OwedMessage

if TYPE_CHECKING:
    from railcst.workflow.send.mailing import Mailing
    from railcst.workflow.send.recording import DispatchResult

_RESEND = "Ask whether the uncertain ones arrived; if not, run send again with --deliver --resend."


class SendingTerminal(Terminal):
    def progress(self, done: int, total: int) -> None:
        """Each message gets a line of its own, which shows progress enough."""


def _tally(items: Sequence[OwedMessage]) -> str:
    counts = Counter(item.status for item in items)
    return ", ".join(f"{counts[status]} {status}" for status in Status if counts[status])


def _why_nothing(mailing: "Mailing", items: Sequence[OwedMessage]) -> str:
    if not items:
        return f"Nobody is to be reminded of a letter of {mailing.year}."
    done = "reminded within the last four weeks" if mailing.purpose == "reminders" else "written to"
    return (
        f"Everyone was {done} already. To send once more, as after a bounce, add --again and "
        "--state."
    )


def print_signer(mailing: "Mailing") -> None:
    if mailing.revision and mailing.check:
        say(f"{mailing.revision.folder} is valid. Signed by: {mailing.check.signer}\n")


def print_preview(mailing: "Mailing", folder: Path) -> None:
    items, owed = mailing.items(), mailing.owed()
    if owed:
        rows = (
            (
                each.addressee,
                ", ".join(m + " (bcc)" * (m in each.blind) for m in each.mailboxes),
                ", ".join(map(attachment_name, each.message.attachments)),
            )
            for each in owed
        )
        print_table(("Message", "Would go to", "With"), rows)
        say()
    if written := [each for each in owed if not each.only_copies]:
        advice = (
            "a specimen never is. To practise the next steps, add --by-hand."
            if mailing.specimen
            else "add --deliver for that, or send the files yourself and then add --by-hand."
        )
        say(f"Wrote {counted(len(written), 'message')} to {folder}. Nothing was sent: {advice}")
    if mailing.workbooks():
        say(f"The workbooks are in {folder.with_name('figures')}.")
    if settled := [i for i in items if i.addressee not in {each.addressee for each in owed}]:
        say(f"No file was written for the messages that are not owed: {_tally(settled)}.")
    if not owed and all(item.status is Status.SENT for item in items):
        say(_why_nothing(mailing, items))
    if any(item.status is Status.UNCERTAIN for item in settled):
        say(_RESEND)


def print_event(event: Event) -> None:
    addresses = ", ".join([*event.addresses, *(f"{mailbox} (bcc)" for mailbox in event.bcc)])
    say(f"{Addressee(event.kind, event.addressee)} to {addresses}: {event.status} ({event.reply})")


def print_outcome(mailing: "Mailing", outcome: "DispatchResult", by_hand: bool) -> None:
    did = "recorded" if by_hand else "sent"
    if outcome.left:
        say(f"This run {did} {counted(outcome.left, 'message')}.")
    elif any(event.status is Status.UNCERTAIN for event in outcome.events):
        say("No message of this run is known to have left.")
    else:
        say(f"Nothing was {did} in this run.")
    if outcome.complete and not outcome.events:
        say(_why_nothing(mailing, outcome.items))
    else:
        total = counted(len(outcome.items), "message")
        say(f"Of {total}, with earlier runs: {_tally(outcome.items)}.")
    if Status.FAILED in outcome.statuses:
        rest = "." if mailing.selection.again else ": only what is still owed goes out."
        say(f"Mend the cause and run send again{rest}")
    if Status.UNCERTAIN in outcome.statuses:
        say(_RESEND)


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
    if not event:
        return ""
    revision = f"r{event.revision}, " if event.revision else ""
    return f"{revision}{event.time:%Y-%m-%d %H:%M} UTC: {event.reply}"
