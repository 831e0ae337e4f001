"""What a finding depends on (recital 8). It is no part of the law, and changes no result."""

from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

from railcst.method.decision import Result
from railcst.method.poisson import Reading


class Ground(StrEnum):
    """Only the first holds up a finding. The others follow from choices of the office."""

    DOUBTFUL_FIGURE = "doubtful_figure"
    OTHER_SOURCE = "other_source"
    STEP4_READING = "step4_reading"
    STEP4_BASELINE = "step4_baseline"
    EXCLUDED_ACCIDENT = "excluded_accident"
    RECALCULATED_YEAR = "recalculated_year"


class DoubtfulFigure(NamedTuple):
    year: int
    value: Fraction
    tried: Fraction | None  # the median, or for a total the sum; None where none is plausible


@dataclass(frozen=True)
class Dependence:
    """An alternative that, tried by itself, gives another result."""

    kind: Ground
    result: Result | None  # None where a whole series seems to be in the wrong unit
    column: str | None = None  # of a doubtful figure, or of another source
    figures: tuple[DoubtfulFigure, ...] = ()
    source: str | None = None  # the file that lost
    reading: Reading | None = None
    years: tuple[int, ...] = ()  # of the figures, the baseline, the accident or the assessments
