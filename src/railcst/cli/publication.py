"""demo and issue."""

from typing import Annotated

from typer import Exit, Option

from railcst.cli import options as o


def demo(
    out: o.Out = o.OUTPUT,
    languages: o.Languages = None,
    states: o.States = None,
    jobs: o.Jobs = None,
) -> None:
    """Do a whole year's work on the bundled figures, as specimens, into output/demo/."""
    from railcst.cli.terminal import Terminal, counted, say
    from railcst.cli.views.checks import print_checks
    from railcst.cli.views.documents import print_documents
    from railcst.cli.views.findings import print_summary
    from railcst.workflow.keep.verifying import verify
    from railcst.workflow.prepare.demo import issue_specimens
    from railcst.workflow.send.files import write_messages
    from railcst.workflow.send.planning import plan_mailing

    folder, terminal = out / "demo", Terminal()
    done = issue_specimens(folder, languages or (), states or (), jobs, terminal)
    assessment, settings = done.assessed.assessment, done.edition.settings
    terminal.warn(assessment.doubts)
    print_summary(assessment)
    print_documents(assessment, done.edition, folder / str(assessment.year))
    say()
    if not print_checks(verify(settings.archive, settings)):
        raise Exit(1)
    mailing = plan_mailing(settings, year=assessment.year)
    mail = write_messages(mailing, folder, terminal)
    say(f"\nWrote {counted(len(mailing.items()), 'message')} to {mail}. Nothing was sent.")
    say(f"All of it is a specimen. Start with {folder / str(assessment.year) / 'index.html'}")


def issue(
    options: o.AssessmentOptions,
    reason: Annotated[
        str | None,
        Option(
            metavar="TEXT", help="Why the year is issued again. The documents print it as given."
        ),
    ] = None,
    reason_in: o.ReasonIn = None,
    reason_for: o.ReasonFor = None,
    states: o.States = None,
    languages: o.Languages = None,
    jobs: o.Jobs = None,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Only say what would be signed. It needs no key.")
    ] = False,
) -> None:
    """Render the final documents, sign them, and archive them as the year's next revision."""
    from railcst.cli.session import Session
    from railcst.cli.terminal import say
    from railcst.cli.views.documents import print_documents
    from railcst.cli.views.issuing import print_issued, print_plan
    from railcst.workflow.publish import issuing
    from railcst.workflow.publish.editions import edition_of
    from railcst.workflow.publish.reasons import reason_given

    session = Session.of(options)
    assessed = session.assess(options.year, states)
    edition = edition_of(assessed, session.settings, languages or (), session.terminal.note)
    why = reason_given(reason, reason_in or (), reason_for or ())
    planned = issuing.plan_issue(assessed, edition, why, session.terminal.note)
    print_plan(planned)
    if dry_run:
        say("Nothing was signed. Leave out --dry-run for that.")
        return
    revision = issuing.issue(planned, jobs, session.terminal)
    print_documents(assessed.assessment, edition, revision.path(""))
    print_issued(revision)
