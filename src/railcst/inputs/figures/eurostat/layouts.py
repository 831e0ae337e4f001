"""Bulk TSV, exports with one observation a row, and data browser workbooks, as observations."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from railcst.errors import InputError
from railcst.inputs.figures.eurostat.vocabulary import DIMENSIONS, dimension_of
from railcst.inputs.records.numbers import readings
from railcst.inputs.sheets import Row, Sheet, Value, as_text
from railcst.inputs.spelling import header_key
from railcst.states import recognise_state

_DATASET_CODE = re.compile(r"(?:^|[\[:])([a-z]+(?:_[a-z0-9]+)+)", re.IGNORECASE)
# Behind the flags, "@C" marks a figure as confidential.
_VALUE_AND_FLAG = re.compile(r"(.*[\d:])\s+(?=\S)([a-z]{0,4})(?:\s?@[a-z])?", re.IGNORECASE)
_LABELLED_NOTE = re.compile(r"[^\W_]{4,}: ")  # "Source: Eurostat, 2026"
_FRONT_SHEETS = ("'Summary'", "'Structure'", "'Flags'")  # of a data browser workbook
_PERIOD = re.compile(r"[12][0-9]{3}(\.0|-?[QMS]?[0-9]{1,2})?")


class Observation(NamedTuple):
    place: str
    dimensions: dict[str, str]  # geo and time among them
    value: Value
    flag: str


@dataclass
class Download:
    name: str
    sheets: list[Iterator[Observation]] = field(default_factory=list)  # read once, as needed
    datasets: set[str] = field(default_factory=set)  # as far as the file names them
    decimal: str | None = None  # where the format fixes it

    def name_dataset(self, text: Value) -> None:
        if match := _DATASET_CODE.search(as_text(text)):
            self.datasets.add(match[1].lower())


def read_download(sheets: Sequence[Sheet]) -> tuple[Download | None, list[Sheet]]:
    """The sheets that have one of Eurostat's layouts, if any has, and the others."""
    download, others = Download(sheets[0].name.partition(", sheet ")[0]), []
    for sheet in sheets:
        for index, row in enumerate(sheet.rows[:50]):
            if reader := _reader_for(row):
                download.sheets.append(reader(sheet, index, download))
                break
        else:
            others.append(sheet)
    if not download.sheets:
        return None, others
    return download, [sheet for sheet in others if not sheet.name.endswith(_FRONT_SHEETS)]


def _reader_for(header: Row) -> Callable[[Sheet, int, Download], Iterator[Observation]] | None:
    first, *rest = cells = [as_text(cell) for cell in header.cells if cell != ""] or [""]
    if any(re.search(r"\\time(_period)?$", cell, re.IGNORECASE) for cell in cells):
        return _bulk
    if {"geo", "time", "value"} <= set(map(dimension_of, cells)):
        return _long
    return _browser if first == "TIME" and any(map(_PERIOD.fullmatch, rest)) else None


def _complete_rows(sheet: Sheet, index: int) -> Iterator[Row]:
    """The rows below a header, which a download always writes in full, less any notes."""
    width = len(sheet.rows[index].cells)
    for row in sheet.rows[index + 1 :]:
        alone = len(row.cells) - row.cells.count("") == 1 and not re.search(
            r"[,;\t]\S", " ".join(map(as_text, row.cells))
        )
        if alone or (len(row.cells) != width and _LABELLED_NOTE.match(as_text(row.cells[0]))):
            continue
        if len(row.cells) != width:
            raise InputError(
                f"{sheet.place(row.number)}: the row has {len(row.cells)} cells and the header "
                f"{width}. The file is damaged or cut short: download it again."
            )
        yield row


def _split_flag(value: Value) -> tuple[Value, str]:
    match = _VALUE_AND_FLAG.fullmatch(value) if isinstance(value, str) else None
    return (match[1], match[2]) if match else (value, "")


def _has_number(row: Row) -> bool:
    return any(readings(_split_flag(cell)[0]) for cell in row.cells)


