"""Tells a table's rows from titles and notes, and refuses those whose cells have slipped."""

import re
from collections.abc import Iterator, Mapping, Sequence

from railcst.inputs.log import Log, quoted
from railcst.inputs.records.header_row import (
    Column,
    Layout,
    cell_of,
    is_header,
    is_note,
    read_header,
)
from railcst.inputs.records.numbers import readings
from railcst.inputs.records.quantities import as_date, as_year
from railcst.inputs.sheets import Row, Sheet, as_text, column_letter, row_text
from railcst.inputs.spelling import header_key, split_unit
from railcst.method.figures import DISTANCE_COLUMNS
from railcst.states import recognise_state

Columns = Mapping[str, Column]


def data_rows(sheet: Sheet, layout: Layout, log: Log) -> Iterator[tuple[Row, Columns]]:
    # A header may come again further down, as in tables pasted one below the other.
    starts = [i for i, row in enumerate(sheet.rows) if is_header(row, layout)]
    for row in filter(_holds_figures, sheet.rows[: starts[0]]):
        log.problem(
            sheet.place(row.number),
            f"these figures stand above the header in row {sheet.rows[starts[0]].number}.",
            "Move the header to the top, or mend the one above them.",
        )
    for start, end in zip(starts, [*starts[1:], len(sheet.rows)], strict=True):
        header, *body = sheet.rows[start:end]
        if not body and end < len(sheet.rows):
            continue  # headings in words above the column names, as in the reply form
        columns = read_header(sheet, header, layout, log)
        data = _without_remarks(sheet, body, columns, layout, log)
        _note_unnamed_columns(sheet, header, data, log)
        yield from ((row, columns) for row in _aligned(sheet, header, columns, data, log))


def _holds_figures(row: Row) -> bool:
    """A state and at least two numbers, in whichever cells and with whichever delimiter."""
    pieces = [p.strip(' "') for cell in row.cells for p in re.split("[,;\t|]", as_text(cell))]
    return sum(bool(readings(p)) for p in pieces) > 1 and any(map(recognise_state, pieces))


def _without_remarks(
    sheet: Sheet, body: Sequence[Row], columns: Columns, layout: Layout, log: Log
) -> list[Row]:
    data, remarks = list[Row](), list[Row]()
    for row in body:
        (data if _is_data(row, columns, layout) else remarks).append(row)
    names = layout.names
    for row in remarks:
        place, amid = sheet.place(row.number), bool(data) and row.number < data[-1].number
        content = quoted(row_text(row))
        if _holds_figures(row):
            log.problem(
                place, f"{content} is not divided into cells like the header.", "Make it so."
            )
        elif amid and sum(split_unit(cell)[0] in names for cell in row.cells) > 1:
            needed = " and ".join(layout.required)
            log.problem(place, f"this looks like a second header, but lacks {needed}.", "Mend it.")
        elif amid or any(map(readings, row.cells)):
            log.note(place, f"passed over as a remark: {content}.")
    return data


def _is_data(row: Row, columns: Columns, layout: Layout) -> bool:
    state, second = (cell_of(row, columns, name) for name in layout.required[:2])
    figures = any(readings(cell_of(row, columns, name)) for name in layout.numbers)
    if recognise_state(as_text(state)):
        return figures or second != ""
    if ": " in as_text(state) or as_text(state).endswith(":"):
        return False  # "Source: Eurostat, ERA, 2025"
    # A year beside a single word is more likely a misspelt state than a note.
    return figures or (bool(as_year(second) and not as_date(second)) and " " not in as_text(state))


def _note_unnamed_columns(sheet: Sheet, header: Row, data: Sequence[Row], log: Log) -> None:
    filled = {i for row in data for i, cell in enumerate(row.cells) if cell != ""}
    for position, cell in enumerate(header.cells):
        if position in filled and not header_key(cell):
            place = sheet.place(header.number, column_letter(position))
            log.note(place, "this column has no header and is not read.")


def _aligned(
    sheet: Sheet, header: Row, columns: Columns, data: Sequence[Row], log: Log
) -> Iterator[Row]:
    needed = max((c.position + 1 for n, c in columns.items() if not is_note(n)), default=0)
    short = [row.number for row in data if len(row.cells) < needed]
    # Some programs leave out a row's last empty cells. Then that is common, and none ends empty.
    trimmed = 2 * len(short) > len(data) and not any(
        len(row.cells) >= needed and row.cells[-1] == "" for row in data
    )
    # Others end every row with a delimiter.
    trailing = len({len(row.cells) for row in data}) == 1 and not (
        sheet.delimiter == "," and all(_may_be_split(row, columns) for row in data)
    )
    for row in data:
        width, place = len(row.cells), sheet.place(row.number)
        counted = f"the row has {width} cells and the header {len(header.cells)}"
        if width > len(header.cells) and (not trailing or any(row.cells[len(header.cells) :])):
            log.problem(
                place,
                f"{counted}.",
                f"Remove the extra one, or put a number that contains {sheet.delimiter!r} in "
                "quotation marks.",
            )
        elif width < needed and not trimmed:
            log.problem(place, f"{counted}.", "Add the missing cells, empty where unknown.")
        else:
            yield row
    if trimmed:
        others = f" (as are {len(short) - 1} more)" if short[1:] else ""
        log.note(
            sheet.place(short[0]),
            f"the row is shorter than the header{others}, so its last columns count as empty.",
        )


def _may_be_split(row: Row, columns: Columns) -> bool:
    """Whether the cell after a decimal number could be its digits behind an unquoted comma."""
    after = (c.position + 1 for name, c in columns.items() if name in (*DISTANCE_COLUMNS, "value"))
    return any(re.fullmatch(r"\d{1,4}", as_text(row.cells[i])) for i in after if i < len(row.cells))
