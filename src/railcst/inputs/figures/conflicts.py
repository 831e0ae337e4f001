"""The user is told where sources disagree, and where their order looks unintended."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction

from railcst.errors import Fault, remark, warning
from railcst.inputs.figures.merging import Conflict, FigureSet
from railcst.inputs.log import listed
from railcst.method.figures import Cell
from railcst.method.provenance import FigureSource, coverage

_MOST_LINES = 30


def conflict_reports(conflicts: Sequence[Conflict], sets: Sequence[FigureSet]) -> Iterator[Fault]:
    """Each pair of sources gets one, with a line for each state and column."""
    pairs = defaultdict[tuple[FigureSource, FigureSource], list[Conflict]](list)
    for conflict in conflicts:
        pairs[conflict.kept.source, conflict.dropped.source].append(conflict)
    for (kept, dropped), own in pairs.items():
        first, second = own[0].kept.place.file, own[0].dropped.place.file
        series = defaultdict(list)
        for conflict in own:
            series[conflict.cell.state, conflict.cell.column].append(conflict)
        lines = [f"{state} {column}: {_widest(each)}" for (state, column), each in series.items()]
        if more := len(lines[_MOST_LINES:]):
            lines[_MOST_LINES:] = [f"and {more} more series; `railcst explain` shows a state's"]
        yield remark("\n    ".join([f"{first} and {second} disagree, and the first wins:", *lines]))
        if why := _older(kept, dropped, sets):
            yield warning(
                f"{first} prevails over {second}, a newer download of {kept.dataset}: {why}.",
                "Name the newer one first, or leave the older one out.",
            )


def _widest(series: Sequence[Conflict]) -> str:
    def gap(conflict: Conflict) -> Fraction:
        values = (conflict.kept.value, conflict.dropped.value)
        return 1 - min(values) / max(values)

    cell, kept, dropped = max(series, key=gap)
    choice = f"{cell.year} kept {float(kept.value):,.15g}, not {float(dropped.value):,.15g}"
    return f"{choice} (the widest of {len(series)} years)" if series[1:] else choice


def _older(kept: FigureSource, dropped: FigureSource, sets: Sequence[FigureSet]) -> str | None:
    """A download that states no date shows its age by its last year."""
    if not kept.dataset or kept.dataset != dropped.dataset:
        return None
    if kept.stated and dropped.stated:
        older = kept.stated < dropped.stated
        return f"it was updated on {kept.stated}, the other on {dropped.stated}" if older else None
    own, other = (
        max(c.year for each in sets for c, e in each.entries.items() if e.source == source)
        for source in (kept, dropped)
    )
    return f"it ends in {own}, the other in {other}" if own < other else None


def source_changes(
    sources: Mapping[Cell, FigureSource], states: Collection[str], years: range
) -> Iterator[Fault]:
    """Two sources may count differently, and a step between them would pass for a trend."""
    last: dict[tuple[str, str], FigureSource] = {}
    changes = defaultdict[tuple[FigureSource, FigureSource], list[Cell]](list)
    for cell in sorted(c for c in sources if c.year in years and c.state in states):
        before, now = last.get((cell.state, cell.column)), sources[cell]
        if before and before != now:
            changes[before, now].append(cell)
        last[cell.state, cell.column] = now
    for (before, now), cells in changes.items():
        lines = [
            f"{listed(block.states, 8)} in {', '.join(map(str, block.years))}: "
            f"{listed(block.columns, 2)}"
            for block in coverage(cells)[:_MOST_LINES]
        ]
        heading = (
            f"A series changes its source from {before} to {now}. Check that the two count alike:"
        )
        yield warning("\n    ".join([heading, *lines]))
