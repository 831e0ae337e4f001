"""The Member States' figures added up. No part of the law: it informs, and decides nothing."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from railcst.method.assessment import Assessment
from railcst.method.figures import HARMS, Category, YearFigures
from railcst.method.indicators import fwsi, victims
from railcst.states import membership


class PooledYear(NamedTuple):
    year: int
    killed: Fraction
    injured: Fraction
    train_km: Fraction

    @property
    def fwsi(self) -> Fraction:
        return fwsi(self.killed, self.injured)

    @property
    def rate(self) -> Fraction:
        return self.fwsi / self.train_km


@dataclass(frozen=True)
class Pool:
    """One category, over the same states in every year, so that the years can be compared."""

    states: tuple[str, ...]
    left_out: tuple[str, ...]  # every other Member State that has reference values
    years: tuple[PooledYear, ...]  # none if no state could be pooled

    @property
    def change_of_rate(self) -> Fraction | None:
        """From the first year to the last, as a share of the first."""
        first, last = self.years[0].rate, self.years[-1].rate
        return last / first - 1 if first else None

    @property
    def peak(self) -> PooledYear | None:
        """The year with the highest rate, if that is above both the first and the last."""
        highest = max(self.years, key=lambda year: year.rate)
        return highest if highest.rate > max(self.years[0].rate, self.years[-1].rate) else None


def union_figures(assessment: Assessment) -> Mapping[Category, Pool] | None:
    """None for a single state, which is no union. So a state's own results hold no others."""
    if len(assessment.scope.members) < 2:
        return None
    return {category: pool_of(assessment, category) for category in Category}


def pool_of(assessment: Assessment, category: Category, without: Container[str] = ()) -> Pool:
    figures, window = assessment.evidence.figures, assessment.window
    states = tuple(
        state
        for state in assessment.scope.members
        if state not in without
        and all(_known(figures[state].get(year, {}), category) for year in window)
    )
    members = membership(assessment.year).members & assessment.reference.states
    years = (_sum(year, [figures[s][year] for s in states], category) for year in window)
    return Pool(states, tuple(sorted(members - set(states))), tuple(years) if states else ())


def _known(row: YearFigures, category: Category) -> bool:
    counted = all(victims(row, category, harm) is not None for harm in HARMS)
    return counted and bool(row.get("train_km"))


def _sum(year: int, rows: Sequence[YearFigures], category: Category) -> PooledYear:
    killed, injured = (
        Fraction(sum(victims(row, category, harm) or 0 for row in rows)) for harm in HARMS
    )
    return PooledYear(year, killed, injured, Fraction(sum(row["train_km"] for row in rows)))
