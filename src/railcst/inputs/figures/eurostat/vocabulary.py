"""Eurostat's names for dimensions and their codes, old and current, and the English labels."""

import re
from functools import lru_cache

from railcst.inputs.sheets import Value, as_text
from railcst.inputs.spelling import NOTE_HEADERS, header_key

DIMENSIONS = {
    "geo": ("geopolitical entity", "country"),
    "time": ("time_period", "year"),
    "freq": ("time frequency",),
    "unit": ("unit of measure",),
    "accident": ("type of accident",),
    "victim": ("type of victim",),
    "pers_cat": ("pers_inv", "category of persons", "category of persons involved"),
    "vehicle": ("vehicles",),
    "train": ("type of train",),
    "mot_nrg": ("motor energy",),
    "tra_infr": ("transport infrastructure",),
    "value": ("obs_value", "values", "observation value"),
    "flag": ("obs_flag", "flags", "obs_status", "flag and footnotes", "observation status"),
    "dataset": ("dataflow", "structure_id"),
    # Columns that say nothing about the figure.
    "": (
        "structure",
        "structure_name",
        "action",
        "last update",
        "conf_status",
        "index",
        *NOTE_HEADERS,
    ),
}
_DIMENSION_BY_KEY = {
    header_key(spelling): name
    for name, others in DIMENSIONS.items()
    for spelling in (name, *others)
}

_LABELS = {
    "A": ("Annual",),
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


def dimension_of(header: Value) -> str:
    """From "geo", "geo: Geopolitical entity", "GEO (Labels)" or "Maßeinheit [UNIT]"."""
    key = header_key(re.split(r"[:(\[]", bare(as_text(header)))[0])
    return _DIMENSION_BY_KEY.get(
        re.sub("(label|name|code)$", "", key), _DIMENSION_BY_KEY.get(key, key)
    )


def bare(text: str) -> str:
    """The code of "AT: Austria" or of "Number [NR]". Anything else stays as it is."""
    match = re.fullmatch(r"(\w+):.*|.*\[(\w+)\]", text.strip())
    return match[1] or match[2] if match else text.strip()


@lru_cache(maxsize=1024)
def code_of(text: str) -> str:
    name = re.sub(r"\(.*", "", bare(text))
    return _CODE_BY_KEY.get(header_key(name), name.strip())
