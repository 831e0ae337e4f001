"""The failures that a user can mend. Each message names the place and the cure."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input or usage. `problems` holds every fault that was found, one message each."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class CheckError(Exception):
    """A verification or a delivery failed."""


def nearest(word: str, known: Iterable[str], cutoff: float = 0.0) -> str | None:
    """The known word that a misspelt one most resembles."""
    matches = get_close_matches(word, list(known), n=1, cutoff=cutoff)
    return matches[0] if matches else None
