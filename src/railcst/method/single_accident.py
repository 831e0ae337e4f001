"""Point 3.2.3: the single accident that step 2 may leave out."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from railcst.method.averages import Series
from railcst.method.figures import HARMS, Accident, Category
from railcst.method.indicators import fwsi


@dataclass(frozen=True)
class WorstAccident:
    year: int
    name: str
    fwsi: Fraction
    last_year: int | None = None  # where it is dated by the NRV's whole period
    of_whole_window: bool = False  # its row names no category

    @property
    def rank(self) -> tuple[Fraction, int]:
        """Reading: the worst by the category's own FWSI, and the later one on a tie."""
        return self.fwsi, self.year


@dataclass(frozen=True)
class SingleAccident:
    """The worst accident of the recent years, beside the worst of the NRV's years."""

    recent_years: tuple[int, ...]
    nrv_years: range
    recent: WorstAccident | None
    earlier: WorstAccident | None
    answered: frozenset[int]  # the recent years in which a row counts

    @property
    def details_lacking(self) -> bool:
        """Reading: without a row that counts in both periods, nothing can be excluded yet."""
        return bool(self.recent_years) and (self.recent is None or self.earlier is None)

    @property
    def excludable(self) -> WorstAccident | None:
        if self.recent and self.earlier and self.recent.fwsi > self.earlier.fwsi:
            return self.recent
        return None


def single_accident(
    accidents: Sequence[Accident], category: Category, window: range, nrv_years: range
) -> SingleAccident:
    recent_years = tuple(year for year in window if year not in nrv_years)
    counting = [accident for accident in accidents if accident.counts_for(category)]
    recent = [a for a in counting if a.year in recent_years and not a.last_year]
    earlier = [
        a for a in counting if (a.years == nrv_years if a.last_year else a.year in nrv_years)
    ]
    return SingleAccident(
        recent_years,
        nrv_years,
        _worst(recent, category),
        _worst(earlier, category),
        answered=frozenset(accident.year for accident in recent),
    )


def _worst(accidents: Iterable[Accident], category: Category) -> WorstAccident | None:
    candidates = [
        WorstAccident(
            a.year,
            a.name,
            fwsi(*(a.count(category, harm) for harm in HARMS)),
            a.last_year,
            of_whole_window=a.category is None,
        )
        for a in accidents
    ]
    return max(candidates, key=lambda a: (a.rank, a.of_whole_window, a.name), default=None)


def without(year: int, consequences: Fraction, series: Series) -> Series:
    return Series(
        tuple(
            replace(obs, fwsi=max(obs.fwsi - consequences, Fraction(0)))
            if obs.year == year and obs.fwsi is not None
            else obs
            for obs in series.observations
        )
    )
