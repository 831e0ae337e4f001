"""Finds a table's header, and which column is where."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from railcst.errors import Fault, InputError, nearest
from railcst.inputs.formatting import is_struck
from railcst.inputs.log import Log, quoted
from railcst.inputs.sheets import Row, Sheet, Value, as_text, column_letter
from railcst.inputs.spelling import header_key, split_unit
from railcst.states import recognise_state

MISSPELT = 0.75  # how alike a header and a known name must be for one to be a slip for the other


@dataclass(frozen=True)
class Layout:
    """The columns of one kind of table."""

    required: tuple[str, ...]
    numbers: tuple[str, ...]
    texts: tuple[str, ...] = ()
    reads_union: bool = False  # otherwise a row for the EU is a sum, and is not used

    @property
    def names(self) -> dict[str, str]:
        return {header_key(c): c for c in (*self.required, *self.numbers, *self.texts, "note")}


class Column(NamedTuple):
    position: int
    multiple: int


def is_note(name: str) -> bool:
    return name.startswith("note ")


def has_header(sheet: Sheet, layout: Layout) -> bool:
    return any(is_header(row, layout) for row in sheet.rows[:200])


def cell_of(row: Row, columns: Mapping[str, Column], name: str) -> Value:
    column = columns.get(name)
    return row.cells[column.position] if column and column.position < len(row.cells) else ""


def is_header(row: Row, layout: Layout) -> bool:
    words = [cell for cell in row.cells if isinstance(cell, str) and cell and not cell.isdigit()]
    if len(words) < len(layout.required):
        return False
    return {header_key(name) for name in layout.required} <= {split_unit(w)[0] for w in words}


def no_header(sheets: Sequence[Sheet], layout: Layout) -> InputError:
    def likeness(candidate: tuple[Sheet, Row]) -> int:
        return sum(split_unit(cell)[0] in names for cell in candidate[1].cells)

    names = layout.names
    sheet, row = max(((s, row) for s in sheets for row in s.rows[:200]), key=likeness)
    keys = {split_unit(cell)[0]: as_text(cell) for cell in row.cells}
    is_misspelt = all(nearest(name, keys, cutoff=MISSPELT) for name in layout.required)
    has_none = keys.keys().isdisjoint(layout.required) and not is_misspelt
    if has_none and (first := _first_of_a_state(sheet)):
        return InputError.of(
            f"the row of column names is missing above this row: {', '.join(layout.required)} "
            "and the others.",
            "Put it back, or rename the headings. A reply form has it in small type below "
            "its headings, and must keep it.",
            at=sheet.place(first.number),
        )
    problems = []
    for name in layout.required:
        if header_key(name) not in keys:
            close = nearest(name, keys.keys() - names.keys(), cutoff=0.6)
            cure = f"If {quoted(keys[close])} is meant, rename it." if close else "Add it."
            problems.append(
                Fault(f"the header has no column {name}.", cure, at=sheet.place(row.number))
            )
    return InputError(
        *problems or [Fault("the header must be within the first 200 rows.", at=sheet.name)]
    )


def _first_of_a_state(sheet: Sheet) -> Row | None:
    """It has a state and a number, and so is no title."""
    for row in sheet.rows[:200]:
        texts = list(map(as_text, row.cells[:50]))
        if any(text[:1].isdecimal() for text in texts) and any(map(recognise_state, texts)):
            return row
    return None


def read_header(sheet: Sheet, header: Row, layout: Layout, log: Log) -> dict[str, Column]:
    columns: dict[str, Column] = {}
    names = layout.names
    for position, cell in enumerate(header.cells):
        key, multiple = split_unit(cell)
        place, shown = sheet.place(header.number, column_letter(position)), quoted(as_text(cell))
        name = names.get(key)
        if name == "note":  # there may be several, and they are only ever copied
            columns[f"note {position}"] = Column(position, 1)
        if not key or name == "note":
            continue
        if name is None:
            if close := nearest(key, names, cutoff=MISSPELT):
                log.problem(
                    place,
                    f"{shown} is not a known column.",
                    f"Rename it to {names[close]} if that is meant, or else remove it.",
                )
            else:
                hint = names[nearest(key, names) or "note"]
                log.note(place, f"{shown} is not a known column and is not read (nearest: {hint}).")
        elif name in columns:
            log.problem(place, f"{shown} is a second column for {name}.", "Remove one of the two.")
        elif multiple is None and name in layout.numbers:
            log.problem(
                place,
                f"the unit in {shown} is not known.",
                "Write (thousands), (millions) or none.",
            )
        else:
            columns[name] = Column(position, multiple or 1)
            if is_struck(cell):
                text = f"this header has struck-out text, but is read as {shown}."
                log.note(place, text, "Delete what does not hold.")
    return columns
