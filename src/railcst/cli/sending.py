"""This is the command send."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from railcst.cli import options as o
from railcst.errors import InputError, remark
from railcst.overrides import Overrides

if TYPE_CHECKING:
    from railcst.cli.terminal import Terminal
    from railcst.workflow.send.mailing import Mailing


def send(
    year: Annotated[
        int | None,
        Option("--year", metavar="YEAR", help="Default: the latest, or for reminders every year."),
    ] = None,
    figures: Annotated[
        bool,
        Option("--figures", help="Ask each safety authority to check its figures, beforehand."),
    ] = False,
    reminders: Annotated[
        bool, Option("--reminders", help="Write to those who are overdue, once in four weeks.")
    ] = False,
    deliver: Annotated[
        bool, Option("--deliver", help="Send by SMTP. Without it, only .eml files are written.")
    ] = False,
    by_hand: Annotated[
        bool, Option("--by-hand", help="Record that you sent the .eml files from a mail program.")
    ] = False,
    resend: Annotated[
        bool, Option("--resend", help="Also send again the messages recorded as uncertain.")
    ] = False,
    again: Annotated[
        bool, Option("--again", help="With --state: send once more what was sent already.")
    ] = False,
    states: Annotated[
        list[str] | None,
        Option("--state", metavar="STATE", help='Only this state, or "commission". Repeatable.'),
    ] = None,
    out: o.Out = o.OUTPUT,
    trust: o.Trust = None,
    config: o.Config = None,
) -> None:
    """Write the messages that are owed as .eml files, or deliver them."""
    from railcst.cli.session import Session
    from railcst.cli.views import dispatch as view
    from railcst.workflow.send.mailing import Purpose
    from railcst.workflow.send.planning import plan_mailing
    from railcst.workflow.send.reminders import years_overdue

    if figures and reminders:
        raise InputError.of("--figures and --reminders are two mailings.", "Give one at a time.")
    if deliver and by_hand:
        raise InputError.of("--by-hand records what has left without --deliver.", "Give only one.")
    session = Session(config, Overrides(trust=trust))
    terminal = view.SendingTerminal()
    purpose = Purpose.FIGURES if figures else Purpose.REMINDERS if reminders else Purpose.LETTERS
    overdue = years_overdue(session.settings) if reminders and year is None else []
    years: list[int | None] = [*overdue] or [year]
    plan = partial(plan_mailing, again=again, resend=resend, note=terminal.note)
    mailings = [plan(session.settings, purpose, each, states or ()) for each in years]
    complete = [_act(mailing, out, terminal, deliver, by_hand) for mailing in mailings]
    if not all(complete):
        raise Exit(1)


def _act(mailing: "Mailing", out: Path, terminal: "Terminal", deliver: bool, by_hand: bool) -> bool:
    """It is false if something that was to leave is still owed or in doubt."""
    from railcst.cli.views import dispatch as view
    from railcst.workflow.send import delivering, files

    view.print_signer(mailing)
    if by_hand:
        outcome = files.record_by_hand(mailing, out, terminal)
        for event in outcome.events:
            view.print_event(event)
    elif deliver:
        try:
            outcome = delivering.deliver(mailing, out, terminal, view.print_event)
        except KeyboardInterrupt:
            cure = "`railcst status` shows what did."
            terminal.note(remark("The last message may have left.", cure))
            raise
    else:
        view.print_preview(mailing, files.write_messages(mailing, out, terminal))
        return True
    view.print_outcome(mailing, outcome, by_hand)
    return outcome.complete
