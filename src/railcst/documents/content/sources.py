"""What each source supplied, in the outline that the report has room for."""

from collections.abc import Iterable
from typing import NamedTuple

from railcst.method.figures import ACCIDENT_COLUMNS, COLUMNS, VICTIM_COLUMNS
from railcst.method.provenance import Coverage

_GROUPS = {"all_victims": VICTIM_COLUMNS, "all_accidents": ACCIDENT_COLUMNS}


class Supply(NamedTuple):
    """Each of these has a figure from the source, though not in every combination."""

    figures: list[str]  # columns, or the name of a whole group of them
    states: set[str]
    years: set[int]


def supply(blocks: Iterable[Coverage]) -> Supply:
    states, years, columns = set[str](), set[int](), set[str]()
    for block in blocks:
        states.update(block.states)
        years.update(block.years)
        columns.update(block.columns)
    whole = {c: name for name, group in _GROUPS.items() if columns >= set(group) for c in group}
    names = (whole.get(column, column) for column in COLUMNS if column in columns)
    return Supply(list(dict.fromkeys(names)), states, years)
