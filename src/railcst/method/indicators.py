"""Article 3(d) and Appendix 1: what is measured."""

from dataclasses import dataclass
from fractions import Fraction
from math import prod

from railcst.method.figures import HARMS, PERSON_CATEGORIES, Category, YearFigures, victim_column

SERIOUS_INJURY_WEIGHT = Fraction(1, 10)


@dataclass(frozen=True)
class Indicator:
    """A measurement unit of Appendix 1: a category's FWSI divided by a base."""

    code: str
    category: Category
    factors: tuple[str, ...]
    divisors: tuple[str, ...] = ()

    @property
    def base_columns(self) -> tuple[str, ...]:
        return self.factors + self.divisors


INDICATORS = {
    indicator.code: indicator
    for indicator in (
        Indicator("1.1", Category.PASSENGERS, ("passenger_train_km",)),
        Indicator("1.2", Category.PASSENGERS, ("passenger_km",)),
        Indicator("2", Category.EMPLOYEES, ("train_km",)),
        Indicator("3.1", Category.LEVEL_CROSSING_USERS, ("train_km",)),
        Indicator(
            "3.2", Category.LEVEL_CROSSING_USERS, ("train_km", "level_crossings"), ("track_km",)
        ),
        Indicator("4", Category.OTHERS, ("train_km",)),
        Indicator("5", Category.UNAUTHORISED, ("train_km",)),
        Indicator("6", Category.SOCIETY, ("train_km",)),
    )
}


def indicators_of(category: Category) -> tuple[Indicator, ...]:
    return tuple(indicator for indicator in INDICATORS.values() if indicator.category is category)


@dataclass(frozen=True)
class Observation:
    """One year of one indicator."""

    year: int
    fwsi: Fraction | None
    base: Fraction | None

    @property
    def value(self) -> Fraction | None:
        """OBS. No victims give a rate of zero whatever the base is."""
        if self.fwsi == 0:
            return Fraction(0)
        if self.fwsi is None or not self.base:
            return None
        return self.fwsi / self.base


def fwsi(killed: Fraction, seriously_injured: Fraction) -> Fraction:
    """Article 3(d): fatalities and weighted serious injuries."""
    return killed + SERIOUS_INJURY_WEIGHT * seriously_injured


def sum_of_categories(figures: YearFigures, harm: str) -> Fraction | None:
    columns = [victim_column(category, harm) for category in PERSON_CATEGORIES]
    if any(column not in figures for column in columns):
        return None
    return sum((figures[column] for column in columns), Fraction(0))


def victims(figures: YearFigures, category: Category, harm: str) -> Fraction | None:
    """Society has the reported total where there is one, else the sum of the five categories."""
    reported = figures.get(victim_column(category, harm))
    if reported is None and category is Category.SOCIETY:
        return sum_of_categories(figures, harm)
    return reported


def base(figures: YearFigures, indicator: Indicator) -> Fraction | None:
    first, *more = indicator.base_columns
    if not more:
        return figures.get(first)
    if any(column not in figures for column in indicator.base_columns):
        return None
    divisor = prod(figures[column] for column in indicator.divisors)
    if divisor == 0:
        return None
    return Fraction(prod(figures[column] for column in indicator.factors), divisor)


def observe(figures: YearFigures, year: int, indicator: Indicator) -> Observation:
    """Points 2.3.1(a) and 3.3.1(a)."""
    killed = victims(figures, indicator.category, "killed")
    injured = victims(figures, indicator.category, "injured")
    consequences = None if killed is None or injured is None else fwsi(killed, injured)
    return Observation(year, consequences, base(figures, indicator))


def lacking_columns(figures: YearFigures, indicator: Indicator) -> list[str]:
    """The columns whose absence leaves a year's observation unknown."""
    category = indicator.category
    lacking = [victim_column(category, h) for h in HARMS if victims(figures, category, h) is None]
    return lacking + [column for column in indicator.base_columns if not figures.get(column)]
