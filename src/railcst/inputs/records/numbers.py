"""Numbers as people write them. The whole file decides between decimal point and comma."""

import re
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction

from railcst.inputs.log import quoted
from railcst.inputs.sheets import Value, as_text

_UNKNOWN = re.compile(
    r"|:(\s+[a-z]+)?|#?n[/.]?\s?a\.?|k\.\s?a\.|n\.\s?d\.|<na>|nan|null|unknown|[-‐‑‒–—−]+|\.{2,3}|…",
    re.IGNORECASE,
)


def _pattern(decimal: str, grouping: str) -> re.Pattern[str]:
    return re.compile(
        rf"(?P<sign>[-+−]?)(?=[{decimal}]?[0-9])"
        rf"(?P<whole>[0-9]{{0,30}}|[1-9][0-9]{{0,2}}(?P<mark>[{grouping}'’ʼ\s])"
        rf"[0-9]{{3}}(?:(?P=mark)[0-9]{{3}}){{0,8}})"
        rf"(?:[{decimal}](?P<part>[0-9]{{0,30}}))?"
        rf"(?:[eE](?P<exponent>[-+]?[0-9]{{1,2}}))?"
    )


_CONVENTIONS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}


class NumberError(ValueError):
    """Its two arguments are what is wrong with a cell, and the cure. The caller knows the place."""


def is_unknown(value: Value) -> bool:
    return isinstance(value, str) and _UNKNOWN.fullmatch(value) is not None


def readings(value: Value) -> dict[str, Fraction]:
    """What the cell means under each convention that allows it."""
    if not isinstance(value, str):
        return dict.fromkeys(_CONVENTIONS, value)
    value = value.removeprefix("'")  # a spreadsheet's mark for a number kept as text
    found = {}
    for convention, pattern in _CONVENTIONS.items():
        match = pattern.fullmatch(value)
        if match and not (match["mark"] and match["exponent"]):
            part = match["part"] or ""
            digits = int(re.sub(r"\D", "", match["whole"]) + part)
            number = digits * Fraction(10) ** (int(match["exponent"] or 0) - len(part))
            found[convention] = -number if match["sign"] in ("-", "−") else number
    return found


class NumberReader:
    """Reads the cells of one file, having seen all of them."""

    def __init__(self, cells: Iterable[Value], stated: str | None, usual: str | None = None):
        """`stated` is the user's word; `usual` is the format's own rule, where it has one."""
        self._votes: Counter[str] = Counter()
        self._examples: dict[str, Value] = {}
        for cell in cells:
            if isinstance(cell, str) and "," in cell:
                usual = None  # saved again by a spreadsheet, and no longer in its format
            marked = isinstance(cell, str) and ("." in cell or "," in cell)
            if marked and len(found := readings(cell)) == 1:
                self._votes.update(found.keys())
                self._examples.setdefault(next(iter(found)), cell)
        self._shown = self._votes.most_common(1)[0][0] if self._votes else None
        if usual and self._shown == usual:
            stated = None  # the file is as its format says, so the option is for another file
        self._stated = stated
        self._convention = self._shown or stated or usual
        self._contradicted = usual is not None and not self._shown and stated not in (None, usual)

    def read(self, value: Value) -> Fraction | None:
        if isinstance(value, str) and value.isascii() and value.isdigit() and len(value) < 30:
            return Fraction(int(value))
        if is_unknown(value):
            return None
        found = readings(value)
        if not found:
            raise NumberError(
                f"{quoted(value)} is not a number.",
                "Write it in digits, or leave the cell empty if it is unknown.",
            )
        if len(found) == 2 and found["point"] == found["comma"]:
            return found["point"]
        if self._convention is None:
            raise NumberError(
                f"{quoted(value)} is ambiguous: {as_text(found['point'])} with a decimal point, "
                f"{as_text(found['comma'])} with a decimal comma.",
                "Settle it with --decimal point or --decimal comma.",
            )
        if self._contradicted:
            raise NumberError(
                f"{quoted(value)} cannot be read safely: --decimal says comma, but Eurostat "
                "writes a decimal point.",
                "Import this file without the option, or correct it.",
            )
        if self._convention not in found or (len(found) == 2 and len(self._votes) == 2):
            raise NumberError(
                f"{quoted(value)} cannot be read safely, since the file mixes decimal points "
                f"({quoted(self._examples['point'])}) and decimal commas "
                f"({quoted(self._examples['comma'])}).",
                "Write all numbers one way.",
            )
        if len(found) == 2 and self._shown and self._stated not in (None, self._shown):
            raise NumberError(
                f"{quoted(value)} cannot be read safely: --decimal says {self._stated}, but "
                f"{quoted(self._examples[self._shown])} has a decimal {self._shown}.",
                "Drop the option, or write all numbers one way.",
            )
        return found[self._convention]
