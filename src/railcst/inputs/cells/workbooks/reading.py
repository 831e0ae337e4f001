"""A workbook's values as sheets, with a word on all that they would conceal."""

import io
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import groupby, product, zip_longest
from typing import Any
from zipfile import ZipFile

from python_calamine import CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from railcst.errors import Fault, InputError
from railcst.inputs.cells.other_kinds import NotATableError
from railcst.inputs.cells.packed import ZIP
from railcst.inputs.cells.pool import CellPool
from railcst.inputs.cells.workbooks.dummies import Grid, is_above_zero
from railcst.inputs.cells.workbooks.ods import survey_ods
from railcst.inputs.cells.workbooks.survey import Marked, Survey
from railcst.inputs.cells.workbooks.xls import survey_xls
from railcst.inputs.cells.workbooks.xlsx import survey_xlsx
from railcst.inputs.formatting import FormattedText, formatted
from railcst.inputs.limits import BYTES, FORMATTED_CELLS, ROWS, WORKBOOK_CELLS, Allowance
from railcst.inputs.log import Log, listed
from railcst.inputs.sheets import Origin, Row, Sheet, as_text, column_letter, stored_value
from railcst.inputs.spelling import split_unit

_RECALCULATE = (
    "Open the file in a spreadsheet program, recalculate it (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 "
    "in LibreOffice), and save it."
)
_UNSEEN = "in an {} file, a footnote mark or struck-out text is read like any other."
_UNPOOLED = (bool, FormattedText)  # the pool would take them for 1, and for plain text
_LABELS = ("year", "time", "timeperiod", "obstime", "indicator", "scale", "firstyear", "lastyear")
_LOOK = "Make sure that no figure has any."


def read_workbook(origin: Origin, content: bytes, allowance: Allowance, log: Log) -> list[Sheet]:
    try:
        surveys = _surveys(origin, content, log) if origin.rules.checks_formulas else []
        # calamine takes memory for every cell up to the last, so this must come first.
        allowance.spend(WORKBOOK_CELLS, sum(survey.height * survey.width for survey in surveys))
        allowance.check(BYTES, sum(survey.characters for survey in surveys))
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
            about = book.sheets_metadata
            looks = surveys if origin.rules.heeds_formatting else []
            grids = {
                facts.name: _grid(book.get_sheet_by_name(facts.name), survey, origin, allowance)
                for facts, survey in zip_longest(about, looks[: len(about)])
            }
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException:  # on some damaged files the reader panics, which is no Exception
        raise InputError.of(
            "this workbook is damaged.", "Download or save it again.", at=origin.name
        ) from None
    pool = CellPool(stored_value, allowance, origin.rules)
    sheets = [
        Sheet(origin, list(_rows(grid, pool)), title, one_of_several=len(about) > 1)
        for title, grid in grids.items()
    ]
    for sheet, facts in zip(sheets, about, strict=False):
        if sheet.rows and facts.visible != SheetVisibleEnum.Visible:
            log.note(sheet.name, "this sheet is hidden, but is read like any other.")
    surveyed = list(zip(sheets, surveys, grids.values(), strict=False))
    for sheet, survey, _ in surveyed:
        _note_hidden(sheet, survey, log)
        if survey.has_conditional_effects and origin.rules.heeds_formatting:
            text = "a conditional format may strike out or raise text here, which is not checked."
            log.note(sheet.name, text, _LOOK)
    if faults := [fault for each in surveyed for fault in _faults(*each, grids)]:
        raise InputError(*faults)
    if any(s.zeros for s in surveys) and not any(s.has_other_results for s in surveys):
        log.note(origin.name, "every formula in it gives 0, which may be a dummy.", _RECALCULATE)
    return sheets


def _surveys(origin: Origin, content: bytes, log: Log) -> list[Survey]:
    name, with_styles = origin.name, origin.rules.heeds_formatting
    if not content.startswith(ZIP):
        surveys = survey_xls(name, content)
        if with_styles:
            log.note(name, _UNSEEN.format("xls"), f"{_LOOK} Or save it as xlsx.")
        return surveys
    with ZipFile(io.BytesIO(content)) as package:
        parts = {part.replace("\\", "/").lower() for part in package.namelist()}
        if "xl/workbook.xml" in parts:
            return survey_xlsx(package, with_styles)
        if "xl/workbook.bin" in parts:
            log.note(
                name, "an xlsb file's formulas and hidden rows are not checked.", "Prefer xlsx."
            )
            if with_styles:
                log.note(name, _UNSEEN.format("xlsb"), _LOOK)
            return []
        if "mimetype" in parts and b"spreadsheet" in package.read("mimetype"):
            if b"encryption-data" in package.read("META-INF/manifest.xml"):
                raise InputError.of(
                    "this workbook has a password.", "Save it without one.", at=name
                )
            return survey_ods(package, with_styles)
    if any(part.startswith("xl/") for part in parts):
        raise LookupError("the workbook's main part is missing")
    raise NotATableError.of_kind(name, "a document other than a spreadsheet")


