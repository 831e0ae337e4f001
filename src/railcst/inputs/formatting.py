"""A footnote mark or a struck-out digit must not become part of a figure.

Such a cell becomes a `FormattedText`, which stays one however its table is reshaped. Each reader
refuses those that it would use, so that a title or a note may look as it likes.
"""

import re
from collections.abc import Iterable, Sequence
from enum import Flag, auto
from itertools import takewhile
from typing import NamedTuple

from railcst.inputs.log import Log, quoted
from railcst.inputs.sheets import Sheet, Value, trimmed

_TYPED_MARK = re.compile(r"[¹²³⁰-₎][¹²³⁰-₎ ,)]*\Z")


class Effect(Flag):
    NONE = 0
    STRUCK = auto()
    SHIFTED = auto()  # raised or lowered


Run = tuple[str, Effect]


class Appearance(NamedTuple):
    somewhere: Effect
    throughout: Effect = Effect.NONE
    mark: str = ""  # the raised or lowered text at its end


class FormattedText(str):
    """It equals the text without its footnote mark, so that its place in the table is known."""

    __slots__ = ("address", "appearance", "whole")
    address: str  # empty where the mark was typed
    appearance: Appearance
    whole: str


def appearance_of(runs: Sequence[Run]) -> Appearance | None:
    """It is None for plain text. What is done to a space does not show."""
    somewhere, throughout = Effect.NONE, ~Effect.NONE
    for effect in {effect for text, effect in runs if trimmed(text)}:
        somewhere, throughout = somewhere | effect, throughout & effect
    if not somewhere:
        return None
    last = takewhile(lambda run: Effect.SHIFTED in run[1] or not trimmed(run[0]), reversed(runs))
    return Appearance(somewhere, throughout, trimmed("".join([text for text, _ in last][::-1])))


def formatted(whole: str, appearance: Appearance, address: str = "") -> FormattedText:
    rest = whole.removesuffix(appearance.mark).rstrip()
    is_power = rest.count("(") > rest.count(")")  # as in train_km (10⁶)
    text = FormattedText(whole if is_power or not rest else rest)
    text.whole, text.appearance, text.address = whole, appearance, address
    return text


def part_of(cell: str, part: str) -> str:
    """A part of a formatted cell is refused as the whole cell is."""
    if not isinstance(cell, FormattedText):
        return part
    text = FormattedText(part)
    text.whole, text.appearance, text.address = cell.whole, cell.appearance, cell.address
    return text


def with_typed_mark(value: Value) -> Value:
    """A mark may also be typed, with the characters that Unicode has for it."""
    if isinstance(value, str) and not value.isascii() and (mark := _TYPED_MARK.search(value[-20:])):
        return formatted(value, Appearance(Effect.SHIFTED, mark=mark[0]))
    return value


def in_full(value: Value) -> Value:
    return value.whole if isinstance(value, FormattedText) else value


def is_struck(value: Value) -> bool:
    return isinstance(value, FormattedText) and Effect.STRUCK in value.appearance.somewhere


def refuse_formatted(
    sheet: Sheet, row: int, cells: Iterable[Value], log: Log, prose: Iterable[Value] = ()
) -> bool:
    """It says whether any of a row's cells was refused. Prose may have raised text, as in 1st."""
    used = (*cells, *filter(is_struck, prose))
    refused = [cell for cell in used if isinstance(cell, FormattedText)]
    if refused and _is_struck_row(refused, used):
        log.problem(
            sheet.place(row),
            "this row is struck out, but would be read like any other.",
            "Delete it, or remove the line through it.",
        )
        return True
    for cell in refused:
        place = sheet.name.at(f"cell {cell.address}") if cell.address else sheet.place(row)
        if is_struck(cell):
            log.problem(
                place,
                f"has struck-out text, and would be read as {quoted(cell.whole)}.",
                "Delete that text, or remove the line through it.",
            )
        else:
            log.problem(
                place,
                f"{quoted(cell.whole)} has raised or lowered text, such as a footnote mark.",
                "Delete the mark, or write the cell in plain characters if it is none.",
            )
    return bool(refused)


def _is_struck_row(refused: Sequence[FormattedText], used: Sequence[Value]) -> bool:
    struck = sum(Effect.STRUCK in cell.appearance.throughout for cell in refused)
    return struck > 1 and struck == len(used) - used.count("")
