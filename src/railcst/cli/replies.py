"""These are the commands receive and status."""

from datetime import date, datetime
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from railcst.cli import options as o
from railcst.errors import CheckError, InputError
from railcst.overrides import Overrides
from railcst.results.follow_up import ReplyKind


class StatusFormat(StrEnum):
    TABLE = "table"
    JSON = "json"


def receive(
    year: Annotated[
        int, Option("--year", metavar="YEAR", help="The year of the assessment that it answers.")
    ],
    files: Annotated[
        list[Path] | None, Argument(metavar="FILE", help="The files as they came.")
    ] = None,
    state: Annotated[
        str | None, Option("--state", metavar="STATE", help="The state, by code or name.")
    ] = None,
    kind: Annotated[
        ReplyKind | None,
        Option(
            "--as",
            case_sensitive=False,
            help="A filled-in reply form, a report on the causes, a safety enhancement plan, or "
            "the Agency's technical opinion.",
        ),
    ] = None,
    day: Annotated[
        datetime | None,
        Option(
            "--date",
            formats=["%Y-%m-%d"],
            metavar="YYYY-MM-DD",
            help="When it came. Default: today.",
        ),
    ] = None,
    revision: Annotated[
        int | None,
        Option(metavar="N", help="The revision that it answers. Default: the last that asked."),
    ] = None,
    withdraw: Annotated[
        int | None, Option(metavar="ENTRY", help="Withdraw an entry that was made by mistake.")
    ] = None,
    reason: Annotated[str | None, Option(metavar="TEXT", help="Why it is withdrawn.")] = None,
    config: o.Config = None,
) -> None:
    """File a reply in the archive, and say what an accident form changes."""
    from railcst.cli.session import Session
    from railcst.cli.views.replies import print_effect, print_filed, print_withdrawn
    from railcst.states import require_state
    from railcst.workflow.replies.receiving import Arrival, ReplyFiling

    if withdraw is not None and any((files, state, kind, day, revision)):
        raise InputError.of(
            "--withdraw takes only --year and --reason.", "Receive a file separately."
        )
    if withdraw is None and reason is not None:
        raise InputError.of("--reason is for --withdraw.", "Leave it out.")
    session = Session(config)
    filing = ReplyFiling.open(session.settings, year, session.terminal.note)
    if withdraw is not None:
        reply, effects = filing.withdraw(withdraw, reason or "")
        print_withdrawn(reply)
    elif files and state and kind:
        came = day.date() if day else date.today()
        arrival = Arrival(files, require_state(state, "--state"), kind, came, revision)
        effects = filing.receive(arrival, print_filed)
    else:
        raise InputError.of(
            "Name the file, the state and what it is, as in: railcst receive report.pdf --year "
            f"{year} --state DE --as causes"
        )
    for effect in effects:
        print_effect(effect)


def status(
    year: Annotated[
        int | None, Option("--year", metavar="YEAR", help="Default: every year.")
    ] = None,
    output: Annotated[
        StatusFormat, Option("--format", help="How to print it.")
    ] = StatusFormat.TABLE,
    trust: o.Trust = None,
    config: o.Config = None,
) -> None:
    """List the revisions, what was sent to whom, what has come back, and what is still owed."""
    from railcst.cli.session import Session
    from railcst.cli.terminal import say
    from railcst.cli.views.checks import print_verifiable_until
    from railcst.cli.views.dispatch import print_year
    from railcst.cli.views.replies import print_matters, print_register
    from railcst.cli.views.status_json import status_json
    from railcst.workflow.archived import VerifiedArchive
    from railcst.workflow.status import overviews

    settings, today = Session(config, Overrides(trust=trust)).settings, date.today()
    years, end = overviews(settings, year), VerifiedArchive(settings).verifiable_until()
    if output is StatusFormat.JSON:
        print(status_json(years, end.until if end else None, today))
    elif not years:
        say(f"Nothing has been issued{f' for {year}' if year else ''} in {settings.archive}.")
    else:
        for each in years:
            print_year(each.year, each.revisions, each.messages)
            print_register(each.register)
            if not each.error:
                print_matters(each.matters, each.corrections_due, today)
            for warning in each.warnings:
                say(f"WARNING: {warning}")
        print_verifiable_until(end)
    if errors := [each.error for each in years if each.error]:
        raise CheckError("\n".join(errors))
