"""From settings and options to the files, and from those to one set of figures."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from railcst.errors import InputError
from railcst.inputs.figure_set import FigureSet, merge
from railcst.inputs.figures import read_figures
from railcst.inputs.files import InputFile
from railcst.inputs.log import Log
from railcst.inputs.opening import open_sheets
from railcst.inputs.sheets import Dialect
from railcst.method.averages import REPORTING_DELAY
from railcst.method.figures import COLUMNS, VICTIM_COLUMNS, Figures
from railcst.method.poisson import DEFAULT_CONFIDENCE, Reading
from railcst.settings import Settings
from railcst.states import require_state, state_name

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


def named(states: Iterable[str]) -> str:
    return ", ".join(f"{state_name(state)} ({state})" for state in states)
