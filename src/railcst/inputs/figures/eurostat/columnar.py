"""A column for each dimension, and then either one for the value or one for each year.

That is bulk TSV, SDMX-CSV, and what R's and Python's packages save.
"""

import re
from collections.abc import Collection, Iterator, Sequence

from railcst.errors import InputError
from railcst.inputs.figures.eurostat.table import Table, ValueColumn, is_period
from railcst.inputs.figures.eurostat.vocabulary import DIMENSIONS, dimension_of
from railcst.inputs.formatting import FormattedText, part_of
from railcst.inputs.log import quoted
from railcst.inputs.sheets import Row, Sheet, as_text, row_text
from railcst.inputs.spelling import header_key

_LABELLED_NOTE = re.compile(r"[^\W_]{4,}: ")  # "Source: Eurostat, 2026"
# R turns the commas and the backslash into dots.
_PACKED_NAMES = re.compile(r"([\w,. ]+)[\\.]time(?:_period)?", re.IGNORECASE)
_ROLE = re.compile(r"(.*?)(?:[_. ]+(value|flag)s?)?", re.IGNORECASE | re.DOTALL)


def names_in(header: str) -> list[str]:
    """Bulk TSV packs its dimensions into one column: freq,unit,geo\\TIME_PERIOD."""
    packed = _PACKED_NAMES.fullmatch(header[:200])
    return re.split("[,.]", packed[1]) if packed else [header]


def period_in(header: str) -> tuple[str, bool] | None:
    """The period of 2024, 2024_value or 2024_flag, and whether the column holds its flags."""
    match = _ROLE.fullmatch(header[:50])
    if match and is_period(match[1]):
        return part_of(header, match[1]), (match[2] or "").lower() == "flag"
    return None


def columnar_table(sheet: Sheet, index: int) -> Table:
    given = [as_text(cell) for cell in sheet.rows[index].cells]
    if _has_row_names(sheet, index):
        given.insert(0, "")
    header = [name for cell in given for name in names_in(cell)]
    periods = {at: period for at, cell in enumerate(header) if (period := period_in(cell))}
    positions = _positions(header, periods.keys())
    needed = ["geo"] if periods and "value" not in positions else ["geo", "time", "value"]
    if lacking := [name for name in needed if name not in positions]:
        raise InputError.of(
            f"this download has no column for {' or '.join(lacking)}.",
            "Download it again with all its columns.",
            at=sheet.place(sheet.rows[index].number),
        )
    if "value" in positions:
        at = positions.pop("value")
        values = [ValueColumn(header[at], at, positions.pop("flag", None))]
        as_downloaded = sheet.delimiter == "," and header_key(header[at]).startswith("obsvalue")
    else:
        flags = {period: at for at, (period, is_flag) in periods.items() if is_flag}
        values = [
            ValueColumn(header[at], at, flags.get(period), period)
            for at, (period, is_flag) in periods.items()
            if not is_flag
        ]
        as_downloaded = sheet.delimiter == "\t" and any("\\" in cell for cell in given)
    footnotes: list[str] = []
    return Table(
        sheet,
        positions,
        values,
        _unpacked(sheet, given, _complete_rows(sheet, index, len(given), footnotes)),
        titles=[row_text(row) for row in sheet.rows[:index]],
        footnotes=footnotes,
        headers={name: header[at] for name, at in positions.items()},
        decimal="point" if as_downloaded else None,
    )


def _has_row_names(sheet: Sheet, index: int) -> bool:
    """R's write.table numbers the rows, and gives that column no header."""
    header, *body = sheet.rows[index : index + 20]
    return bool(body) and all(
        len(cells) == len(header.cells) + 1 and as_text(cells[0]).isdigit() for _, cells in body
    )


def _positions(header: Sequence[str], periods: Collection[int]) -> dict[str, int]:
    positions: dict[str, int] = {}
    # With labels, SDMX-CSV 2.0 follows each column with one that spells it out.
    labelled = "structurename" in map(header_key, header)
    for at, cell in enumerate(header):
        spelt_out = labelled and not re.fullmatch("[a-z0-9_]+|[A-Z0-9_]+", cell)
        if at not in periods and (not spelt_out or dimension_of(cell) in DIMENSIONS):
            positions.setdefault(dimension_of(cell), at)
    positions.pop("", None)
    if "obstime" in positions and "time" not in positions:  # R's rsdmx, perhaps with geo_label.en
        positions["time"] = positions.pop("obstime")
        return {name: at for name, at in positions.items() if "_label." not in header[at]}
    return positions


def _complete_rows(sheet: Sheet, index: int, width: int, notes: list[str]) -> Iterator[Row]:
    """The rows below a header, which a download always writes in full."""
    for row in sheet.rows[index + 1 :]:
        cells = row.cells
        alone = len(cells) - cells.count("") == 1 and not re.search(r"[,;\t]\S", row_text(row))
        if alone or (len(cells) != width and _LABELLED_NOTE.match(as_text(cells[0]))):
            notes.append(row_text(row))
        elif len(cells) == width:
            yield row
        else:
            if len(cells) > width:
                cure = f"Put a cell that contains {sheet.delimiter!r} in quotation marks."
            elif row is sheet.rows[-1]:
                cure = "It is the last, so the file may be cut short. Download it again."
            else:
                cure = "Add the missing cells, empty where unknown."
            raise InputError.of(
                f"the row has {len(cells)} cells and the header {width}.",
                cure,
                at=sheet.place(row.number),
            )


def _unpacked(sheet: Sheet, header: Sequence[str], rows: Iterator[Row]) -> Iterator[Row]:
    packed = {at: names for at, cell in enumerate(header) if (names := names_in(cell))[1:]}
    for row in rows:
        for at, names in reversed(packed.items()):
            cell = row.cells[at]
            codes = [code.strip() for code in as_text(cell).split(",")]
            if isinstance(cell, FormattedText):
                codes = [part_of(cell, code) for code in codes]
            if len(codes) != len(names):
                raise InputError.of(
                    f"{quoted(row.cells[at])} must be a code for each of {', '.join(names)}.",
                    "Mend it, or download the file again with codes.",
                    at=sheet.place(row.number),
                )
            row = Row(row.number, [*row.cells[:at], *codes, *row.cells[at + 1 :]])
        yield row
