"""These are the commands receive and status."""

from datetime import date, datetime
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from railcst.cli import options as o
from railcst.errors import CheckError, InputError, warning
from railcst.overrides import Overrides
from railcst.results.follow_up import ReplyKind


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
            help="A filled-in reply form, a report on the causes, a safety enhancement plan, "
            "the Agency's technical opinion, the state's own figures, or any other letter.",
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
    reason: Annotated[
        str | None,
        Option(metavar="TEXT", help="Why it is withdrawn, or why its figures are accepted."),
    ] = None,
    accept: Annotated[
        bool, Option("--accept", help="Add the state's figures to the checked ones.")
    ] = False,
    no_answer: Annotated[
        bool, Option("--no-answer", help="Record that the request for accidents went unanswered.")
    ] = False,
    config: o.Config = None,
) -> None:
    """File a reply in the archive, and say what a form changes."""
    from railcst.cli.session import Session
    from railcst.cli.views.replies import print_receipt
    from railcst.states import require_state
    from railcst.workflow.replies.arrivals import Arrival, read_arrived
    from railcst.workflow.replies.receiving import ReplyFiling

    if withdraw is not None and any((files, state, kind, day, revision, accept, no_answer)):
        raise InputError.of(
            "--withdraw takes only --year and --reason.", "Receive a file separately."
        )
    if no_answer and (not state or any((files, kind, revision, accept))):
        raise InputError.of(
            "--no-answer takes --year and --state, and perhaps --date.", "Give those alone."
        )
    if withdraw is None and reason is not None and not accept:
        raise InputError.of("--reason is for --withdraw and --accept.", "Leave it out.")
    session, came = Session(config), day.date() if day else date.today()
    filing = ReplyFiling.open(session.settings, year, session.terminal.note)
    if withdraw is not None:
        receipt = filing.withdraw(withdraw, reason or "")
    elif no_answer and state:
        receipt = filing.no_answer(require_state(state, "--state"), came)
    elif files and state and kind:
        code, read = require_state(state, "--state"), read_arrived(files, kind)
        receipt = filing.receive(Arrival(read, code, kind, came, revision, accept, reason or ""))
    else:
        raise InputError.of(
            "Name the file, the state and what it is, as in: railcst receive report.pdf --year "
            f"{year} --state DE --as causes"
        )
    print_receipt(receipt)
    if receipt.comparison:
        session.terminal.warn(receipt.comparison.doubts)


def status(
    year: Annotated[
        int | None, Option("--year", metavar="YEAR", help="Default: every year.")
    ] = None,
    state: Annotated[
        str | None,
        Option("--state", metavar="STATE", help="Tell this state's case, in order of time."),
    ] = None,
    output: Annotated[
        o.OutputFormat, Option("--format", help="How to print it. As CSV, only what is owed.")
    ] = o.OutputFormat.TABLE,
    trust: o.Trust = None,
    config: o.Config = None,
) -> None:
    """List the revisions, what was sent to whom, what has come back, and what is still owed."""
    from railcst.cli.session import Session
    from railcst.cli.terminal import say
    from railcst.cli.views.checks import print_verifiable_until
    from railcst.cli.views.dispatch import print_year
    from railcst.cli.views.status import print_case, print_matters, print_register
    from railcst.cli.views.status_json import owed_csv, status_json
    from railcst.states import named, require_state
    from railcst.workflow.archived import VerifiedArchive
    from railcst.workflow.replies.history import case_of
    from railcst.workflow.status import overviews

    session, today = Session(config, Overrides(trust=trust)), date.today()
    settings, code = session.settings, require_state(state, "--state") if state else None
    years = overviews(settings, year)
    case = case_of(years, code) if code else None
    years = [each.of_state(code) for each in years] if code else years
    if output is o.OutputFormat.CSV:
        print(owed_csv(years, today), end="")
        for text in (text for each in years for text in each.warnings):
            session.terminal.note(warning(text))
    elif output is o.OutputFormat.JSON:
        end = VerifiedArchive(settings).verifiable_until()
        print(status_json(years, end.until if end else None, today, case))
    elif not years:
        say(f"Nothing has been issued{f' for {year}' if year else ''} in {settings.archive}.")
    else:
        if code:
            say(named([code]) + ("" if case else ": nothing has been issued, sent or received."))
        if case:
            print_case(case)
        for each in years:
            if not code:
                print_year(each.year, each.revisions, each.messages)
                print_register(each.register)
            elif each.matters or each.corrections_due:
                say(str(each.year))
            if not each.error and (not code or each.matters or each.corrections_due):
                print_matters(each.matters, each.corrections_due, today)
            for text in each.warnings:
                say(f"WARNING: {text}")
        print_verifiable_until(VerifiedArchive(settings).verifiable_until())
    if errors := [each.error for each in years if each.error]:
        raise CheckError("\n".join(errors))
