"""From files to an assessment."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from railcst.errors import InputError
from railcst.inputs.accidents import read_accidents
from railcst.inputs.figure_set import FigureSet, merge
from railcst.inputs.figures import read_figures
from railcst.inputs.files import InputFile
from railcst.inputs.log import Log
from railcst.inputs.opening import open_sheets
from railcst.inputs.reference import adopted_values, read_reference
from railcst.inputs.sheets import Dialect
from railcst.method.assessment import ASSESSMENTS_IN_HISTORY, Assessment, assess
from railcst.method.averages import FIRST_ASSESSMENT, REPORTING_DELAY, mwa_years
from railcst.method.figures import COLUMNS, VICTIM_COLUMNS, Accident, Category, Figures
from railcst.method.findings import Evidence, Recorded
from railcst.method.poisson import DEFAULT_CONFIDENCE, Reading
from railcst.method.scope import Scope, scope
from railcst.results.stored import read_results
from railcst.settings import Settings
from railcst.states import membership, require_state, state_name

if TYPE_CHECKING:
    from pandas import DataFrame

Note = Callable[[str], None]


@dataclass(frozen=True)
class Inputs:
    """All that an assessment is made from. The same inputs give the same assessment."""

    figures: Sequence["InputFile | DataFrame"]
    accidents: "InputFile | DataFrame | None" = None
    reference: "InputFile | DataFrame | None" = None
    previous: Sequence[InputFile] = ()
    year: int | None = None
    states: Sequence[str] = ()
    reading: Reading = Reading.PREDICTION
    confidence: float = DEFAULT_CONFIDENCE
    dialect: Dialect = Dialect()  # noqa: RUF009


@dataclass(frozen=True)
class Assessed:
    assessment: Assessment
    inputs: Inputs  # with the earlier results that the archive added
    datasets: Sequence[str | None]  # of each source of figures


def read_files(paths: Iterable[Path]) -> list[InputFile]:
    log, files = Log(), []
    for path in paths:
        with log.collecting():
            files.append(InputFile.read(path))
    log.raise_problems()
    return files


def gather(settings: Settings, year: int | None, states: Iterable[str]) -> Inputs:
    if not settings.data:
        raise InputError(
            "No figures. Name a file, or list it under `data` in railcst.toml "
            "(`railcst init` writes one, and `railcst demo` needs none)."
        )
    return Inputs(
        figures=read_files(settings.data),
        accidents=InputFile.read(settings.accidents) if settings.accidents else None,
        reference=InputFile.read(settings.reference) if settings.reference else None,
        previous=read_files(settings.previous),
        year=year,
        states=[require_state(state, "--state") for state in states],
        reading=settings.method.step4,
        confidence=settings.method.confidence,
        dialect=Dialect(settings.input.decimal, settings.input.encoding),
    )


def load_figures(inputs: Inputs, log: Log) -> tuple[FigureSet, list[str | None]]:
    """All sources as one, with the Eurostat dataset that each was found to be."""
    sources = []
    for source in inputs.figures:
        with log.collecting():
            sources.append(read_figures(open_sheets(source, inputs.dialect), inputs.dialect, log))
    merged, conflicts = merge(sources)
    log.notes += [f"Sources disagree on {conflict}." for conflict in conflicts]
    if merged.passed_over:
        log.notes.append(
            f"Passed over, as they are not states: {', '.join(sorted(merged.passed_over))}."
        )
    if not merged.entries and not log.problems:
        names = ", ".join(
            s.name if isinstance(s, InputFile) else "DataFrame" for s in inputs.figures
        )
        log.problem(names, "there are no figures in it. Fill it in, or use `railcst import`.")
    return merged, [source.dataset for source in sources]


def default_year(figures: Figures, columns: Sequence[str] = COLUMNS) -> int | None:
    """Two years after the last one that has any of these figures."""
    rows = ((year, row) for by_year in figures.values() for year, row in by_year.items())
    return max((year + REPORTING_DELAY for year, row in rows if row.keys() & columns), default=None)


def chosen_year(given: int | None, figures: Figures, note: Note) -> int:
    if given is not None:
        return given
    year, with_victims = default_year(figures), default_year(figures, VICTIM_COLUMNS)
    assert year is not None  # `load_figures` refuses a table with no figures
    if with_victims and with_victims < year:
        # Eurostat publishes traffic some months before the victims.
        note(
            f"The figures' last year makes this {year}, but their victims end in "
            f"{with_victims - REPORTING_DELAY}. You may want --year {with_victims}."
        )
    return year


def assess_inputs(inputs: Inputs, note: Note, archive: Path | None = None) -> Assessed:
    """`archive` supplies the results of earlier years that `inputs` does not give."""
    log, dialect = Log(), inputs.dialect
    found, datasets = load_figures(inputs, log)
    figures, references = found.figures, adopted_values()
    accidents: Sequence[Accident] = ()
    if inputs.accidents is not None:
        with log.collecting():
            accidents = read_accidents(
                open_sheets(inputs.accidents, dialect), figures, dialect, log
            )
    if inputs.reference is not None:
        with log.collecting():
            references = read_reference(open_sheets(inputs.reference, dialect), dialect, log)
    for remark in log.notes:
        note(remark)
    log.raise_problems()

    year = chosen_year(inputs.year, figures, note)
    _check_year(year, figures)
    if archive:
        inputs = replace(inputs, previous=_with_archived(inputs.previous, archive, year, note))
    recorded = _recorded(inputs.previous, year)
    evidence = Evidence(figures, references, accidents, recorded, inputs.reading, inputs.confidence)
    covered = scope(figures, evidence.reference(year), membership(year), inputs.states)
    _check_scope(covered, inputs.states, year, note)
    if not evidence.reference(year).adopted:
        note("The reference values in use are not the adopted values.")
    return Assessed(assess(evidence, year, covered, found.flags), inputs, datasets)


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


def named(states: Iterable[str]) -> str:
    return ", ".join(f"{state_name(state)} ({state})" for state in states)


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


def _recorded(
    previous: Sequence[InputFile], year: int
) -> Mapping[tuple[int, str, Category], Recorded]:
    recorded: dict[tuple[int, str, Category], Recorded] = {}
    for file in previous:
        results = read_results(file.name, file.given)
        if results.year >= year:
            raise InputError(
                f"{file.name}: these are the results of {results.year}. "
                f"--previous takes those of years before {year}."
            )
        for finding in results.findings:
            state = require_state(finding.state, file.name)
            if "2" not in finding.steps:
                raise InputError(f"{file.name}: {state} {finding.category} lacks step 2. Add it.")
            entry = Recorded(finding.steps["2"], finding.result)
            if recorded.setdefault((results.year, state, finding.category), entry) != entry:
                raise InputError(
                    f"{file.name}: contradicts other results of {results.year} on {state} "
                    f"{finding.category}. Give only the newest revision of each year."
                )
    return recorded


def _with_archived(
    given: Sequence[InputFile], root: Path, year: int, note: Note
) -> Sequence[InputFile]:
    if not root.is_dir():
        return given
    from railcst.archive.store import Archive

    covered, previous = {read_results(file.name, file.given).year for file in given}, list(given)
    for earlier in range(year - ASSESSMENTS_IN_HISTORY + 1, year):
        revision = None if earlier in covered else Archive(root).newest(earlier)
        if revision and not revision.record.specimen:
            previous.append(InputFile(revision.path("results.json"), revision.read("results.json")))
            note(f"The results of {earlier} are taken from {revision.folder}.")
    return previous
