"""Column headers, however they are capitalised, spaced or given a unit."""

import re
from functools import lru_cache
from unicodedata import normalize

from railcst.inputs.sheets import Value, as_text

NOTE_HEADERS = ("note", "notes", "comment", "comments", "remark", "remarks", "source")
ALIASES = {
    **dict.fromkeys(
        ("country", "memberstate", "geo", "staat", "land", "stato", "paese", "ország", "tagállam"),
        "state",
    ),
    **dict.fromkeys(("jahr", "anno", "év", "jaar"), "year"),
    **dict.fromkeys(NOTE_HEADERS, "note"),
}
_KEYS = {"state", "year", "indicator", "time", "timeperiod", "obsvalue"}
_UNIT = re.compile(r"(.+?)\s*[(\[](.*)[)\]]\s*", re.DOTALL)
_POWER = re.compile(r"[x×]? ?10\^?([36])(?: ?km)?")  # its last digit was raised
_MULTIPLES = {
    **dict.fromkeys(("", "km", "number", "count", "persons"), 1),
    **dict.fromkeys(("thousand", "thousands", "thousandkm", "1000", "1000km"), 10**3),
    **dict.fromkeys(("million", "millions", "millionkm", "mio", "miokm"), 10**6),
}


def header_key(header: Value) -> str:
    """ "Train km", "train-km" and "TRAIN_KM" are the same header."""
    return "".join(filter(str.isalnum, normalize("NFKC", as_text(header)).casefold()))


@lru_cache(maxsize=4096)
def split_unit(header: Value) -> tuple[str, int | None]:
    """The header's key and its multiple, as in "train_km (millions)". None for a strange unit."""
    with_unit = _UNIT.fullmatch(as_text(header)[:200])
    name, unit = with_unit.groups() if with_unit else (header, "")
    key = header_key(name)
    power = _POWER.fullmatch(normalize("NFKC", unit))
    return ALIASES.get(key, key), 10 ** int(power[1]) if power else _MULTIPLES.get(header_key(unit))


def is_key_header(header: Value) -> bool:
    return split_unit(header)[0] in _KEYS
