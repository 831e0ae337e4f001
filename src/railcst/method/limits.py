"""Point 3.1.1: the reference values, and the limit that follows from them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from railcst.method.averages import FIRST_FIVE_YEAR_ASSESSMENT

TOLERANCE = Fraction(6, 5)  # point 3.2.3: the limit plus 20 %
NRV_YEARS_OF_SET = {"first": range(2004, 2008), "second": range(2004, 2010)}


def set_in_force(year: int) -> str:
    return "second" if year >= FIRST_FIVE_YEAR_ASSESSMENT else "first"


@dataclass(frozen=True)
class Limit:
    """The highest tolerable level of one indicator in one state."""

    nrv: Fraction | None  # None while the NRV is open
    cst: Fraction | None

    @property
    def set_by_cst(self) -> bool:
        """Point 3.1.1(b). Reading: the same four steps are then run against the CST."""
        return self.nrv is not None and self.cst is not None and self.nrv > self.cst

    @property
    def value(self) -> Fraction | None:
        return self.cst if self.set_by_cst else self.nrv

    @property
    def with_tolerance(self) -> Fraction | None:
        return None if self.value is None else TOLERANCE * self.value


@dataclass(frozen=True)
class ReferenceValues:
    """One set of NRVs and CSTs."""

    nrvs: Mapping[tuple[str, str], Fraction | None]  # by state and indicator
    csts: Mapping[str, Fraction]  # by indicator
    years: range  # the years from which the NRVs were calculated
    adopted: bool
    reasons: Mapping[tuple[str, str], str] = field(default_factory=dict)  # point 2.1.1(d)

    @cached_property
    def states(self) -> frozenset[str]:
        return frozenset(state for state, _ in self.nrvs)

    def limit(self, state: str, indicator: str) -> Limit | None:
        """None where the set has no NRV for the indicator, which then decides nothing."""
        if (state, indicator) not in self.nrvs:
            return None
        return Limit(self.nrvs[state, indicator], self.csts.get(indicator))


ReferenceSets = Mapping[str, ReferenceValues]  # by the name that `set_in_force` gives
