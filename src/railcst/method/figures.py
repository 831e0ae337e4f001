"""The figures that the method works on. A figure that is absent is unknown, never zero."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple


class Category(StrEnum):
    """The risk categories, in the order of Appendix 1."""

    PASSENGERS = "passengers"
    EMPLOYEES = "employees"
    LEVEL_CROSSING_USERS = "level_crossing_users"
    OTHERS = "others"
    UNAUTHORISED = "unauthorised"
    SOCIETY = "society"


PERSON_CATEGORIES = tuple(category for category in Category if category is not Category.SOCIETY)
HARMS = ("killed", "injured")


def victim_column(category: Category, harm: str) -> str:
    return f"total_{harm}" if category is Category.SOCIETY else f"{category}_{harm}"


VICTIM_COLUMNS = tuple(victim_column(category, harm) for category in Category for harm in HARMS)
ACCIDENT_COLUMNS = ("accidents", "level_crossing_accidents", "accidents_to_persons")
DISTANCE_COLUMNS = ("train_km", "passenger_train_km", "passenger_km", "track_km")
COLUMNS = (*VICTIM_COLUMNS, *ACCIDENT_COLUMNS, *DISTANCE_COLUMNS, "level_crossings")

YearFigures = Mapping[str, Fraction]  # by column
StateFigures = Mapping[int, YearFigures]  # by year
Figures = Mapping[str, StateFigures]  # by state


class Cell(NamedTuple):
    """The place of one figure."""

    state: str
    year: int
    column: str


@dataclass(frozen=True)
class Accident:
    """A row of the accidents table, for point 3.2.3. Here an absent victim column means none."""

    state: str
    year: int
    name: str
    victims: YearFigures
    category: Category | None = None  # the only one for which it counts
    last_year: int | None = None  # where it is dated by the NRV's whole period
    speaks_for: frozenset[Category] = frozenset()  # those for which it counts even with no victims

    @property
    def years(self) -> range:
        return range(self.year, (self.last_year or self.year) + 1)

    def count(self, category: Category, harm: str) -> Fraction:
        own = self.victims.get(victim_column(category, harm), Fraction(0))
        if category is not Category.SOCIETY:
            return own
        return max(own, sum((self.count(part, harm) for part in PERSON_CATEGORIES), Fraction(0)))

    def counts_for(self, category: Category) -> bool:
        """Reading: an accident of one category says nothing about the worst of another."""
        if self.category:
            return category is self.category
        return category in self.speaks_for or any(self.count(category, harm) for harm in HARMS)
