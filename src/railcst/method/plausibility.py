"""Figures that look wrong. No part of the law: a doubt never changes a figure or a result."""

from collections import defaultdict
from collections.abc import Collection, Container, Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from fractions import Fraction
from statistics import median

from railcst.method.figures import (
    ACCIDENT_COLUMNS,
    COLUMNS,
    HARMS,
    VICTIM_COLUMNS,
    Category,
    Cell,
    Figures,
    StateFigures,
    YearFigures,
    victim_column,
)
from railcst.method.indicators import INDICATORS, base, sum_of_categories, victims

JUMP = Fraction(3, 2)  # a base grows or shrinks by this factor in one year
UNIT_JUMP = 100  # no real traffic changes by this factor
COUNT_JUMP = 3  # a count of accidents is this factor from the state's median,
COUNT_GAP = 20  # and this many accidents
FEWEST_YEARS_TO_COMPARE = 4
COMMON_MOVE = Fraction(6, 5)  # the median state moves by this factor: a real event
FEWEST_STATES_TO_COMPARE = 5
# Where there are fewer: the pandemic's fall and recovery, about as in the median state.
KNOWN_MOVES = {("passenger_km", 2020): Fraction(3, 5), ("passenger_km", 2022): Fraction(3, 2)}
FEWEST_STATES_WITH_VICTIMS = 4  # in a typical year, for a year with none to be suspect
MOST_ACCIDENTS_PER_TRAIN_KM = Fraction(50, 10**6)  # real rates stay below 10 per million
PLAUSIBLE_KM = {
    "train_km": (10**6, 10**10),
    "passenger_train_km": (10**6, 10**10),
    "passenger_km": (10**7, 10**12),
    "track_km": (100, 200_000),
}
PARTS_OF_WHOLES = (
    ("passenger_train_km", "train_km"),
    ("level_crossing_accidents", "accidents"),
    ("accidents_to_persons", "accidents"),
    *((column, "total_" + column.rpartition("_")[2]) for column in VICTIM_COLUMNS[:-2]),
)


class Kind(StrEnum):
    """In the order of how much harm the fault would do."""

    UNIT_SLIP = "unit_slip"
    BASE_JUMP = "base_jump"
    COUNT_JUMP = "count_jump"
    ZERO_EVERYWHERE = "zero_everywhere"
    TOTAL_DIFFERS = "total_differs"
    PART_ABOVE_WHOLE = "part_above_whole"
    VICTIMS_WITHOUT_ACCIDENT = "victims_without_accident"
    COMMON_JUMP = "common_jump"


# Whether a figure gets one of these rests on the figures of other states.
BY_COMPARISON = (Kind.BASE_JUMP, Kind.COMMON_JUMP, Kind.ZERO_EVERYWHERE)


@dataclass(frozen=True, order=True)
class Case:
    state: str
    year: int
    value: Fraction
    compared_with: Fraction | None = None  # the year before, median, parts, whole or victims


@dataclass(frozen=True)
class Doubt:
    """One kind of fault in one column, with every case of it."""

    kind: Kind
    column: str
    cases: tuple[Case, ...]

    @property
    def level(self) -> str:
        if self.kind in (Kind.UNIT_SLIP, Kind.BASE_JUMP, Kind.COUNT_JUMP):
            return "serious"
        return "note" if self.kind is Kind.COMMON_JUMP else "inconsistent"

    @property
    def states(self) -> list[str]:
        return sorted({case.state for case in self.cases})

    @property
    def years(self) -> list[int]:
        return sorted({case.year for case in self.cases})

    def of_state(self, state: str) -> "Doubt":
        return replace(self, cases=tuple(case for case in self.cases if case.state == state))


_Found = Iterator[tuple[Kind, str, Case]]


def doubts(
    figures: Figures,
    years: range,
    about: Collection[str],
    checked: Container[Cell] = (),
    compared: Collection[Doubt] = (),
) -> tuple[Doubt, ...]:
    """What looks wrong in these years, the gravest first. A checked figure never does.

    `compared` was found beside other states, and holds for the figures that are still the same.
    """
    judged = {(doubt.column, case): doubt.kind for doubt in compared for case in doubt.cases}
    found = [
        (judged.get((column, case), kind) if kind in BY_COMPARISON else kind, column, case)
        for kind, column, case in (*_jumps(figures, years), *_zero_everywhere(figures, years))
    ]
    found += (
        (kind, column, case)
        for (column, case), kind in judged.items()
        if kind is Kind.ZERO_EVERYWHERE
        and case.year in years
        and figures.get(case.state, {}).get(case.year, {}).get(column) == 0
    )
    for state, by_year in figures.items():
        found += _count_jumps(state, by_year, years)
        for year in by_year.keys() & years:
            found += _within_year(state, year, by_year[year])
    grouped: dict[tuple[Kind, str], dict[tuple[str, int], Case]] = defaultdict(dict)
    for kind, column, case in found:
        if case.state in about and Cell(case.state, case.year, column) not in checked:
            grouped[kind, column].setdefault((case.state, case.year), case)
    order = sorted(grouped, key=lambda key: (list(Kind).index(key[0]), COLUMNS.index(key[1])))
    return tuple(Doubt(*key, _gravest_first(key[0], grouped[key].values())) for key in order)


