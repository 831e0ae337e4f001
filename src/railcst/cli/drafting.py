"""build."""

from contextlib import nullcontext
from dataclasses import replace
from datetime import datetime
from typing import Annotated

from typer import Option

from railcst.cli import options as o


def build(
    options: o.AssessmentOptions,
    out: o.Out = o.OUTPUT,
    states: o.States = None,
    languages: o.Languages = None,
    reason: Annotated[
        str | None,
        Option(
            metavar="TEXT", help="Draft a correction of the year's newest revision, and say why."
        ),
    ] = None,
    reason_in: o.ReasonIn = None,
    reason_for: o.ReasonFor = None,
    day: Annotated[
        datetime | None,
        Option("--date", formats=["%Y-%m-%d"], metavar="YYYY-MM-DD", help="Default: today."),
    ] = None,
    html: Annotated[
        bool, Option("--html", help="Write pages for a browser, and no PDFs or workbook. Quicker.")
    ] = False,
    jobs: o.Jobs = None,
) -> None:
    """Write unsigned drafts of the report, the letters and the workbook into DIR/YEAR/."""
    from railcst.documents.pdf.renderer import open_renderer

    # The renderer comes before the other imports, so that it warms up meanwhile.
    with nullcontext() if html else open_renderer(jobs) as renderer:
        from railcst.cli.session import Session
        from railcst.cli.terminal import say
        from railcst.cli.views.documents import print_documents
        from railcst.cli.views.findings import print_summary
        from railcst.workflow.publish import building
        from railcst.workflow.publish.reasons import reason_given

        session = Session.of(options)
        assessed, terminal = session.assess(options.year, states), session.terminal
        edition = building.draft_edition(
            assessed,
            session.settings,
            languages or (),
            day.date() if day else None,
            reason_given(reason, reason_in or (), reason_for or ()),
            terminal.note,
        )
        assessment, edition = assessed.assessment, replace(edition, html=html)
        folder = out / str(assessment.year)
        if renderer:
            building.build_pdfs(assessment, edition, folder, renderer, terminal)
        else:
            building.build_pages(assessment, edition, folder, jobs, terminal)
    print_summary(assessment)
    print_documents(assessment, edition, folder)
    say(f"These are drafts{', as pages only' * html}. Start with {folder / 'index.html'}")
