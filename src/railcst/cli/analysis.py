"""assess, explain, outlook, derive and compare."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from railcst.cli import options as o
from railcst.errors import remark
from railcst.method.figures import Category
from railcst.overrides import Overrides


@dataclass(frozen=True)
class _OutlookOptions(o.AssessmentOptions):
    year: Annotated[
        int | None,
        Option("--year", metavar="YEAR", help="The year of the assessment. Default: the next one."),
    ] = None


def assess(
    options: o.AssessmentOptions,
    output_format: o.Format = o.OutputFormat.TABLE,
    states: o.States = None,
) -> None:
    """Print the findings."""
    from railcst.cli.session import Session
    from railcst.cli.views.findings import print_matrix, print_summary
    from railcst.results.tables import findings_csv
    from railcst.results.trace import results, to_json

    assessment = Session.of(options).assess(options.year, states).assessment
    if output_format is o.OutputFormat.JSON:
        print(to_json(results(assessment)), end="")
    elif output_format is o.OutputFormat.CSV:
        print(findings_csv(assessment), end="")
    else:
        print_matrix(assessment)
        print_summary(assessment)


def explain(
    options: o.AssessmentOptions,
    states: Annotated[
        list[str], Option("--state", metavar="STATE", help="By code or name. Repeatable.")
    ],
    categories: Annotated[
        list[Category] | None,
        Option(
            "--category",
            metavar="NAME",
            help=f"{', '.join(Category)}. Repeatable; default: all six.",
        ),
    ] = None,
) -> None:
    """Print each step for one state, with its figures and its point of the Annex."""
    from railcst.cli.session import Session
    from railcst.cli.views.explanation import print_explanation, print_provenance

    assessment = Session.of(options).assess(options.year, states).assessment
    for finding in assessment.findings:
        if not categories or finding.category in categories:
            print_explanation(finding, assessment)
    for state in assessment.scope.states:
        print_provenance(assessment.of_state(state))


def outlook(
    options: _OutlookOptions,
    output_format: o.Format = o.OutputFormat.TABLE,
    states: o.States = None,
) -> None:
    """Show how many victims and accidents would tip each result in the next assessment."""
    from railcst.cli.session import Session
    from railcst.cli.views.outlook import print_outlook
    from railcst.results.outlook import outlook_csv, outlook_json
    from railcst.results.trace import to_json
    from railcst.workflow.assess.loading import gather
    from railcst.workflow.assess.looking_ahead import look_ahead

    session = Session.of(options)
    inputs = gather(session.settings, options.year, states or ())
    ahead, doubts = look_ahead(inputs, session.terminal.note, session.settings)
    session.terminal.warn(doubts)
    if output_format is o.OutputFormat.JSON:
        print(to_json(outlook_json(ahead)), end="")
    elif output_format is o.OutputFormat.CSV:
        print(outlook_csv(ahead), end="")
    else:
        print_outlook(ahead)


def derive(
    files: o.Files = None,
    year: Annotated[
        int | None,
        Option(
            "--year",
            metavar="YEAR",
            help="The year of the proposal. Default: the last with figures of victims, + 2.",
        ),
    ] = None,
    output_format: o.Format = o.OutputFormat.TABLE,
    discretionary: Annotated[
        Path | None,
        Option(metavar="FILE", help="Discretionary NRVs: state, indicator, value, scale, reason."),
    ] = None,
    out: Annotated[
        Path | None, Option(metavar="FILE", help="Also write the values, for use with --reference.")
    ] = None,
    force: o.Force = False,
    checked: o.Checked = None,
    states: o.States = None,
    decimal: o.Decimal = None,
    encoding: o.Encoding = None,
    config: o.Config = None,
) -> None:
    """Calculate NRVs and CSTs by section 2 of the Annex, beside the adopted values."""
    from railcst.cli.session import Session
    from railcst.cli.views.derivation import print_derivation
    from railcst.inputs.files import InputFile
    from railcst.results.derived import derivation_csv, derivation_json, reference_csv
    from railcst.results.trace import to_json
    from railcst.storage.files import refuse_to_overwrite, replace_file
    from railcst.workflow.assess.deriving import adopted_beside, derive_values
    from railcst.workflow.assess.loading import gather_figures

    session = Session(
        config, Overrides(data=files, checked=checked, decimal=decimal, encoding=encoding)
    )
    if out:
        refuse_to_overwrite(out, force)
    supplied = InputFile.read(discretionary) if discretionary else None
    inputs = gather_figures(session.settings, year, states or ())
    derivation, doubts = derive_values(inputs, supplied, session.terminal.note)
    session.terminal.warn(doubts)
    if out:
        replace_file(out, reference_csv(derivation).encode())
        session.terminal.note(
            remark(f"Wrote {out}.", "Use it with --reference; it is not the adopted set.")
        )
    adopted = adopted_beside(derivation.year)
    if output_format is o.OutputFormat.JSON:
        print(to_json(derivation_json(derivation, adopted)), end="")
    elif output_format is o.OutputFormat.CSV:
        print(derivation_csv(derivation, adopted), end="")
    else:
        print_derivation(derivation, adopted)


def compare(
    old: Annotated[
        Path,
        Argument(
            metavar="OLD",
            help="A results.json, a notice or report, a folder of drafts or a revision.",
        ),
    ],
    new: Annotated[
        Path, Argument(metavar="NEW", help="The same. 2026/r2 is found in the archive.")
    ],
    config: o.Config = None,
) -> None:
    """Show the findings and figures that differ between two results files, PDFs or revisions."""
    from railcst.cli.session import Session
    from railcst.cli.views.changes import print_changes, print_dependence_changes
    from railcst.results import changes
    from railcst.workflow.assess.comparing import comparable

    session = Session(config)
    before, after = comparable(old, new, session.settings, session.terminal.note)
    print_changes(changes.compare(before, after))
    print_dependence_changes(changes.dependence_changes(before, after))
