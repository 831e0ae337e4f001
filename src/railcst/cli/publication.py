"""demo, build, issue and verify."""

from datetime import datetime
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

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
    from railcst.cli.views.findings import print_documents, print_summary
    from railcst.workflow.demo import issue_specimens
    from railcst.workflow.sending import prepare, write_messages
    from railcst.workflow.verifying import verify

    folder, terminal = out / "demo", Terminal()
    done = issue_specimens(folder, languages or (), states or (), jobs, terminal)
    assessment, settings = done.assessed.assessment, done.edition.settings
    terminal.warn(assessment.doubts)
    print_summary(assessment)
    print_documents(assessment, done.edition, folder / str(assessment.year))
    say()
    if not print_checks(verify(settings.archive, settings.signing.trust)):
        raise Exit(1)
    mailing = prepare(settings, assessment.year, only=(), resend=False)
    mail = write_messages(mailing, folder, terminal)
    say(f"\nWrote {counted(len(mailing.addressees), 'message')} to {mail}. Nothing was sent.")
    say(f"All of it is a specimen. Start with {folder / str(assessment.year) / 'index.html'}")


def build(
    files: o.Files = None,
    out: o.Out = o.OUTPUT,
    year: o.Year = None,
    states: o.States = None,
    languages: o.Languages = None,
    reason: Annotated[
        str | None,
        Option(
            metavar="TEXT", help="Draft a correction of the year's newest revision, and say why."
        ),
    ] = None,
    day: Annotated[
        datetime | None,
        Option("--date", formats=["%Y-%m-%d"], metavar="YYYY-MM-DD", help="Default: today."),
    ] = None,
    accidents: o.Accidents = None,
    reference: o.Reference = None,
    previous: o.Previous = None,
    step4: o.Step4 = None,
    decimal: o.Decimal = None,
    encoding: o.Encoding = None,
    jobs: o.Jobs = None,
    config: o.Config = None,
) -> None:
    """Write unsigned drafts of the report, the letters and the workbook into DIR/YEAR/."""
    from railcst.archive.store import Archive
    from railcst.cli.session import Session
    from railcst.cli.terminal import say
    from railcst.cli.views.findings import print_documents, print_summary
    from railcst.workflow import building
    from railcst.workflow.correcting import as_correction

    session = Session(locals())
    assessed, dated = session.assess(), day.date() if day else building.reproducible_date()
    edition = building.edition_of(assessed, session.settings, languages or (), dated)
    if reason:
        preceding = Archive(session.settings.archive).newest(assessed.assessment.year)
        edition = as_correction(assessed.assessment, edition, preceding, reason)
    folder = building.build(assessed, edition, out, jobs, session.terminal)
    print_summary(assessed.assessment)
    print_documents(assessed.assessment, edition, folder)
    say(f"These are drafts. Start with {folder / 'index.html'}")


def issue(
    files: o.Files = None,
    reason: Annotated[
        str | None,
        Option(
            metavar="TEXT", help="Why the year is issued again. The documents print it as given."
        ),
    ] = None,
    year: o.Year = None,
    states: o.States = None,
    languages: o.Languages = None,
    accidents: o.Accidents = None,
    reference: o.Reference = None,
    previous: o.Previous = None,
    step4: o.Step4 = None,
    decimal: o.Decimal = None,
    encoding: o.Encoding = None,
    jobs: o.Jobs = None,
    config: o.Config = None,
) -> None:
    """Render the final documents, sign them, and archive them as the year's next revision."""
    from railcst.cli.session import Session
    from railcst.cli.views.checks import print_issued
    from railcst.cli.views.findings import print_documents, print_summary
    from railcst.workflow import building, issuing

    session = Session(locals())
    assessed = session.assess()
    edition = building.edition_of(assessed, session.settings, languages or ())
    revision = issuing.issue(assessed, edition, reason, jobs, session.terminal)
    print_summary(assessed.assessment)
    print_documents(assessed.assessment, edition, revision.path(""))
    print_issued(revision)


def verify(
    path: Annotated[
        Path | None,
        Argument(metavar="PATH", help="An archive, a revision or a PDF. Default: the archive."),
    ] = None,
    trust: o.Trust = None,
    recalculate: Annotated[
        bool, Option("--recalculate", help="Also repeat the assessment from the archived inputs.")
    ] = False,
    digests: Annotated[
        list[str] | None,
        Option(
            "--digest", metavar="HEX", help="A digest from `issue` that must be there. Repeatable."
        ),
    ] = None,
    as_of: Annotated[
        datetime | None,
        Option(
            formats=["%Y-%m-%d"],
            metavar="YYYY-MM-DD",
            help="Judge certificates as on this day, on which you know that the files existed.",
        ),
    ] = None,
    config: o.Config = None,
) -> None:
    """Check, offline, that nothing has changed since it was signed."""
    from railcst.archive.store import Archive
    from railcst.cli.session import Session
    from railcst.cli.views.checks import print_checks
    from railcst.workflow import verifying

    settings = Session(locals()).settings
    checks = verifying.verify(
        Archive(settings.archive).locate(path) if path else settings.archive,
        settings.signing.trust,
        as_of.date() if as_of else None,
        recalculate,
        digests or (),
    )
    if not print_checks(checks, recalculate):
        raise Exit(1)