def _grid(
    sheet: CalamineSheet, survey: Survey | None, origin: Origin, allowance: Allowance
) -> list[list[Any]]:
    if sheet.end:
        allowance.spend(ROWS, sheet.end[0] + 1)
        allowance.check(WORKBOOK_CELLS, (sheet.end[0] + 1) * (sheet.end[1] + 1))
    grid = sheet.to_python(skip_empty_area=False)
    merged = [(range(t, b + 1), left) for (t, left), (b, _) in sheet.merged_cell_ranges or ()]
    if survey:
        merged += survey.merged_down
        _mark_formatted(grid, survey, allowance)
    _fill_merged(grid, merged, numbers_too=origin.rules.heeds_formatting)
    return grid


def _mark_formatted(grid: list[list[Any]], survey: Survey, allowance: Allowance) -> None:
    for rows, columns, appearance in survey.formatted:
        allowance.spend(FORMATTED_CELLS, len(rows) * len(columns))
        for row, column in product(rows, columns):
            is_there = row < len(grid) and column < len(grid[row])
            if is_there and (text := as_text(stored_value(grid[row][column]))):
                grid[row][column] = formatted(text, appearance, Marked(row, column, "").address)


def _fill_merged(
    grid: list[list[Any]], merged: Iterable[tuple[range, int]], numbers_too: bool
) -> None:
    """A state or a year that is merged down belongs to each of its rows. A figure does not."""

    @cache
    def holds_labels(column: int) -> bool:
        headers = (cells[column] for cells in grid[:200] if isinstance(cells[column], str))
        return numbers_too and any(split_unit(header)[0] in _LABELS for header in headers)

    for rows, column in merged:
        if rows.start < len(grid) and column < len(grid[rows.start]):
            label = grid[rows.start][column]
            if isinstance(label, str) or holds_labels(column):
                for cells in grid[rows.start + 1 : rows.stop]:
                    cells[column] = label


def _rows(grid: Grid, pool: CellPool[object]) -> Iterator[Row]:
    for number, raw in enumerate(grid, 1):
        cells = [pool[cell] if type(cell) not in _UNPOOLED else _unpooled(cell) for cell in raw]
        if cells.count("") < len(cells):
            yield Row(number, cells)


def _unpooled(cell: object) -> str:
    return cell if isinstance(cell, FormattedText) else str(cell)


def _faults(sheet: Sheet, survey: Survey, grid: Grid, grids: Mapping[str, Grid]) -> Iterator[Fault]:
    for cell in survey.errors[:100]:
        yield Fault(
            f"shows the error {cell.text}.",
            "Mend the formula, or empty the cell if the figure is unknown.",
            sheet.name.at(f"cell {cell.address}"),
        )
    dummies = (cell for cell in survey.zeros if is_above_zero(cell.text, grid, grids))
    if cells := [cell.address for cell in (*survey.uncalculated, *dummies)]:
        others = f" So do {listed(cells[1:], most=5)}." if cells[1:] else ""
        yield Fault(
            f"holds a formula that was never calculated.{others}",
            _RECALCULATE,
            sheet.name.at(f"cell {cells[0]}"),
        )


def _note_hidden(sheet: Sheet, survey: Survey, log: Log) -> None:
    hidden_rows = _among(survey.hidden_rows, survey.height)
    rows = [row.number for row in sheet.rows if row.number - 1 in hidden_rows]
    columns = [
        index
        for index in sorted(_among(survey.hidden_columns, survey.width))
        if any(index < len(row.cells) and row.cells[index] != "" for row in sheet.rows)
    ]
    for noun, found, name in (("row", rows, str), ("column", columns, column_letter)):
        if spans := ["–".join(map(name, ends)) for ends in _runs(found)]:
            subject = (
                f"these {noun}s are hidden, but are"
                if found[1:]
                else f"this {noun} is hidden, but is"
            )
            place = sheet.name.at(f"{noun}{'s' if found[1:] else ''} {listed(spans, most=200)}")
            log.note(place, f"{subject} read like any other.")


def _among(spans: Iterable[range], size: int) -> Collection[int]:
    return {index for span in spans for index in range(span.start, min(span.stop, size))}


def _runs(numbers: Sequence[int]) -> Iterator[list[int]]:
    """The first and last of each run of consecutive numbers."""
    for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        first, *rest = (number for _, number in run)
        yield [first, *rest[-1:]]
