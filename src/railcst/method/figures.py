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
    """A single accident, for point 3.2.3. Here an absent victim column means none."""

    state: str
    year: int
    name: str
    victims: YearFigures

    def count(self, category: Category, harm: str) -> Fraction:
        own = self.victims.get(victim_column(category, harm), Fraction(0))
        if category is not Category.SOCIETY:
            return own
        return max(own, sum((self.count(part, harm) for part in PERSON_CATEGORIES), Fraction(0)))
