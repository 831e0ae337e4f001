"""Point 3.1.5 and Appendix 2: from the outcomes of the four steps to the result."""

from collections.abc import Iterable, Sequence
from enum import StrEnum
from itertools import product


class Outcome(StrEnum):
    PASSED = "passed"
    FAILED = "failed"
    UNKNOWN = "unknown"
    NOT_REACHED = "not_reached"


class Result(StrEnum):
    ACCEPTABLE = "acceptable"
    POSSIBLE_DETERIORATION = "possible_deterioration"  # Article 5(a)
    PROBABLE_DETERIORATION = "probable_deterioration"  # Article 5(b)
    NOT_ASSESSED = "not_assessed"

    @property
    def adverse(self) -> bool:
        return self in (Result.POSSIBLE_DETERIORATION, Result.PROBABLE_DETERIORATION)


def passed_if_any(outcomes: Iterable[Outcome]) -> Outcome:
    """One pass is enough. A failure needs every alternative to be known to fail."""
    found = set(outcomes)
    if Outcome.PASSED in found:
        return Outcome.PASSED
    return Outcome.FAILED if found == {Outcome.FAILED} else Outcome.UNKNOWN


def flowchart(step1: bool, step2: bool, step3: bool, step4: bool) -> Result:
    """Appendix 2, where True is a passed step."""
    if step1 or step2 or (step3 and step4):
        return Result.ACCEPTABLE
    if step3 or step4:
        return Result.POSSIBLE_DETERIORATION
    return Result.PROBABLE_DETERIORATION


def decide(steps: Sequence[Outcome]) -> Result:
    """The result, if every way of filling in the unknown steps gives the same one."""
    ways = {Outcome.PASSED: (True,), Outcome.FAILED: (False,)}
    fillings = product(*(ways.get(step, (True, False)) for step in steps))
    results = {flowchart(*filling) for filling in fillings}
    return results.pop() if len(results) == 1 else Result.NOT_ASSESSED
