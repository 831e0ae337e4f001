"""A correction says why it is issued, and each state reads only what concerns it."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from railcst.documents.content.plan import Document
from railcst.errors import Fault, InputError, Place, warning
from railcst.results.changes import Correction
from railcst.settings import PerLanguage, language_code
from railcst.states import known_states, named, require_state, state_name


@dataclass(frozen=True)
class Reason(PerLanguage[str]):
    """It is empty if the run is no correction."""

    for_states: tuple[tuple[str, str], ...] = ()  # each prevails in that state's letters


def reason_given(
    reason: str | None, in_languages: Sequence[str] = (), for_states: Sequence[str] = ()
) -> Reason:
    """It reads --reason TEXT, and any --reason-in CODE=TEXT and --reason-for STATE=TEXT."""
    default = " ".join((reason or "").split())
    translated = _keyed(in_languages, language_code, "--reason-in", 'de="Der Grund"')
    own = _keyed(
        for_states, lambda key: require_state(key, "--reason-for"), "--reason-for", 'SE="Skälet"'
    )
    if translated and not default:
        raise InputError.of('--reason-in needs --reason "…" too, for all other languages.')
    if own and not default:
        raise InputError.of('--reason-for needs --reason "…" too, for the report.')
    return Reason(default, translated, own)


def _keyed(
    options: Iterable[str], read_key: Callable[[str], str], name: str, example: str
) -> tuple[tuple[str, str], ...]:
    texts: dict[str, str] = {}
    for option in options:
        key, _, text = " ".join(option.split()).partition("=")
        try:
            code = read_key(key) if text.strip() else None
        except InputError:
            raise
        except ValueError:
            code = None
        if code is None:
            raise InputError.of(
                f"{option!r} is not like {example}.", "Write it so.", Place(within=name)
            )
        if texts.setdefault(code, text.strip()) != text.strip():
            raise InputError.of(f"{code} has two reasons.", "Give one.", Place(within=name))
    return tuple(texts.items())


def reason_warnings(correction: Correction, documents: Iterable[Document]) -> Iterator[Fault]:
    concerned = correction.changes.states
    readers: dict[tuple[str, ...], set[str]] = {}
    for document in documents:
        if (state := document.state) and state in concerned:
            text = correction.reason_in(document.language, state)
            if others := states_named(text, concerned) - {state}:
                readers.setdefault(tuple(sorted(others)), set()).add(state)
    for names, states in readers.items():
        yield warning(
            f"{named(sorted(states))} would read a reason that names {named(names)}.",
            f'Give each a reason of its own, as in --reason-for {min(states)}="…".',
        )
    if unread := sorted(dict(correction.state_reasons).keys() - concerned):
        yield warning(
            f"nothing changes for {named(unread)}, so no letter gives this reason.",
            at=Place(within="--reason-for"),
        )


def states_named(text: str, also_by_code: Collection[str] = ()) -> set[str]:
    """Codes such as IT and NO are also words, so they count only for the states given."""
    text = unicodedata.normalize("NFC", text)
    words = re.findall(r"\w+", text)
    folded = " " + " ".join(words).casefold()
    capitals = tuple(word.casefold() for word in words if not word.islower())
    return {word for word in words if word in also_by_code} | {
        code
        for code, stem in _stems()
        if f" {stem}" in folded and any(word.startswith(stem.split()[0]) for word in capitals)
    }


@cache
def _stems() -> set[tuple[str, str]]:
    """A name loses its article and its last vowel, so that inflected forms are found too."""
    languages = {"en"}.union(*(state.languages for state in known_states().values()))
    stems = set()
    for code in known_states():
        for language in languages:
            name = re.sub(r"^\w{1,3}-|^(an|na) ", "", state_name(code, language))
            name = " ".join(re.findall(r"\w+", name)).casefold()
            stems.add((code, re.sub(r"(?<=\w{5})[aeoyяα]$", "", name)))
    return stems