def _bulk(sheet: Sheet, index: int, download: Download) -> Iterator[Observation]:
    """unit,geo\\time and then a column for each year, with the flags behind the values."""
    header = [as_text(cell) for cell in sheet.rows[index].cells]
    periods = {i: cell for i, cell in enumerate(header) if _PERIOD.fullmatch(cell)}
    keys = [i for i, cell in enumerate(header) if i not in periods and dimension_of(cell)]
    down = ",".join(header[i] for i in keys).partition("\\")[0]
    names = [*map(dimension_of, down.split(",")), "time"]
    download.decimal = "point" if sheet.delimiter == "\t" else None
    for number, cells in _complete_rows(sheet, index):
        codes = ",".join(as_text(cells[i]) for i in keys).split(",")
        if len(codes) != len(names) - 1:
            raise InputError(
                f"{sheet.place(number)}: the row must begin with {down}. "
                "The file is damaged: download it again."
            )
        for position, period in periods.items():
            dimensions = dict(zip(names, (*codes, period), strict=True))
            yield Observation(
                sheet.place(number, period), dimensions, *_split_flag(cells[position])
            )


def _long(sheet: Sheet, index: int, download: Download) -> Iterator[Observation]:
    """SDMX-CSV and its like."""
    header = sheet.rows[index].cells
    positions: dict[str, int] = {}
    for position, cell in enumerate(header):
        # With labels, SDMX-CSV 2.0 follows each column with one that spells it out.
        is_code = re.fullmatch("[a-z0-9_]+|[A-Z0-9_]+", as_text(cell))
        spelt_out = not is_code and "structurename" in map(header_key, header)
        if not spelt_out or dimension_of(cell) in DIMENSIONS:
            positions.setdefault(dimension_of(cell), position)
    positions.pop("", None)
    value_at = positions.pop("value")
    flag_at, dataset_at = positions.pop("flag", None), positions.pop("dataset", None)
    if sheet.delimiter == "," and header_key(header[value_at]).startswith("obsvalue"):
        download.decimal = "point"
    for number, cells in _complete_rows(sheet, index):
        if dataset_at is not None:
            download.name_dataset(cells[dataset_at])
        value, flag = _split_flag(cells[value_at])
        yield Observation(
            sheet.place(number, as_text(header[value_at])),
            {name: as_text(cells[position]) for name, position in positions.items()},
            value,
            flag if flag_at is None else as_text(cells[flag_at]) or flag,
        )


def _browser(sheet: Sheet, index: int, download: Download) -> Iterator[Observation]:
    """The sheet's dimensions above, states down, years across, perhaps each with a flag column."""
    fixed = {}
    for row in sheet.rows[:index]:
        label, *rest = [as_text(cell) for cell in row.cells if cell != ""]
        if label.endswith(":") and rest and "[" in rest[0]:
            download.name_dataset(rest[0][rest[0].rfind("[") :])
        elif rest and not label.endswith(":"):
            fixed[dimension_of(label)] = rest[0]
    header = [as_text(cell) for cell in sheet.rows[index].cells]
    years = {i: cell for i, cell in enumerate(header) if _PERIOD.fullmatch(cell)}
    body = sheet.rows[index + 1 :]
    down = [dimension_of(cell) for cell in body[0].cells[: min(years)]] if body else []
    if "geo" not in down or not set(down) <= {*DIMENSIONS, ""}:
        raise InputError(
            f"{sheet.name}: this layout is not supported. In the data browser, put the countries "
            "in rows and the years in columns, or download SDMX-CSV."
        )
    last_figure = max((row.number for row in body if _has_number(row)), default=0)
    for number, cells in body[1:]:
        if len(cells) - cells.count("") == 1 and not recognise_state(as_text(cells[0])):
            if number > last_figure:
                break  # the key to the flags begins
            continue  # a heading amid the states
        cells = cells + [""] * (len(header) + 1 - len(cells))
        own = {name: as_text(cell) for name, cell in zip(down, cells, strict=False) if name}
        for position, year in years.items():
            value, flag = _split_flag(cells[position])
            if position + 1 not in years:
                flag = as_text(cells[position + 1]) or flag
            yield Observation(sheet.place(number, year), fixed | own | {"time": year}, value, flag)
