"""send and status."""

from typing import Annotated

from typer import Exit, Option

from railcst.cli import options as o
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
    from railcst.cli.views.dispatch import print_event, print_outcome, print_preview
    from railcst.workflow import delivering, sending

    session = Session(config, Overrides(trust=trust))
    mailing = sending.prepare(session.settings, year, states or (), resend)
    if not deliver:
        print_preview(
            mailing.items(), resend, sending.write_messages(mailing, out, session.terminal)
        )
        return
    try:
        delivering.deliver(mailing, session.terminal, print_event)
    except KeyboardInterrupt:
        session.terminal.note("The last message may have left. `railcst status` shows what did.")
        raise
    if not print_outcome(mailing.items()):
        raise Exit(1)


def status(
    year: Annotated[
        int | None, Option("--year", metavar="YEAR", help="Default: every year.")
    ] = None,
    config: o.Config = None,
) -> None:
    """List the years and revisions in the archive, and what was sent to whom."""
    from railcst.archive.store import Archive
    from railcst.cli.session import Session
    from railcst.cli.terminal import say
    from railcst.cli.views.dispatch import print_year
    from railcst.workflow.outbox import outbox

    settings = Session(config).settings
    archive = Archive(settings.archive)
    years = [each for each in archive.years() if year in (None, each)]
    for each in years:
        revisions = archive.revisions(each)
        print_year(each, revisions, outbox(revisions[-1], settings))
    if not years:
        say(f"Nothing has been issued{f' for {year}' if year else ''} in {archive.root}.")


COMMANDS = (send, status)
