"""Points 2.1 and 2.2: national reference values and common safety targets from figures."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

from railcst.method.averages import Series, nrv_years, series
from railcst.method.figures import Figures
from railcst.method.indicators import INDICATORS, Indicator, Observation
from railcst.method.scope import Membership

MOST_ZERO_YEARS = 2  # point 2.1.1(c)
AVERAGE_MULTIPLE = 10  # point 2.2.1(b)


class Basis(StrEnum):
    WEIGHTED = "weighted"
    DISCRETIONARY = "discretionary"
    MISSING_DATA = "missing_data"


class Discretion(NamedTuple):
    """Point 2.1.1(d): a value set after consulting the state. The program never invents one."""

    value: Fraction
    reason: str


@dataclass(frozen=True)
class Nrv:
    state: str
    indicator: str
    value: Fraction | None  # None while it is open
    basis: Basis
    series: Series
    zero_years: int
    reason: str = ""

    @property
    def calculable(self) -> bool:
        """False where the figures lack the indicator's base altogether, as is usual for 3.2."""
        return self.value is not None or any(obs.base for obs in self.series.observations)


@dataclass(frozen=True)
class Cst:
    indicator: str
    highest: Nrv | None
    european_average: Fraction | None
    left_out: tuple[str, ...]  # Member States that could not be pooled
    open_states: tuple[str, ...]  # Member States whose NRV has no value

    @property
    def bounds(self) -> dict[str, Fraction]:
        """Points 2.2.1(a) and (b), if both are known."""
        if self.highest is None or self.highest.value is None or self.european_average is None:
            return {}
        return {
            "highest_nrv": self.highest.value,
            "european_average": AVERAGE_MULTIPLE * self.european_average,
        }

    @property
    def value(self) -> Fraction | None:
        return min(self.bounds.values(), default=None)

    @property
    def set_by(self) -> str | None:
        return next((name for name, bound in self.bounds.items() if bound == self.value), None)

    @property
    def provisional(self) -> bool:
        """Reading: an NRV that is still open could turn out to be the highest."""
        return bool(self.open_states)


@dataclass(frozen=True)
class Derivation:
    year: int
    years: range
    nrvs: tuple[Nrv, ...]
    csts: tuple[Cst, ...]
    passed_over: tuple[str, ...]


def derive(
    figures: Figures,
    year: int,
    membership: Membership,
    discretions: Mapping[tuple[str, str], Discretion],
) -> Derivation:
    years = nrv_years(year)
    states = sorted(figures.keys() & (membership.members | membership.associated))
    nrvs = tuple(
        national_reference_value(figures, state, indicator, years, discretions.get((state, code)))
        for state in states
        for code, indicator in INDICATORS.items()
    )
    members = sorted(membership.members - membership.acceding)
    csts = tuple(common_safety_target(code, nrvs, members) for code in INDICATORS)
    return Derivation(year, years, nrvs, csts, tuple(sorted(figures.keys() - states)))


def national_reference_value(
    figures: Figures, state: str, indicator: Indicator, years: range, discretion: Discretion | None
) -> Nrv:
    """Point 2.1.1."""
    values = series(figures[state], indicator, years)
    zero_years = sum(obs.fwsi == 0 for obs in values.observations)
    if zero_years > MOST_ZERO_YEARS:
        value, reason = discretion or (None, "")
        return Nrv(state, indicator.code, value, Basis.DISCRETIONARY, values, zero_years, reason)
    basis = Basis.WEIGHTED if values.average else Basis.MISSING_DATA
    return Nrv(state, indicator.code, values.weighted, basis, values, zero_years)


def common_safety_target(indicator: str, nrvs: Sequence[Nrv], members: Sequence[str]) -> Cst:
    """Point 2.2.1. Reading: only Member States count, and only complete series are pooled."""
    own = [nrv for nrv in nrvs if nrv.indicator == indicator and nrv.state in members]
    settled = {nrv.state: nrv for nrv in own if nrv.value is not None}
    pooled = {
        nrv.state: nrv.series
        for nrv in own
        if all(obs.fwsi is not None and obs.base for obs in nrv.series.observations)
    }
    return Cst(
        indicator,
        highest=max(settled.values(), key=lambda nrv: nrv.value or 0, default=None),
        european_average=european_average(list(pooled.values())),
        left_out=tuple(state for state in members if state not in pooled),
        open_states=tuple(state for state in members if state not in settled),
    )


def european_average(pooled: Sequence[Series]) -> Fraction | None:
    """Point 2.2.2: FWSI and base added up year by year, then the weighted average."""
    if not pooled:
        return None
    cumulated = [
        Observation(
            same_year[0].year,
            fwsi=sum((obs.fwsi for obs in same_year if obs.fwsi), Fraction(0)),
            base=sum((obs.base for obs in same_year if obs.base), Fraction(0)),
        )
        for same_year in zip(*(values.observations for values in pooled), strict=True)
    ]
    return Series(tuple(cumulated)).weighted
