"""A data browser sheet: its dimensions above, states down, years across, perhaps with flags."""

from collections.abc import Iterator, Sequence

from railcst.errors import InputError
from railcst.inputs.figures.eurostat.table import Table, ValueColumn, is_period, split_flag
from railcst.inputs.figures.eurostat.vocabulary import DIMENSIONS, dimension_of
from railcst.inputs.records.numbers import readings
from railcst.inputs.sheets import Row, Sheet, as_text, row_text
from railcst.states import recognise_state


def browser_table(sheet: Sheet, index: int) -> Table:
    header = [as_text(cell) for cell in sheet.rows[index].cells]
    years = {at: cell for at, cell in enumerate(header) if is_period(cell)}
    body = sheet.rows[index + 1 :]
    down = [dimension_of(cell) for cell in body[0].cells[: min(years)]] if body else []
    if "geo" not in down or not set(down) <= DIMENSIONS.keys():
        raise unsupported_layout(sheet)
    fixed, headers, titles = {}, {}, []
    for row in sheet.rows[:index]:
        label, *rest = [as_text(cell) for cell in row.cells if cell != ""]
        if not rest or label.endswith(":"):
            titles.append(row_text(row))
        elif (name := dimension_of(label)) not in down:
            fixed[name], headers[name] = rest[0], label
    width = len(header) + 1  # the last year's flags may stand beyond the header
    positions = {name: width + at for at, name in enumerate(fixed)}
    positions |= {name: down.index(name) for name in down if name}
    values = [
        ValueColumn(year, at, None if at + 1 in years else at + 1, year)
        for at, year in years.items()
    ]
    rows = (
        Row(number, [*cells[:width], *[""] * (width - len(cells)), *fixed.values()])
        for number, cells in _rows_of_states(body[1:])
    )
    return Table(sheet, positions, values, rows, titles, headers=headers)


def unsupported_layout(sheet: Sheet) -> InputError:
    return InputError.of(
        "this layout is not supported.",
        "In the data browser, put the countries in rows and the years in columns, or download "
        "SDMX-CSV.",
        at=sheet.name,
    )


def _rows_of_states(rows: Sequence[Row]) -> Iterator[Row]:
    last_figure = next((row.number for row in reversed(rows) if _has_number(row)), 0)
    for row in rows:
        alone = len(row.cells) - row.cells.count("") == 1
        if not alone or recognise_state(as_text(row.cells[0])):
            yield row
        elif row.number > last_figure:
            break  # the key to the flags begins; before that, it is a heading amid the states


def _has_number(row: Row) -> bool:
    return any(readings(split_flag(cell)[0]) for cell in row.cells)
