"""Several sources become one set of figures, each of which keeps its provenance."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from railcst.errors import remark
from railcst.inputs.cells.opening import open_sheets
from railcst.inputs.checked import read_checked
from railcst.inputs.figures.conflicts import conflict_reports
from railcst.inputs.figures.merging import FigureSet, ReadFigure, merge
from railcst.inputs.figures.reading import read_figures
from railcst.inputs.files import InputFile
from railcst.inputs.log import Log, listed
from railcst.inputs.sheets import Dialect
from railcst.method.averages import REPORTING_DELAY
from railcst.method.figures import VICTIM_COLUMNS, Cell
from railcst.method.provenance import CheckedFigure, FigureSource, LostFigures, Provenance
from railcst.workflow.assess.loading import Inputs
from railcst.workflow.assess.pdfs import OpenedPdf, is_pdf, open_pdf

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class LoadedFigures:
    merged: FigureSet
    provenance: Provenance
    datasets: Sequence[str | None]  # Eurostat's, for each source
    pdfs: Sequence[OpenedPdf]
    latest_of_tables: int | None  # the last year that the other sources' victims let be assessed


def load_figures(inputs: Inputs, log: Log) -> LoadedFigures:
    """The first source that knows a figure gives it, unless the office has checked it."""
    pdfs: list[OpenedPdf] = []
    sources = [_figures_in(source, inputs.dialect, log, pdfs.append) for source in inputs.figures]
    merged, conflicts = merge(sources)
    checked = _apply_checked(merged, inputs, log)
    log.notes += conflict_reports([c for c in conflicts if c.cell not in checked], sources)
    if merged.passed_over:
        passed_over = listed(sorted(merged.passed_over), 40)
        log.notes.append(remark(f"Passed over, as they are not states: {passed_over}."))
    if not merged.entries and not log.problems:
        names = (s.name if isinstance(s, InputFile) else "DataFrame" for s in inputs.figures)
        cure = "Fill it in, or name your downloads under `data` in the settings."
        log.problem(", ".join(names), "there are no figures in it.", cure)
    lost = (_lost(source, merged, checked) for source in sources[1:])
    tables = (own for own, given in zip(sources, inputs.figures, strict=True) if not is_pdf(given))
    years = (cell.year for own in tables for cell in own.entries if cell.column in VICTIM_COLUMNS)
    return LoadedFigures(
        merged,
        Provenance(merged.sources, checked, tuple(filter(None, lost))),
        [", ".join(source.datasets) or None for source in sources],
        pdfs,
        max((year + REPORTING_DELAY for year in years), default=None),
    )


def with_disputed(loaded: LoadedFigures, inputs: Inputs, log: Log) -> Provenance:
    """A state's word alone changes nothing, not even where it fills a gap."""
    provenance = loaded.provenance
    tables = (_figures_in(table, inputs.dialect, log) for table in inputs.disputing)
    lost = (_lost(table, loaded.merged, provenance.checked) for table in tables)
    return replace(provenance, lost=(*provenance.lost, *filter(None, lost)))


def _figures_in(
    table: "InputFile | DataFrame",
    dialect: Dialect,
    log: Log,
    opened: Callable[[OpenedPdf], None] | None = None,
) -> FigureSet:
    """Only a caller that hears of it through `opened` is given the figures of a PDF."""
    with log.collecting():
        if opened and is_pdf(table):
            opened(pdf := open_pdf(table))
            if pdf.lacking:
                log.note(table.name, f"it is of an earlier release, and lacks {pdf.lacking}.")
            table, dialect = pdf.figures, Dialect("point", "utf-8")
        return read_figures(open_sheets(table, dialect, log), dialect, log)
    return FigureSet()


def _apply_checked(merged: FigureSet, inputs: Inputs, log: Log) -> dict[Cell, CheckedFigure]:
    """The table serves every run, so its rows on states that are not in this one stay unused."""
    checked, states = {}, {state for state, _ in merged.rows}
    if inputs.checked is not None:
        with log.collecting():
            sheets = open_sheets(inputs.checked, inputs.dialect, log)
            origin = sheets[0].origin
            for cell, own in read_checked(sheets, inputs.dialect, log).items():
                if cell.state in states:
                    given = merged.entries.get(cell)
                    checked[cell] = own._replace(reported=given.value if given else None)
                    if not checked[cell].confirms:
                        source = FigureSource(origin.short_name)
                        merged.entries[cell] = ReadFigure(own.value, origin.name, source)
                        merged.rows.add((cell.state, cell.year))
            if checked:
                corrected = sum(not own.confirms for own in checked.values())
                text = (
                    f"checked figures: {corrected} corrected, {len(checked) - corrected} confirmed."
                )
                log.note(origin.name, text)
    return checked


def _lost(
    source: FigureSet, merged: FigureSet, checked: Mapping[Cell, CheckedFigure]
) -> LostFigures | None:
    values, name = {}, ""
    for cell, entry in source.entries.items():
        kept = merged.entries.get(cell)
        if cell not in checked and (kept is None or kept.value != entry.value):
            values[cell], name = entry.value, entry.source.through or entry.source.file
    return LostFigures(name, values) if values else None
