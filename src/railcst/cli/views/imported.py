"""What an import wrote, and what is still missing."""

from collections import defaultdict
from pathlib import Path

from railcst.cli.terminal import counted, say, span
from railcst.inputs.figures.agency.codes import unmapped_report
from railcst.inputs.figures.eurostat.datasets import datasets_with
from railcst.method.averages import mwa_years
from railcst.workflow.prepare.importing import Imported

_ONLY_FOR_3_2 = "only for indicator 3.2, which has no adopted value"
_REMARKS = {
    "train_km": "the Agency's indicator R01, or Eurostat's {}",
    "track_km": f"Eurostat's {{}}; {_ONLY_FOR_3_2}",
    "level_crossings": f"in no Eurostat dataset; {_ONLY_FOR_3_2}",
}


def print_imported(imported: Imported, out: Path) -> None:
    figures = imported.figures
    years = sorted({year for by_year in figures.values() for year in by_year})
    say(f"Wrote {out}: {counted(len(figures), 'state')}, {years[0]}–{years[-1]}.")
    _print_missing(imported)
    if imported.unmapped:
        say(unmapped_report(imported.unmapped))


def _print_missing(imported: Imported) -> None:
    window = mwa_years(imported.year)
    assessment = f"the {imported.year} assessment ({span(window)})"
    if not imported.missing and not imported.absent:
        say(f"Nothing is missing for {assessment}.")
        return
    say(f"Still missing for {assessment}:")
    if imported.absent:
        say(f"  every figure of {', '.join(imported.absent)}")
    grouped = defaultdict(list)
    for column, by_state in imported.missing.items():
        source = _REMARKS.get(column, "Eurostat's {}").format(" or ".join(datasets_with(column)))
        grouped[source, _gaps(by_state, window)].append(column)
    for (source, gaps), columns in grouped.items():
        say(f"  {', '.join(columns)} ({source})")
        say(f"      {gaps}")


def _gaps(by_state: dict[str, list[int]], window: range) -> str:
    by_years = defaultdict(list)
    for state, years in by_state.items():
        by_years["all years" if len(years) == len(window) else " ".join(map(str, years))].append(
            state
        )
    return "; ".join(f"{years}: {', '.join(states)}" for years, states in by_years.items())
