"""Eurostat's names for dimensions and their codes, old and current, and their labels.

A German or French label is here only if it was seen in a file of Eurostat's.
"""

import re
from functools import lru_cache

from railcst.inputs.records.numbers import is_unknown
from railcst.inputs.sheets import Value, as_text
from railcst.inputs.spelling import NOTE_HEADERS, header_key

DIMENSIONS = {
    "geo": ("geopolitical entity", "country", "Geopolitische Meldeeinheit", "Entité géopolitique"),
    "time": ("time_period", "year", "period", "Temps", "variable"),  # the last from pandas.melt
    "freq": ("time frequency", "Zeitliche Frequenz", "Fréquence"),
    "unit": ("unit of measure", "Maßeinheit", "Unité de mesure"),
    "accident": ("type of accident",),
    "victim": ("type of victim",),
    "pers_cat": ("pers_inv", "category of persons", "category of persons involved"),
    "vehicle": ("vehicles",),
    "train": ("type of train",),
    "mot_nrg": ("motor energy",),
    "tra_infr": ("transport infrastructure",),
    "value": ("obs_value", "values", "observation value", "Valeur observée"),
    "flag": ("obs_flag", "flags", "obs_status", "flag and footnotes", "observation status"),
    "dataset": ("dataflow", "structure_id"),
    "title": ("structure_name",),
    "updated": ("last update",),
    # Columns that say nothing about the figure.
    "": ("structure", "action", "conf_status", *NOTE_HEADERS),
}
# What pandas and R call a column of row numbers when they read a table again.
_ROW_NUMBERS = re.compile(r"index|unnamed\d*|level0|x\d?|v1|\d")
_DIMENSION_BY_KEY = {
    header_key(spelling): name
    for name, others in DIMENSIONS.items()
    for spelling in (name, *others)
}

_LABELS = {
    "A": ("Annual", "Jährlich", "Annuel"),
    "Q": ("Quarterly", "Vierteljährlich"),
    "M": ("Monthly", "Monatlich"),
    "NR": ("Number",),
    "KM": ("Kilometre", "Kilometres"),
    "MIO_PKM": ("Millions of passenger-kilometres", "Million passenger-kilometres"),
    "THS_PAS": ("Thousand passengers",),
    "THS_TRKM": ("Thousand train-kilometres", "Thousands of train-kilometres"),
    "MIO_TRKM": ("Million train-kilometres",),
    "KIL": ("Killed",),
    "INJ_SRL": ("Seriously injured", "INJ", "Injured"),
    "PAS": ("Passengers",),
    "EMP": ("Employed persons", "Employees"),
    "LV_USR": ("Level crossing users",),
    "UA_PER": ("Unauthorised persons",),
    "OTH": ("Others", "Other"),
    "UNK": ("Unknown",),
    "COLLIS": (
        "Collisions of trains, including collisions with obstacles within the clearance gauge",
        "Collisions",
    ),
    "DERAIL": ("Derailments of trains",),
    "RSTK_FIRE": ("Fires in rolling stock",),
    "RT_ELC": ("Electrified railway tracks",),
    "LVLCROS": ("Level crossing accidents",),
    "RSTK_MOT": (
        "Accidents to persons caused by rolling stock in motion",
        "Accidents to persons by rolling stock in motion",
    ),
    "TOTAL": (),
}
_CODE_BY_KEY = {
    header_key(spelling): code for code, labels in _LABELS.items() for spelling in (code, *labels)
}
_ALTERATION = re.compile(
    r"%|/|000|\b(?:per|percent\w*|rate|index|share|thousands?|[mb]illions?|mio|bn|suicides?)\b",
    re.IGNORECASE,
)
_EXCLUSION = re.compile(
    r"\b(?:excl\w*\.?|except|without|not includ\w+|ohne|hors|sauf)[^.;)]*"
    r"|(?<![^.;(])[^.;(]*\b(?:excluded|not included)",
    re.IGNORECASE,
)
_FLAG_WORDS = {
    "break": "b",
    "definition": "d",
    "estimated": "e",
    "forecast": "f",
    "imputed": "i",
    "provisional": "p",
    "provisoire": "p",
    "revised": "r",
    "reliability": "u",
}


@lru_cache(maxsize=1024)
def dimension_of(header: Value) -> str:
    """From "geo", "geo: Geopolitical entity", "GEO (Labels)" or "Maßeinheit [UNIT]"."""
    key = header_key(re.split(r"[:(\[\\]", bare(as_text(header)))[0])
    if _ROW_NUMBERS.fullmatch(key):
        return ""
    plain = _DIMENSION_BY_KEY.get(re.sub("(label|name|code)$", "", key), key)
    return _DIMENSION_BY_KEY.get(key, plain)


def bare(text: str) -> str:
    """The code of "AT: Austria" or of "Number [NR]". Anything else stays as it is."""
    match = re.fullmatch(r"(\w+):.*|.*\[(\w+)\]", text.strip())
    return match[1] or match[2] if match else text.strip()


@lru_cache(maxsize=1024)
def code_of(text: str) -> str:
    name = re.sub(r"\(.*", "", bare(text))
    return _CODE_BY_KEY.get(header_key(name), name.strip())


def qualifier(text: str) -> str:
    """What a label or header adds in brackets, unless that is a code."""
    added = bare(text).partition("(")[2].rstrip(")")
    return "" if re.fullmatch("[A-Z][A-Z0-9_]*", added) else added


def alters_the_figure(text: str) -> bool:
    """As "Number (per million train-km)", "Total (suicides)" and "value (thousands)" do."""
    return bool(_ALTERATION.search(without_exclusions(qualifier(text))))


def without_exclusions(text: str) -> str:
    """What "excluding trams" names is no part of the subject."""
    return _EXCLUSION.sub("", text[:500])


def flag_letters(flag: str) -> str | None:
    """Also where an export spells them out. None for words that are not understood."""
    if is_unknown(flag) or flag == "None":
        return ""
    flag = re.sub(r"\(.*?\)", "", bare(flag).lower()).partition("|")[0].partition("@")[0].strip()
    if re.fullmatch("[a-z]{0,4}", flag):
        return flag
    return "".join(letter for word, letter in _FLAG_WORDS.items() if word in flag) or None
