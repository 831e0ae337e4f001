"""Several sources become one set of figures, each of which keeps its provenance."""

from collections.abc import Mapping, Sequence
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
from railcst.method.figures import Cell
from railcst.method.provenance import CheckedFigure, FigureSource, LostFigures, Provenance
from railcst.workflow.assess.loading import Inputs

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class LoadedFigures:
    merged: FigureSet
    provenance: Provenance
    datasets: Sequence[str | None]  # Eurostat's, for each source


def load_figures(inputs: Inputs, log: Log) -> LoadedFigures:
    """The first source that knows a figure gives it, unless the office has checked it."""
    sources = [_figures_in(source, inputs.dialect, log) for source in inputs.figures]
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
    return LoadedFigures(
        merged,
        Provenance(merged.sources, checked, tuple(filter(None, lost))),
        [", ".join(source.datasets) or None for source in sources],
    )


def with_disputed(loaded: LoadedFigures, inputs: Inputs, log: Log) -> Provenance:
    """A state's word alone changes nothing, not even where it fills a gap."""
    provenance = loaded.provenance
    tables = (_figures_in(table, inputs.dialect, log) for table in inputs.disputing)
    lost = (_lost(table, loaded.merged, provenance.checked) for table in tables)
    return replace(provenance, lost=(*provenance.lost, *filter(None, lost)))


def _figures_in(table: "InputFile | DataFrame", dialect: Dialect, log: Log) -> FigureSet:
    with log.collecting():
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
