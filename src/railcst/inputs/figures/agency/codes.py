"""Which figure each of the Agency's codes is. Two are known, and the user says the rest."""

import re
from collections.abc import Mapping
from textwrap import shorten
from typing import NamedTuple

from railcst.errors import Fault, InputError, Place, nearest
from railcst.inputs.log import listed, quoted
from railcst.inputs.spelling import header_key, split_unit
from railcst.method.figures import COLUMNS

KNOWN = {"N00": "accidents", "R01": "train_km (millions)"}
_COLUMNS = {header_key(column): column for column in COLUMNS}
_MOST_NAMED = 40
_LIKELY_NEEDED = re.compile(r"kill|fatal|injur|km|kilomet|crossing|accidents to person", re.I)


class CodeMeaning(NamedTuple):
    column: str
    multiple: int


def indicators_in_force(stated: Mapping[str, str]) -> dict[str, str]:
    """The user's codes, and the known ones that they leave in place. "" turns a code off."""
    own: dict[str, str] = {}
    codes_of_columns: dict[str, str] = {}
    problems = []
    for given, header in stated.items():
        code, (key, multiple) = given.strip().upper(), split_unit(header)
        place = Place(within=f"input.indicators.{given}")
        if own.setdefault(code, header) != header:
            problems.append(Fault(f"{code} is mapped twice.", "Remove one line.", at=place))
        elif header and key not in _COLUMNS:
            close = _COLUMNS[nearest(key, _COLUMNS) or "accidents"]
            problems.append(
                Fault(f"{quoted(header)} is not a figure.", f"Did you mean {close}?", at=place)
            )
        elif multiple is None:
            problems.append(
                Fault(
                    f"the unit in {quoted(header)} is not known.",
                    "Write (thousands), (millions) or none.",
                    at=place,
                )
            )
        elif header and (first := codes_of_columns.setdefault(key, code)) != code:
            problems.append(
                Fault(
                    f"{first} is {_COLUMNS[key]} already, and codes are never added up.",
                    "Map only the code of the total.",
                    at=place,
                )
            )
    if problems:
        raise InputError(*problems)
    return {c: h for c, h in KNOWN.items() if split_unit(h)[0] not in codes_of_columns} | own


def meaning_of(header: str) -> CodeMeaning:
    key, multiple = split_unit(header)
    return CodeMeaning(_COLUMNS[key], multiple or 1)


def unmapped_report(names: Mapping[str, str]) -> str:
    """A whole workbook has hundreds of codes, so those that sound needed get the lines."""
    named = set(sorted(names, key=lambda c: not _LIKELY_NEEDED.search(names[c]))[:_MOST_NAMED])
    lines = [
        f"  {c}  {shorten(names[c], 90, placeholder='…')}".rstrip() for c in names if c in named
    ]
    if others := [code for code in names if code not in named]:
        lines.append(f"  Also {listed(others, 300)}")
    return "\n".join(
        [
            "These codes are not mapped, and were not read:",
            *lines,
            "To read one, write its code and its column in railcst.toml, in this way:",
            "  [input.indicators]",
            *(f'  {code} = "{header}"' for code, header in KNOWN.items()),
        ]
    )
