"""What would tip each result in a coming assessment (recital 9). It is no forecast.

The coming year is the latest of that assessment's window. Its traffic is taken from the figures
where they have it, and is the last year's otherwise.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from math import floor
from typing import NamedTuple

from railcst.method import poisson
from railcst.method.averages import mwa_years
from railcst.method.bounds import whole_numbers, within_throughout
from railcst.method.decision import Outcome, Result, decide
from railcst.method.evidence import Evidence
from railcst.method.figures import ACCIDENT_COLUMNS, Category, StateFigures
from railcst.method.findings import earlier_step_2
from railcst.method.indicators import (
    INDICATORS,
    SERIOUS_INJURY_WEIGHT,
    Indicator,
    base,
    fwsi,
    indicators_of,
    observe,
    victims,
)
from railcst.method.limits import TOLERANCE
from railcst.method.steps import step_3

_TENTH = SERIOUS_INJURY_WEIGHT
TRAFFIC = frozenset(column for each in INDICATORS.values() for column in each.base_columns)


class Counts(NamedTuple):
    """These are one year's figures for a category, each None where it is unknown."""

    killed: int | None
    injured: int | None
    accidents: int | None  # those that step 4 counts

    @property
    def fwsi(self) -> Fraction | None:
        """Where only one of the two is known, the FWSI is at least this."""
        if self.killed is None and self.injured is None:
            return None
        return fwsi(Fraction(self.killed or 0), Fraction(self.injured or 0))


@dataclass(frozen=True)
class CategoryOutlook:
    state: str
    category: Category
    passing_fwsi: Fraction | None  # it and all below pass step 1 or 2; None without a limit
    most_accidents: int | None  # that pass step 4; None where its baseline lacks figures
    step2_above: Outcome  # unknown where the MWA lacks figures
    step3: Outcome
    result_above: Result  # above the passing FWSI, with accidents within their number
    result_above_both: Result
    last_year: Counts
    so_far: Counts  # of the coming year

    @property
    def passing_victims(self) -> tuple[int, int] | None:
        """So many killed and seriously injured together make the passing FWSI."""
        if self.passing_fwsi is None:
            return None
        return floor(self.passing_fwsi), int(self.passing_fwsi % 1 / _TENTH)

    @property
    def fwsi_exceeded(self) -> bool:
        return self.passing_fwsi is not None and (self.so_far.fwsi or 0) > self.passing_fwsi

    @property
    def accidents_exceeded(self) -> bool:
        most = self.most_accidents
        return most is not None and (self.so_far.accidents or 0) > most

    @property
    def nearness(self) -> Fraction:
        """The last year's FWSI, or a higher one so far, has this share of the first that tips."""
        if self.passing_fwsi is None:
            return Fraction(-1)
        return max(self.last_year.fwsi or 0, self.so_far.fwsi or 0) / (self.passing_fwsi + _TENTH)


@dataclass(frozen=True)
class YearOutlook:
    year: int  # of the assessment
    cases: tuple[CategoryOutlook, ...]  # the nearest to the edge first

    @property
    def coming_year(self) -> int:
        return mwa_years(self.year)[-1]

    @property
    def begun(self) -> bool:
        """Some victims or accidents of the coming year are in the figures."""
        return any(count is not None for case in self.cases for count in case.so_far)


def outlook(evidence: Evidence, year: int, states: Iterable[str]) -> YearOutlook:
    """The evidence may be that of the assessment before `year`."""
    cases = [case for state in states for case in _of_state(evidence, state, year)]
    cases.sort(key=lambda c: (not c.fwsi_exceeded, -c.nearness, c.passing_fwsi or 0))
    return YearOutlook(year, tuple(cases))


