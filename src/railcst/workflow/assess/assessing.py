"""From files to an assessment."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from railcst.errors import InputError, Note, Place, remark
from railcst.inputs.accidents.checking import check_against_figures
from railcst.inputs.accidents.merging import merge_accidents
from railcst.inputs.accidents.reading import read_accidents, read_for_every_category
from railcst.inputs.cells.opening import open_sheets
from railcst.inputs.figures.conflicts import source_changes
from railcst.inputs.files import InputFile
from railcst.inputs.log import Log
from railcst.inputs.reference import read_reference
from railcst.method.assessment import ASSESSMENTS_IN_HISTORY, Assessment, assess, years_in_use
from railcst.method.averages import FIRST_ASSESSMENT, mwa_years
from railcst.method.evidence import Evidence, Recorded
from railcst.method.figures import Accident, Category, Figures
from railcst.method.limits import set_in_force
from railcst.method.poisson import DEFAULT_CONFIDENCE, Reading
from railcst.method.scope import Scope, scope
from railcst.settings import Settings
from railcst.states import membership, named, require_state
from railcst.workflow.archived import VerifiedArchive
from railcst.workflow.assess.figures import LoadedFigures, load_figures, with_disputed
from railcst.workflow.assess.loading import Inputs, chosen_year, default_year
from railcst.workflow.assess.pdf_evidence import attached_references, with_attached
from railcst.workflow.assess.pdfs import results_in
from railcst.workflow.assess.received_forms import hints, with_received


@dataclass(frozen=True)
class Assessed:
    assessment: Assessment
    inputs: Inputs  # with the earlier results that the archive added
    datasets: Sequence[str | None]  # of each source of figures


@dataclass(frozen=True)
class Prepared:
    """All is read and checked for the assessment of this year."""

    year: int
    evidence: Evidence
    scope: Scope
    inputs: Inputs
    loaded: LoadedFigures


def assess_inputs(inputs: Inputs, note: Note, settings: Settings | None = None) -> Assessed:
    """With `settings`, their archive supplies what `inputs` does not give."""
    ready = prepared(inputs, note, settings, _latest_year)
    assessment = assess(ready.evidence, ready.year, ready.scope, ready.loaded.merged.flags)
    return Assessed(assessment, ready.inputs, ready.loaded.datasets)


def _latest_year(loaded: LoadedFigures, note: Note) -> int:
    if loaded.pdfs:
        return max(loaded.latest_of_tables or 0, *(pdf.evidence.year for pdf in loaded.pdfs))
    return chosen_year(None, loaded.merged.figures, note)


def prepared(
    inputs: Inputs,
    note: Note,
    settings: Settings | None,
    unless_given: Callable[[LoadedFigures, Note], int],
) -> Prepared:
    log, dialect = Log(), inputs.dialect
    archive = VerifiedArchive(settings, note) if settings else None
    if archive:
        archive.verify_sources(file.path for file in inputs.files)
    loaded = load_figures(inputs, log)
    found = loaded.merged
    figures, attached = found.figures, [pdf.evidence for pdf in loaded.pdfs]
    references = attached_references(attached)
    if inputs.reference is not None:
        with log.collecting():
            sheets = open_sheets(inputs.reference, dialect, log)
            references = read_reference(sheets, dialect, log)
    # Without figures there is no year, and a fault has been logged that says why.
    year = inputs.year
    if year is None:
        year = unless_given(loaded, log.notes.append) if found.entries else FIRST_ASSESSMENT
    if archive:
        states = inputs.states or figures.keys()
        inputs = with_received(inputs, archive, year, states, note)
    provenance = with_disputed(loaded, inputs, log)
    accidents = _accidents(inputs, figures, references[set_in_force(year)].years, log)
    if archive:
        log.problems += hints(log.problems, archive)
    log.report(note)

    _check_year(year, figures)
    if archive and archive.settings.method.earlier_from_archive:
        inputs = replace(inputs, previous=with_archived(inputs.previous, archive, year, note))
    recorded = recorded_results(inputs.previous, year)
    reading = inputs.reading or (attached[0].step4 if attached else Reading.PREDICTION)
    confidence = inputs.confidence or (attached[0].confidence if attached else DEFAULT_CONFIDENCE)
    inputs = replace(inputs, reading=reading, confidence=confidence)
    evidence = Evidence(
        figures,
        references,
        accidents,
        recorded,
        reading,
        confidence,
        provenance,
        inputs.unanswered,
    )
    for pdf in loaded.pdfs:
        evidence = with_attached(evidence, pdf.evidence, year, pdf.figures.name, note)
    covered = scope(figures, evidence.reference(year), membership(year), inputs.states)
    if attached and len(figures) == 1:
        covered = replace(covered, absent=())  # a notice is not meant to have the others
    _check_scope(covered, inputs.states, year, note)
    unchecked = {
        c: s for c, s in provenance.sources.items() if c not in evidence.provenance.checked
    }
    for change in source_changes(unchecked, covered.states, years_in_use(year)):
        note(change)
    if not evidence.reference(year).adopted:
        note(remark("The reference values in use are not the adopted values."))
    return Prepared(year, evidence, covered, inputs, loaded)


def _accidents(inputs: Inputs, figures: Figures, nrv_years: range, log: Log) -> list[Accident]:
    tables, dialect, for_all = [], inputs.dialect, []
    for table in inputs.accidents:
        with log.collecting():
            sheets = open_sheets(table, dialect, log)
            if sheets[0].origin.rules.rows_count_for_all:
                for_all += read_for_every_category(sheets, dialect, log)
                continue
            tables.append(read_accidents(sheets, nrv_years, dialect, log))
    prevailing = merge_accidents(tables, nrv_years)
    with log.collecting():
        for row in prevailing:
            check_against_figures(row, figures, nrv_years)
    return [*for_all, *(row.accident for row in prevailing)]


def _check_year(year: int, figures: Figures) -> None:
    if year < FIRST_ASSESSMENT:
        raise InputError.of(
            f"{year} cannot be assessed: the first assessment was that of {FIRST_ASSESSMENT}.",
            "Give a later --year, or later figures.",
        )
    window = mwa_years(year)
    if not any(by_year.get(y) for by_year in figures.values() for y in window):
        raise InputError.of(
            f"The assessment of {year} needs figures of {window[0]}–{window[-1]}, and there are "
            "none.",
            f"Add them, or give --year {default_year(figures)}.",
        )


def _check_scope(covered: Scope, asked_for: Sequence[str], year: int, note: Note) -> None:
    if lacking := [state for state in asked_for if state not in covered.states]:
        raise InputError.of(
            f"{named(lacking)} cannot be assessed for {year}. A state must be in the figures and "
            "have reference values for that year.",
            at=Place(within="--state"),
        )
    if not covered.states:
        raise InputError.of(
            f"None of {named(covered.passed_over)} can be assessed for {year}.",
            "Add the figures of a Member State, or check the file of reference values.",
        )
    if covered.passed_over:
        note(
            remark(
                f"Passed over, with no reference values for {year}: {named(covered.passed_over)}."
            )
        )
    if covered.absent:
        note(remark(f"Member States absent from the figures: {', '.join(covered.absent)}."))


def recorded_results(
    previous: Sequence[InputFile], year: int
) -> Mapping[tuple[int, str, Category], Recorded]:
    recorded: dict[tuple[int, str, Category], Recorded] = {}
    for file in previous:
        results = results_in(file)
        if results.year >= year:
            raise InputError.of(
                f"these are the results of {results.year}. --previous takes those of years before "
                f"{year}.",
                at=file.name,
            )
        for finding in results.findings:
            state = require_state(finding.state, file.name)
            if "2" not in finding.steps:
                raise InputError.of(
                    f"{state} {finding.category} lacks step 2.", "Add it.", at=file.name
                )
            entry = Recorded(finding.steps["2"], finding.result)
            if recorded.setdefault((results.year, state, finding.category), entry) != entry:
                raise InputError.of(
                    f"contradicts other results of {results.year} on {state} {finding.category}.",
                    "Give only the newest revision of each year.",
                    at=file.name,
                )
    return recorded


def with_archived(
    given: Sequence[InputFile], archive: VerifiedArchive, year: int, note: Note
) -> Sequence[InputFile]:
    if not archive.root.is_dir():
        return given
    covered, previous = {results_in(file).year for file in given}, list(given)
    for earlier in range(year - ASSESSMENTS_IN_HISTORY + 1, year):
        revision = None if earlier in covered else archive.newest(earlier)
        if revision and not revision.record.specimen:
            previous.append(InputFile(revision.path("results.json"), revision.read("results.json")))
            note(remark(f"The results of {earlier} are taken from {revision.folder}."))
    return previous
