"""build."""

from contextlib import nullcontext
from dataclasses import replace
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
    html: Annotated[
        bool, Option("--html", help="Write pages for a browser, and no PDFs or workbook. Quicker.")
    ] = False,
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
    from railcst.documents.press import open_press

    options = Overrides(
        data=files,
        accidents=accidents,
        reference=reference,
        previous=previous,
        step4=step4,
        decimal=decimal,
        encoding=encoding,
    )
    # The press comes before the other imports, so that it warms up meanwhile.
    with nullcontext() if html else open_press(jobs) as press:
        from railcst.cli.session import Session
        from railcst.cli.terminal import say
        from railcst.cli.views.findings import print_documents, print_summary
        from railcst.workflow import building
        from railcst.workflow.correcting import reason_given

        session = Session(config, options)
        assessed, terminal = session.assess(year, states), session.terminal
        edition = building.draft_edition(
            assessed,
            session.settings,
            languages or (),
            day.date() if day else None,
            reason_given(reason, reason_in or ()),
            terminal.note,
        )
        assessment, edition = assessed.assessment, replace(edition, html=html)
        folder = out / str(assessment.year)
        if press:
            building.build_pdfs(assessment, edition, folder, press, terminal)
        else:
            building.build_pages(assessment, edition, folder, jobs, terminal)
    print_summary(assessment)
    print_documents(assessment, edition, folder)
    say(f"These are drafts{', as pages only' * html}. Start with {folder / 'index.html'}")
