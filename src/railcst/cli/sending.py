"""This is the command send."""

from typing import Annotated

from typer import Exit, Option

from railcst.cli import options as o
from railcst.errors import remark
from railcst.overrides import Overrides


def send(
    year: Annotated[
        int, Option("--year", metavar="YEAR", help="The year whose newest revision goes out.")
    ],
    deliver: Annotated[
        bool, Option("--deliver", help="Send by SMTP. Without it, only .eml files are written.")
    ] = False,
    resend: Annotated[
        bool, Option("--resend", help="Also send again the messages recorded as uncertain.")
    ] = False,
    states: Annotated[
        list[str] | None,
        Option("--state", metavar="STATE", help='Only this state, or "commission". Repeatable.'),
    ] = None,
    out: o.Out = o.OUTPUT,
    trust: o.Trust = None,
    config: o.Config = None,
) -> None:
    """Write the newest revision's messages as .eml files, or deliver those still owed."""
    from railcst.cli.session import Session
    from railcst.cli.views.dispatch import print_event, print_outcome, print_preview, print_signer
    from railcst.workflow.send import composing as sending
    from railcst.workflow.send import delivering

    session = Session(config, Overrides(trust=trust))
    mailing = sending.prepare(session.settings, year, states or (), resend, session.terminal.note)
    print_signer(mailing)
    if not deliver:
        print_preview(mailing, sending.write_messages(mailing, out, session.terminal))
        return
    try:
        delivering.deliver(mailing, session.terminal, print_event)
    except KeyboardInterrupt:
        session.terminal.note(
            remark("The last message may have left.", "`railcst status` shows what did.")
        )
        raise
    if not print_outcome(mailing.items()):
        raise Exit(1)
