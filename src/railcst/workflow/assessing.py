"""From files to an assessment."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from railcst.errors import InputError
from railcst.inputs.accidents.checking import check_against_figures
from railcst.inputs.accidents.merging import merge_accidents
from railcst.inputs.accidents.reading import read_accidents, read_as_in_release_1_0
from railcst.inputs.cells.opening import open_sheets
from railcst.inputs.files import InputFile
from railcst.inputs.log import Log
from railcst.inputs.reference import adopted_values, read_reference
from railcst.method.assessment import Assessment, assess
from railcst.method.averages import FIRST_ASSESSMENT, mwa_years
from railcst.method.evidence import Evidence
from railcst.method.figures import Accident, Figures
from railcst.method.limits import set_in_force
from railcst.method.scope import Scope, scope
from railcst.settings import Settings
from railcst.states import membership
from railcst.workflow.earlier import recorded_results, with_archived
from railcst.workflow.forms import hints, with_received
from railcst.workflow.loading import Inputs, Note, chosen_year, default_year, load_figures, named
from railcst.workflow.trusting import verify_sources


@dataclass(frozen=True)
class Assessed:
    assessment: Assessment
    inputs: Inputs  # with the earlier results that the archive added
    datasets: Sequence[str | None]  # of each source of figures


def assess_inputs(inputs: Inputs, note: Note, settings: Settings | None = None) -> Assessed:
    """With `settings`, their archive supplies what `inputs` does not give."""
    log, dialect = Log(), inputs.dialect
    if settings:
        sources = (*inputs.figures, *inputs.accidents, inputs.reference, *inputs.previous)
        verify_sources([s.path for s in sources if isinstance(s, InputFile)], settings, note)
    found, datasets = load_figures(inputs, log)
    figures, references = found.figures, adopted_values()
    if inputs.reference is not None:
        with log.collecting():
            sheets = open_sheets(inputs.reference, dialect, log)
            references = read_reference(sheets, dialect, log)
    # Without figures there is no year, and a fault has been logged that says why.
    latest = inputs.year or (default_year(figures) if found.entries else FIRST_ASSESSMENT)
    if settings:
        states = inputs.states or figures.keys()
        tables = with_received(inputs.accidents, settings, latest, states, note)
        inputs = replace(inputs, accidents=tables)
    accidents = _accidents(inputs, figures, references[set_in_force(latest)].years, log)
    if settings:
        log.problems += hints(log.problems, settings)
    log.report(note)

    year = chosen_year(inputs.year, figures, note)
    _check_year(year, figures)
    if settings and settings.method.earlier_from_archive:
        inputs = replace(inputs, previous=with_archived(inputs.previous, settings, year, note))
    recorded = recorded_results(inputs.previous, year)
    evidence = Evidence(figures, references, accidents, recorded, inputs.reading, inputs.confidence)
    covered = scope(figures, evidence.reference(year), membership(year), inputs.states)
    _check_scope(covered, inputs.states, year, note)
    if not evidence.reference(year).adopted:
        note("The reference values in use are not the adopted values.")
    return Assessed(assess(evidence, year, covered, found.flags), inputs, datasets)


def _accidents(inputs: Inputs, figures: Figures, nrv_years: range, log: Log) -> list[Accident]:
    tables, dialect = [], inputs.dialect
    for table in inputs.accidents:
        with log.collecting():
            sheets = open_sheets(table, dialect, log)
            if inputs.rows_count_for_all:  # such a revision has one table
                return read_as_in_release_1_0(sheets, dialect, log)
            tables.append(read_accidents(sheets, nrv_years, dialect, log))
    prevailing = merge_accidents(tables, nrv_years)
    with log.collecting():
        for row in prevailing:
            check_against_figures(row, figures, nrv_years)
    return [row.accident for row in prevailing]


def _check_year(year: int, figures: Figures) -> None:
    if year < FIRST_ASSESSMENT:
        raise InputError(
            f"{year} cannot be assessed: the first assessment was that of {FIRST_ASSESSMENT}. "
            "Give a later --year, or later figures."
        )
    window = mwa_years(year)
    if not any(by_year.get(y) for by_year in figures.values() for y in window):
        raise InputError(
            f"The assessment of {year} needs figures of {window[0]}–{window[-1]}, and there are "
            f"none. Add them, or give --year {default_year(figures)}."
        )


def _check_scope(covered: Scope, asked_for: Sequence[str], year: int, note: Note) -> None:
    if lacking := [state for state in asked_for if state not in covered.states]:
        raise InputError(
            f"--state: {named(lacking)} cannot be assessed for {year}. A state must be in the "
            "figures and have reference values for that year."
        )
    if not covered.states:
        raise InputError(
            f"None of {named(covered.passed_over)} can be assessed for {year}. Add the figures of "
            "a Member State, or check the file of reference values."
        )
    if covered.passed_over:
        note(f"Passed over, with no reference values for {year}: {named(covered.passed_over)}.")
    if covered.absent:
        note(f"Member States absent from the figures: {', '.join(covered.absent)}.")
