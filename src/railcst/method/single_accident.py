"""Point 3.2.3: the single accident that step 2 may leave out."""

from collections.abc import Container, Iterable, Sequence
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


@dataclass(frozen=True)
class SingleAccident:
    """The worst accident of the recent years, beside the worst of the NRV's years."""

    recent_years: tuple[int, ...]
    recent: WorstAccident | None
    earlier: WorstAccident | None

    @property
    def details_lacking(self) -> bool:
        """Reading: without accidents listed for both periods, nothing can be excluded yet."""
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
    return SingleAccident(
        recent_years,
        recent=_worst(accidents, category, recent_years),
        earlier=_worst(accidents, category, nrv_years),
    )


def _worst(
    accidents: Iterable[Accident], category: Category, years: Container[int]
) -> WorstAccident | None:
    """Reading: the worst by the category's own FWSI, and the later one on a tie."""
    candidates = [
        WorstAccident(a.year, a.name, fwsi(*(a.count(category, harm) for harm in HARMS)))
        for a in accidents
        if a.year in years
    ]
    return max(candidates, key=lambda a: (a.fwsi, a.year, a.name), default=None)


def without(accident: WorstAccident, series: Series) -> Series:
    return Series.of(
        [
            replace(obs, fwsi=max(obs.fwsi - accident.fwsi, Fraction(0)))
            if obs.year == accident.year and obs.fwsi is not None
            else obs
            for obs in series.observations
        ]
    )