def _of_state(evidence: Evidence, state: str, year: int) -> Iterable[CategoryOutlook]:
    given, window, reference = evidence.figures[state], mwa_years(year), evidence.reference(year)
    figures = {**given, window[-1]: _coming_row(given, window[-1])}

    @cache
    def most_accidents(counted: str) -> int | None:
        category = next(c for c in Category if poisson.relevant_accidents(c) == counted)
        trend = poisson.accident_trend(figures, category, window, evidence.confidence)
        return trend.bounds[evidence.reading] if trend else None

    for category in Category:
        deciding = [
            _Edge.of(figures, indicator, window, limit.value)
            for indicator in indicators_of(category)
            if (limit := reference.limit(state, indicator.code))
        ]
        limited = [edge for edge in deciding if edge]
        known = bool(deciding) and all(edge and edge.earlier for edge in deciding)
        above = Outcome.FAILED if known else Outcome.UNKNOWN
        third = step_3(each.outcome for each in earlier_step_2(evidence, state, category, year))
        most = most_accidents(poisson.relevant_accidents(category))
        fourth = (Outcome.UNKNOWN,) * 2 if most is None else (Outcome.PASSED, Outcome.FAILED)
        within, beyond = (decide((above, above, third, outcome)) for outcome in fourth)
        yield CategoryOutlook(
            state,
            category,
            passing_fwsi=_passing_tenths(limited) * _TENTH if limited else None,
            most_accidents=most,
            step2_above=above,
            step3=third,
            result_above=within,
            result_above_both=beyond,
            last_year=_counts(given.get(window[-2], {}), category),
            so_far=_counts(given.get(window[-1], {}), category),
        )


def _coming_row(figures: StateFigures, coming: int) -> dict[str, Fraction]:
    """It has the traffic. Any count of accidents will do, since the bound does not rest on it."""
    last = max((y for y in figures if y < coming and figures[y].keys() & TRAFFIC), default=coming)
    row = dict.fromkeys(ACCIDENT_COLUMNS, Fraction(0))
    for year in (last, coming):
        row |= {c: value for c, value in figures.get(year, {}).items() if c in TRAFFIC and value}
    return row


def _counts(row: Mapping[str, Fraction], category: Category) -> Counts:
    killed, injured = victims(row, category, "killed"), victims(row, category, "injured")
    counts = (killed, injured, row.get(poisson.relevant_accidents(category)))
    return Counts(*(None if count is None else int(count) for count in counts))


class _Edge(NamedTuple):
    """One indicator is put in whole numbers, of which a tenth of FWSI makes `tenth`."""

    step1_tenths: int  # so many keep the latest observation within the limit
    earlier: Sequence[int] = ()  # the other years' observations; none where the MWA is unknown
    tenth: int = 0
    tolerated: int = 0

    @classmethod
    def of(
        cls, figures: StateFigures, indicator: Indicator, window: range, limit: Fraction | None
    ) -> "_Edge | None":
        if limit is None:
            return None
        if not (traffic := base(figures[window[-1]], indicator)):
            return cls(0)
        tenths = floor(limit * traffic / _TENTH)
        rates = [observe(figures.get(year, {}), year, indicator).value for year in window[:-1]]
        if len(known := [rate for rate in rates if rate is not None]) < len(rates):
            return cls(tenths)
        *earlier, tenth, tolerated = whole_numbers(*known, _TENTH / traffic, TOLERANCE * limit)
        return cls(tenths, earlier, tenth, tolerated)

    def passes_step_2(self, least: int, most: int) -> bool:
        """The bounds show that all these tenths do. For a single one they are exact."""
        lows, highs = ([*self.earlier, tenths * self.tenth] for tenths in (least, most))
        return within_throughout(lows, highs, self.tolerated) is Outcome.PASSED


def _passing_tenths(edges: Sequence[_Edge]) -> int:
    """It goes up in strides, which grow while they are shown to pass and else are halved."""
    passing, stride = max(edge.step1_tenths for edge in edges), 1
    while stride:
        if any(e.earlier and e.passes_step_2(passing + 1, passing + stride) for e in edges):
            passing, stride = passing + stride, stride * 2
        else:
            stride //= 2
    return passing
