"""A table of one figure, with a row for each state and the years across the top."""

from dataclasses import replace

from railcst.errors import InputError
from railcst.inputs.headers import header_key, split_unit
from railcst.inputs.quantities import as_year
from railcst.inputs.sheets import Row, Sheet
from railcst.method.figures import COLUMNS
from railcst.states import recognise_state


def as_figures_table(sheet: Sheet) -> Sheet:
    """The same figures with a row for each state and year. Any other sheet stays as it is."""
    for index, header in enumerate(sheet.rows[:200]):
        corner, *years = header.cells
        filled = [year for year in years if year != ""]
        if len(filled) < 2 or not all(map(as_year, filled)) or recognise_state(str(corner)):
            continue
        if split_unit(corner)[0] not in map(header_key, COLUMNS):
            raise InputError(
                f"{sheet.place(header.number, 'A')}: the years run across the top, but nothing "
                "says which figure this is. Write its name and unit in this cell, such as "
                "train_km (millions)."
            )
        rows = [Row(header.number, ["state", "year", corner])]
        for number, (state, *values) in sheet.rows[index + 1 :]:
            if any(values) and len(values) != len(years):
                raise InputError(
                    f"{sheet.place(number)}: the row has {len(values) + 1} cells and the header "
                    f"{len(header.cells)}. Give each year one cell, empty where unknown."
                )
            pairs = zip(years, values, strict=False)
            rows += [Row(number, [state, year, value]) for year, value in pairs if value != ""]
        return replace(sheet, rows=rows)
    return sheet
