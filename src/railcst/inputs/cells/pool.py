"""A download repeats a few codes a million times, and one copy of each is enough."""

from collections.abc import Callable
from sys import getsizeof
from typing import TypeVar

from railcst.earlier_releases import Rules
from railcst.inputs.formatting import with_typed_mark
from railcst.inputs.limits import VALUES, Allowance
from railcst.inputs.sheets import Value

_Raw = TypeVar("_Raw")
_BYTES_OF_A_VALUE = 128  # a long text counts as several


class CellPool(dict[_Raw, Value]):
    def __init__(self, convert: Callable[[_Raw], Value], allowance: Allowance, rules: Rules):
        self._convert, self._allowance = convert, allowance
        self._finds_marks = rules.heeds_formatting

    def __missing__(self, raw: _Raw) -> Value:
        self._allowance.spend(VALUES, 1 + getsizeof(raw) // _BYTES_OF_A_VALUE)
        value = self._convert(raw)
        self[raw] = value = with_typed_mark(value) if self._finds_marks else value
        return value
