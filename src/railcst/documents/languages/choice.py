"""The languages in which a state gets its letters."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from railcst.errors import InputError, Place
from railcst.states import State, known_states

ENGLISH = "en"
# Those of the report, which whoever signs is taken to read.
WORKING_LANGUAGES = ("de", "en", "hu", "it", "nl")


@dataclass(frozen=True)
class LetterLanguages:
    """The languages of a state's letters, and those that it is owed but cannot get."""

    written: tuple[str, ...]
    owed: tuple[str, ...]
    stands_in: bool  # English, and none of its own


def letter_languages(
    code: str, available: Collection[str], chosen: Sequence[str] = ()
) -> LetterLanguages:
    """Its own languages come first. Nobody should sign what they cannot read, so English joins."""
    if unknown := [language for language in chosen if language not in available]:
        raise InputError.of(
            f"there is no catalogue for {', '.join(unknown)}.",
            f"Choose from {', '.join(available)}, or add a .po file to the folder in "
            "documents.locales.",
            at=Place(within=f"recipients.{code}.languages"),
        )
    state = known_states().get(code, State())
    written = list(dict.fromkeys(chosen)) or [own for own in state.languages if own in available]
    if not chosen and not set(written) & set(WORKING_LANGUAGES):
        written.append(ENGLISH)
    written.sort(key=lambda language: language not in state.languages)
    missing = tuple(language for language in state.languages if language not in written)
    has_its_own = len(missing) < len(state.languages)
    return LetterLanguages(
        tuple(written),
        missing if state.every_language or not has_its_own else (),
        stands_in=not has_its_own and ENGLISH in written,
    )
