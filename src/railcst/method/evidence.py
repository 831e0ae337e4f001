"""All that an assessment rests on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from railcst.method import poisson
from railcst.method.averages import FIRST_ASSESSMENT, mwa_years
from railcst.method.decision import Outcome, Result
from railcst.method.figures import Accident, Category, Figures
from railcst.method.levels import Levels, steps_1_and_2
from railcst.method.limits import ReferenceSets, ReferenceValues, set_in_force
from railcst.method.plausibility import Doubt
from railcst.method.poisson import Reading
from railcst.method.provenance import Provenance


class Recorded(NamedTuple):
    """What an earlier assessment found."""

    step2: Outcome
    result: Result


@dataclass(frozen=True)
class Evidence:
    figures: Figures
    references: ReferenceSets
    accidents: Sequence[Accident] = ()
    recorded: Mapping[tuple[int, str, Category], Recorded] = field(default_factory=dict)
    reading: Reading = Reading.PREDICTION
    confidence: float = poisson.DEFAULT_CONFIDENCE
    provenance: Provenance = field(default_factory=Provenance)
    # The requests of the assessed year that went unanswered, with the date that each one set.
    unanswered: Mapping[tuple[str, Category], date] = field(default_factory=dict)
    compared: Sequence[Doubt] = ()  # as found beside states that are not in these figures
    _levels: dict[tuple[str, Category, int], Levels] = field(
        default_factory=dict, init=False, repr=False, compare=False
    )

    def levels(self, state: str, category: Category, year: int) -> Levels:
        """Steps 1 and 2, worked out once: step 3 of each later year asks for them again."""
        key = (state, category, year)
        if key not in self._levels:
            self._levels[key] = steps_1_and_2(
                state,
                self.figures[state],
                [accident for accident in self.accidents if accident.state == state],
                category,
                mwa_years(year),
                self.reference(year),
            )
        return self._levels[key]

    def reference(self, year: int) -> ReferenceValues:
        return self.references[set_in_force(year)]

    def was_assessed(self, state: str, year: int) -> bool:
        return year >= FIRST_ASSESSMENT and state in self.reference(year).states
