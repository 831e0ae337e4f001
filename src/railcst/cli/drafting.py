"""build."""

from datetime import datetime
from typing import Annotated

from typer import Option

from railcst.cli import options as o
from railcst.overrides import Overrides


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
    reason_in: o.ReasonIn = None,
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
    from railcst.workflow.correcting import as_correction, reason_given
    from railcst.workflow.editions import edition_of
    from railcst.workflow.trusting import trusted

    options = Overrides(
        data=files,
        accidents=accidents,
        reference=reference,
        previous=previous,
        step4=step4,
        decimal=decimal,
        encoding=encoding,
    )
    session = Session(config, options)
    assessed, dated = (
        session.assess(year, states),
        day.date() if day else building.reproducible_date(),
    )
    edition = edition_of(assessed, session.settings, languages or (), session.terminal.note, dated)
    if why := reason_given(reason, reason_in or ()):
        preceding = Archive(session.settings.archive).newest(assessed.assessment.year)
        preceding = preceding and trusted(preceding, session.settings, session.terminal.note)
        edition = as_correction(assessed.assessment, edition, preceding, why)
    folder = building.build(assessed, edition, out, jobs, session.terminal)
    print_summary(assessed.assessment)
    print_documents(assessed.assessment, edition, folder)
    say(f"These are drafts. Start with {folder / 'index.html'}")
