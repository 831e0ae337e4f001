"""The states: their codes, their names, their languages and their place in the method."""

import re
import tomllib
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from babel import Locale

from railcst.errors import InputError, nearest
from railcst.method.scope import Membership
from railcst.resources import DATA

UNION = "EU"

_ISO_CODES = {"EL": "GR", "UK": "GB"}
_EU_CODES = {iso: code for code, iso in _ISO_CODES.items()}
_NAME_LANGUAGES = ("en", "de", "it", "hu", "nl")
_OTHER_NAMES = {
    "CZ": ("Czech Republic", "Tschechische Republik", "Repubblica ceca", "Cseh Köztársaság"),
    "SK": ("Slovak Republic", "Slowakische Republik"),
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
_AGGREGATE = re.compile(r"(eu|ea|eea|efta)(\d.*)?|europeanunion.*|euroarea.*|europeanfreetrade.*")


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


def recognise_state(text: str) -> str | None:
    """The code of any country or aggregate, given by code or by name."""
    code = text.strip().upper()
    code = _EU_CODES.get(code, code)
    if code in known_states() or code == UNION:
        return code
    # Eurostat adds remarks in brackets: "Germany (until 1990 former territory of the FRG)".
    key = _spelling(re.sub(r"\(.*", "", text))
    return UNION if _AGGREGATE.fullmatch(key) else _names().get(key)


def unknown_state(text: str) -> str:
    names = {_spelling(state_name(code)): code for code in known_states()}
    close = nearest(_spelling(text), names, cutoff=0.6)
    example = f"{names[close]} or {state_name(names[close])}" if close else "SE or Sweden"
    return f"{text!r} is not a state. Write a code or a name, such as {example}."


def require_state(text: str, place: str) -> str:
    code = recognise_state(text)
    if code is None:
        raise InputError(f"{place}: {unknown_state(text)}")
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
