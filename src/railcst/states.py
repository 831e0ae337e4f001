"""The states: their codes, their names, their languages and their place in the method."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

from babel import Locale
from babel.core import get_global

from railcst.errors import InputError, Place, nearest
from railcst.method.scope import Membership
from railcst.resources import DATA

UNION = "EU"

_ISO_CODES = {"EL": "GR", "UK": "GB"}
_EU_CODES = {iso: code for code, iso in _ISO_CODES.items()}
_FORMER_CODES = ("DDR", "FXX")  # of parts of today's states
_NAME_LANGUAGES = ("en", "de", "it", "hu", "nl")
_OTHER_NAMES = {
    "CZ": (
        "Czech Republic",
        "Tschechische Republik",
        "Repubblica ceca",
        "Cseh Köztársaság",
        "Česká republika",
        "République tchèque",
    ),
    "SK": ("Slovak Republic", "Slowakische Republik", "Slovenská republika"),
    "EL": ("Ελλάς", "Elláda", "Hellas"),
    "LU": ("Lëtzebuerg",),
    "NO": ("Noreg",),
    "NL": ("The Netherlands",),
    "UK": ("Great Britain", "Großbritannien"),
    "AT": ("Oesterreich",),
    "DK": ("Daenemark",),
    "RO": ("Rumaenien",),
    "BA": ("Bosnia and Herzegovina",),
    "MK": ("Former Yugoslav Republic of Macedonia, the",),
    "TR": ("Turkey",),
    "CHUNNEL": ("CHUNNEL", "Channel Tunnel"),
    UNION: ("Total", "Gesamt", "Totale", "Összesen", "Totaal"),
}
_AGGREGATE = re.compile(
    r"(eu|ea|eea|efta)(\d.*)?"
    r"|(europeanunion|euroarea|europeanfreetrade|europaischeunion|unioneuropeenne).*"
)


@dataclass(frozen=True)
class State:
    languages: Sequence[str] = ()
    every_language: bool = False
    member: bool = True
    railway: bool = True
    first_year: int = 0
    last_year: int = 9999


@cache
def known_states() -> dict[str, State]:
    table = tomllib.loads((DATA / "states.toml").read_text(encoding="utf-8"))
    return {code: State(**facts) for code, facts in table.items()}


def membership(year: int) -> Membership:
    states = {code: state for code, state in known_states().items() if state.railway}
    departed = {code for code, state in states.items() if year > state.last_year}
    return Membership(
        members=frozenset({code for code, state in states.items() if state.member} - departed),
        associated=frozenset(code for code, state in states.items() if not state.member),
        acceding=frozenset(code for code, state in states.items() if year < state.first_year),
        departed=frozenset(departed),
    )


def state_name(code: str, locale: Locale | str = "en") -> str:
    return str(Locale.parse(locale).territories.get(_ISO_CODES.get(code, code), code))


@lru_cache(maxsize=4096)
def recognise_state(text: str) -> str | None:
    """The code of any country or aggregate, given by code or by name.

    Names take time to load, so each kind is looked up only where the one before has failed.
    """
    code = text.strip().upper()
    code = _EU_CODES.get(code, code)
    if code in known_states() or code == UNION:
        return code
    # Eurostat adds remarks in brackets: "Germany (until 1990 former territory of the FRG)".
    name = re.sub(r"\(.*", "", text[:200])
    if not (key := _spelling(name)):
        return None
    if _AGGREGATE.fullmatch(key):
        return UNION
    if found := _names().get(key) or _of_three_letters(name.strip()):
        return found
    if "/" in name:  # "Éire/Ireland"
        first, *others = map(recognise_state, name.split("/"))
        return first if set(others) == {first} else None
    could_be_name = key.isalpha() and 3 < len(key) < 30 and ":" not in name
    return _names_in_own_languages().get(key) if could_be_name else None


def unknown_state(text: str) -> str:
    names = {_spelling(state_name(code)): code for code in known_states()}
    close = nearest(_spelling(text), names, cutoff=0.6)
    example = f"{names[close]} or {state_name(names[close])}" if close else "SE or Sweden"
    return f"{text!r} is not a state. Write a code or a name, such as {example}."


def require_state(text: str, place: str) -> str:
    code = recognise_state(text)
    if code is None:
        raise InputError.of(f"{unknown_state(text)}", at=Place(within=place))
    return code


def _spelling(text: str) -> str:
    """A name without its case, accents, spaces and punctuation."""
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if c.isalnum())


@cache
def _names() -> dict[str, str]:
    names = {}
    for language in _NAME_LANGUAGES:
        for iso, name in Locale(language).territories.items():
            if iso.isalpha():
                names[iso.lower()] = names[_spelling(name)] = _EU_CODES.get(iso, iso)
    names |= {code.lower(): code for code in _ISO_CODES}
    for code, spellings in _OTHER_NAMES.items():
        names |= dict.fromkeys(map(_spelling, spellings), code)
    return names


def _of_three_letters(code: str) -> str | None:
    """ISO 3166-1 alpha-3. Many are also words, so only those of our states may be in lower case."""
    if len(code) != 3 or not code.isalpha() or code.upper() in _FORMER_CODES:
        return None
    iso, *successors = get_global("territory_aliases").get(code.upper(), [""])
    found: str = _EU_CODES.get(iso, iso)
    return (
        found if found and not successors and (code.isupper() or found in known_states()) else None
    )


@cache
def _names_in_own_languages() -> dict[str, str]:
    """The states that the method can concern, in every language of any of them."""
    languages = {language for state in known_states().values() for language in state.languages}
    return {
        _spelling(state_name(code, language)): code
        for language in sorted(languages)
        for code in known_states()
    }


def named(states: Iterable[str]) -> str:
    return ", ".join(f"{state_name(state)} ({state})" for state in states)