def unit_slips(
    state: str, figures: StateFigures, years: range, checked: Container[Cell]
) -> dict[str, list[int]]:
    """By column, these years seem to be in the wrong unit."""
    found = doubts({state: figures}, years, [state], checked)
    return {doubt.column: doubt.years for doubt in found if doubt.kind is Kind.UNIT_SLIP}


def usual_value(figures: StateFigures, column: str, years: range) -> Fraction:
    return median(figures[year][column] for year in years if column in figures.get(year, {}))


def differs_by(value: Fraction, other: Fraction, factor: Fraction | int) -> bool:
    return value != other and max(value, other) >= factor * min(value, other)


def _count_jumps(state: str, figures: StateFigures, years: range) -> _Found:
    for column in ACCIDENT_COLUMNS:
        counts = {y: figures[y][column] for y in years if column in figures.get(y, {})}
        if len(counts) >= FEWEST_YEARS_TO_COMPARE:
            usual = usual_value(figures, column, years)
            for year, count in counts.items():
                if abs(count - usual) >= COUNT_GAP and differs_by(count, usual, COUNT_JUMP):
                    yield Kind.COUNT_JUMP, column, Case(state, year, count, usual)


def _gravest_first(kind: Kind, cases: Collection[Case]) -> tuple[Case, ...]:
    if kind is not Kind.BASE_JUMP:
        return tuple(sorted(cases))
    return tuple(sorted(sorted(cases), key=lambda c: -_size(c.value / (c.compared_with or 1))))


def _size(ratio: Fraction) -> Fraction:
    """A change as a factor of at least 1, whichever way it goes."""
    return max(ratio, 1 / ratio)


def _bases_in_use(figures: YearFigures) -> set[str]:
    usable = (indicator for indicator in INDICATORS.values() if base(figures, indicator))
    return {column for indicator in usable for column in indicator.base_columns}


def _jumps(figures: Figures, years: range) -> _Found:
    for year in years[1:]:
        changes: dict[str, dict[str, tuple[Fraction, Fraction]]] = defaultdict(dict)
        for state, by_year in figures.items():
            now, before = by_year.get(year, {}), by_year.get(year - 1, {})
            for column in _bases_in_use(now) & _bases_in_use(before):
                changes[column][state] = (now[column], before[column])
        for column, by_state in changes.items():
            ratios = {state: now / before for state, (now, before) in by_state.items()}
            enough = len(ratios) >= FEWEST_STATES_TO_COMPARE
            typical = (
                median(ratios.values()) if enough else KNOWN_MOVES.get((column, year), Fraction(1))
            )
            for state, ratio in ratios.items():
                if _size(ratio) >= JUMP:
                    yield _kind_of_jump(ratio, typical), column, Case(state, year, *by_state[state])


def _kind_of_jump(ratio: Fraction, typical: Fraction) -> Kind:
    if _size(ratio) >= UNIT_JUMP:
        return Kind.UNIT_SLIP
    with_the_others = _size(typical) >= COMMON_MOVE and (ratio > 1) == (typical > 1)
    return Kind.COMMON_JUMP if with_the_others and _size(ratio / typical) < 2 else Kind.BASE_JUMP


def _zero_everywhere(figures: Figures, years: range) -> _Found:
    for column in VICTIM_COLUMNS:
        counts: dict[int, dict[str, Fraction]] = defaultdict(dict)
        for state, by_year in figures.items():
            for year, row in by_year.items():
                if column in row:
                    counts[year][state] = row[column]
        for year in counts.keys() & years:
            if len(counts[year]) < FEWEST_STATES_TO_COMPARE or any(counts[year].values()):
                continue
            others = [sum(map(bool, counts[other].values())) for other in counts if other != year]
            if others and median(others) >= FEWEST_STATES_WITH_VICTIMS:
                for state, zero in counts[year].items():
                    yield Kind.ZERO_EVERYWHERE, column, Case(state, year, zero)


def _within_year(state: str, year: int, row: YearFigures) -> _Found:
    for column, (lowest, highest) in PLAUSIBLE_KM.items():
        if column in row and not lowest <= row[column] <= highest:
            yield Kind.UNIT_SLIP, column, Case(state, year, row[column])
    if (
        "train_km" in row
        and row.get("accidents", 0) > MOST_ACCIDENTS_PER_TRAIN_KM * row["train_km"]
    ):
        yield Kind.UNIT_SLIP, "train_km", Case(state, year, row["train_km"])

    for harm in HARMS:
        column, parts = victim_column(Category.SOCIETY, harm), sum_of_categories(row, harm)
        if column in row and parts is not None and row[column] != parts:
            yield Kind.TOTAL_DIFFERS, column, Case(state, year, row[column], parts)
    for part, whole in PARTS_OF_WHOLES:
        if part in row and whole in row and row[part] > row[whole]:
            yield Kind.PART_ABOVE_WHOLE, part, Case(state, year, row[part], row[whole])

    for column, category in (
        ("accidents", Category.SOCIETY),
        ("level_crossing_accidents", Category.LEVEL_CROSSING_USERS),
    ):
        harmed = Fraction(sum(victims(row, category, harm) or 0 for harm in HARMS))
        if harmed and row.get(column) == 0:
            yield Kind.VICTIMS_WITHOUT_ACCIDENT, column, Case(state, year, row[column], harmed)
