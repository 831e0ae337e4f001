"""The settings and options name the files, and these make the inputs of an assessment."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from railcst.errors import InputError, Note, remark
from railcst.inputs.figures.agency.codes import indicators_in_force
from railcst.inputs.files import InputFile
from railcst.inputs.log import Log
from railcst.inputs.sheets import Dialect
from railcst.method.averages import REPORTING_DELAY
from railcst.method.figures import VICTIM_COLUMNS, Category, Figures
from railcst.method.poisson import Reading
from railcst.settings import Settings
from railcst.states import require_state

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class Inputs:
    """All that an assessment is made from. The same inputs give the same assessment."""

    figures: Sequence["InputFile | DataFrame"]
    accidents: Sequence["InputFile | DataFrame"] = ()
    checked: "InputFile | DataFrame | None" = None
    disputing: Sequence[InputFile] = ()  # the states' own figures, which only ever lose
    unanswered: Mapping[tuple[str, Category], date] = field(default_factory=dict)
    reference: "InputFile | DataFrame | None" = None
    previous: Sequence[InputFile] = ()
    year: int | None = None
    states: Sequence[str] = ()
    reading: Reading | None = None  # where None, that of a PDF among the figures, or the default
    confidence: float | None = None  # likewise
    dialect: Dialect = Dialect()  # noqa: RUF009

    @property
    def files(self) -> list[InputFile]:
        tables = (*self.figures, self.checked, *self.disputing, *self.accidents, self.reference)
        return [table for table in (*tables, *self.previous) if isinstance(table, InputFile)]


def read_files(paths: Iterable[Path]) -> list[InputFile]:
    log, files = Log(), []
    for path in paths:
        with log.collecting():
            files.append(InputFile.read(path))
    log.raise_problems()
    return files


def dialect_of(settings: Settings) -> Dialect:
    stated = settings.input
    return Dialect(stated.decimal, stated.encoding, indicators_in_force(stated.indicators))


def gather_figures(settings: Settings, year: int | None, states: Iterable[str]) -> Inputs:
    """For the commands that assess nothing, and so need no other file."""
    if not settings.data:
        raise InputError.of(
            "No figures.",
            "Name a file, or list it under `data` in railcst.toml (`railcst init` writes one, "
            "and `railcst demo` needs none).",
        )
    has_checked = settings.checked or settings.checked_file.exists()
    return Inputs(
        figures=read_files(settings.data),
        checked=InputFile.read(settings.checked_file) if has_checked else None,
        year=year,
        states=[require_state(state, "--state") for state in states],
        dialect=dialect_of(settings),
    )


def gather(settings: Settings, year: int | None, states: Iterable[str]) -> Inputs:
    inputs = replace(
        gather_figures(settings, year, states),
        accidents=read_files(settings.accidents),
        reference=InputFile.read(settings.reference) if settings.reference else None,
        previous=read_files(settings.previous),
    )
    return with_method(inputs, settings)


def with_method(inputs: Inputs, settings: Settings) -> Inputs:
    """Only what the user has stated prevails over the method of a PDF."""
    stated = settings.method.model_dump(exclude_unset=True)
    return replace(inputs, reading=stated.get("step4"), confidence=stated.get("confidence"))


def default_year(figures: Figures) -> int:
    """Two years after the last one with victims, since traffic is published ahead of them."""
    rows = [(year, row) for by_year in figures.values() for year, row in by_year.items() if row]
    with_victims = [year for year, row in rows if row.keys() & VICTIM_COLUMNS]
    return max(with_victims or [year for year, _ in rows]) + REPORTING_DELAY


def chosen_year(given: int | None, figures: Figures, note: Note) -> int:
    if given is not None:
        return given
    year = default_year(figures)
    if any(
        row and y > year - REPORTING_DELAY for rows in figures.values() for y, row in rows.items()
    ):
        note(
            remark(
                f"Taking {year} as the year: no victims are given after {year - REPORTING_DELAY}."
            )
        )
    return year
