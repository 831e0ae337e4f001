"""The recipients are read from rows that were copied out of a spreadsheet."""

from collections.abc import Mapping
from pathlib import Path

from railcst.errors import InputError, Place
from railcst.inputs.cells.delimited import read_delimited
from railcst.inputs.limits import Allowance
from railcst.inputs.log import Log, quoted
from railcst.inputs.sheets import Origin, as_text
from railcst.inputs.spelling import header_key
from railcst.mail.addresses import is_address
from railcst.settings import COMMISSION
from railcst.settings.writing import Key, as_written
from railcst.states import known_states, recognise_state, unknown_state

# By key. Rows without a header have the first five, in this order.
HEADINGS = {
    "state": "State",
    "name": "Name",
    "email": "Email",
    "authority_name": "Safety authority",
    "authority_email": "Authority's email",
    "address": "Address",
    "cc": "Copy to",
    "authority_address": "Authority's address",
    "authority_cc": "Authority's copy to",
}
_KEYS = {header_key(text): key for pair in HEADINGS.items() for key in pair[:1] for text in pair}
_PASTED = Place(within="The pasted rows")


def section_of(code: str, written: Mapping[str, object]) -> Key:
    """The file may call a state by its name, and a second section for it would be an error."""
    sections = written.get("recipients")
    names = sections if isinstance(sections, dict) else ()
    return "recipients", next((name for name in names if _code(name) == code), code)


def pasted_recipients(config: Path, text: str) -> dict[Key, object]:
    """An empty cell leaves its setting as it is. Every fault is listed."""
    rows = read_delimited(Origin(_PASTED), text.encode(), False, Allowance(_PASTED)).rows
    if not rows:
        raise InputError.of("there are none.", "Copy them in your spreadsheet first.", _PASTED)
    log, written, keys, values = Log(), as_written(config), list(HEADINGS)[:5], dict[Key, object]()
    if "state" in (named := [_KEYS.get(header_key(cell), "") for cell in rows[0].cells]):
        keys, header = named, rows.pop(0)
        for key, cell in zip(keys, header.cells, strict=True):
            if cell and not key:
                cure = f"Use these headings: {', '.join(HEADINGS.values())}."
                log.problem(_PASTED.at("row 1"), f"{quoted(cell)} is not a known column.", cure)
    for number, cells in rows:
        place, row = _PASTED.at(f"row {number}"), dict(zip(keys, map(as_text, cells), strict=False))
        if any(cells[len(keys) :]):
            log.problem(place, "it has too many cells.", "Paste a row of headings above it.")
        elif (code := _code(state := row.pop("state", ""))) is None:
            log.problem(place, unknown_state(state))
        else:
            for key, cell in row.items():
                if key and cell:
                    value = _value(key, cell, place.at(f"column {HEADINGS[key]}"), log)
                    if values.setdefault((*section_of(code, written), key), value) != value:
                        log.problem(place, f"{code} is listed twice.", "Keep one of its rows.")
    log.raise_problems()
    return values


def _code(name: str) -> str | None:
    if header_key(name) in (COMMISSION, "europeancommission"):
        return COMMISSION
    return code if (code := recognise_state(name)) in known_states() else None


def _value(key: str, cell: str, place: Place, log: Log) -> object:
    if key.endswith("name"):
        return " ".join(cell.split())
    parts = [part.strip() for part in cell.replace(";", "\n").splitlines() if part.strip()]
    for wrong in () if key.endswith("address") else (p for p in parts if not is_address(p)):
        cure = "Write name@example.org, with a semicolon between several."
        log.problem(place, f"{quoted(wrong)} is not an e-mail address.", cure)
    return parts
