"""Finds the stored 0 that cannot be its formula's result.

LibreOffice keeps the dummy results of a file that it opens, and saves them as if it had calculated
them. Only the formulas are left to tell. Sums and products are followed, and no other kind.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import TypeGuard

from railcst.inputs.sheets import column_index

Grid = Sequence[Sequence[object]]

_CELL = r"\$?([A-Z]{1,3})\$?([0-9]+)"
_OPERAND = re.compile(
    rf"(?:'([^']+)'!|(\w+)!)?{_CELL}(?::{_CELL})?(?![\w(])|(?:[0-9]*\.)?[0-9]+(?:[Ee][-+]?[0-9]+)?"
)
_SUM_OF_PRODUCTS = r"[01](?:[+,*/][01])*"
_INNERMOST = re.compile(rf"(?:SUM|(?<![\w.]))\(({_SUM_OF_PRODUCTS})\)")
_MOST_CELLS = 1000  # of a range


def is_above_zero(formula: str, own: Grid, sheets: Mapping[str, Grid]) -> bool:
    """Each operand becomes 1 if it is above zero and 0 if not; then the brackets are resolved."""

    def sign(operand: re.Match[str]) -> str:
        title = operand[1] or operand[2]
        if not operand[3]:
            numbers = [float(operand[0])]
        else:
            numbers = list(_numbers(operand, sheets.get(title, []) if title else own))
        return "?" if min(numbers, default=0) < 0 else str(int(any(numbers)))

    if ":" in formula and (re.search("[*/]", formula) or "SUM(" not in formula):
        return False  # ranges that are multiplied cell by cell may well give 0
    signs, resolved = f"({_OPERAND.sub(sign, formula[:500]).replace(' ', '')})", 1
    while resolved:
        signs, resolved = _INNERMOST.subn(_sign_of_sum, signs)
    return signs == "1" and not formula[500:]


def _numbers(operand: re.Match[str], grid: Grid) -> Iterator[float]:
    left, top, right, bottom = operand.groups()[2:]
    rows = grid[int(top) - 1 : int(bottom or top)]
    columns = slice(column_index(left), column_index(right or left) + 1)
    if len(rows) * (columns.stop - columns.start) <= _MOST_CELLS:
        yield from (cell for row in rows for cell in row[columns] if _is_number(cell))
    else:
        yield -1  # not looked at, so it could cancel the rest


def _is_number(cell: object) -> TypeGuard[float]:
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def _sign_of_sum(brackets: re.Match[str]) -> str:
    return str(int(any("0" not in product for product in re.split("[+,]", brackets[1]))))
