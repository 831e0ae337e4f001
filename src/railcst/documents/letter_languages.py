"""The languages in which a state gets its letters."""

from collections.abc import Collection
from dataclasses import dataclass

from railcst.states import State, known_states

STAND_IN_LANGUAGE = "en"


@dataclass(frozen=True)
class LetterLanguages:
    """The languages of a state's letters, and those that it is owed but cannot get."""

    written: tuple[str, ...]
    owed: tuple[str, ...]
    stands_in: bool


def letter_languages(code: str, available: Collection[str]) -> LetterLanguages:
    state = known_states().get(code, State())
    written = tuple(language for language in state.languages if language in available)
    missing = tuple(language for language in state.languages if language not in available)
    if not written:
        return LetterLanguages((STAND_IN_LANGUAGE,), missing, stands_in=True)
    return LetterLanguages(written, missing if state.every_language else (), stands_in=False)
