"""From coded rows to figures."""

from collections.abc import Mapping, Sequence
from itertools import groupby

from railcst.errors import InputError
from railcst.inputs.figures.agency.codes import (
    KNOWN,
    indicators_in_force,
    meaning_of,
    unmapped_report,
)
from railcst.inputs.figures.agency.layout import CodedRow, CodedTable, coded_rows, stray_figure
from railcst.inputs.figures.merging import NOT_STATES, FigureSet, ReadFigure
from railcst.inputs.formatting import refuse_formatted
from railcst.inputs.limits import FIGURES, TABLE_ROWS
from railcst.inputs.log import Log, listed, quoted
from railcst.inputs.records.numbers import NumberError, NumberReader
from railcst.inputs.records.quantities import as_date, as_year, checked_figure, not_a_year
from railcst.inputs.sheets import Dialect, as_text, column_letter
from railcst.method.figures import DISTANCE_COLUMNS, Cell
from railcst.method.provenance import FigureSource

_MULTIPLES = {"thousand": 10**3, "million": 10**6, "billion": 10**9}


def read_coded_tables(
    tables: Sequence[CodedTable], found: FigureSet, dialect: Dialect, log: Log, alone: bool
) -> None:
    """`alone` says that the file has no figures in another layout."""
    headers = {code: h for code, h in indicators_in_force(dialect.indicators).items() if h}
    found.allowance.check(TABLE_ROWS, sum(len(table.sheet.rows) for table in tables))
    met: set[str] = set()
    for origin, own in groupby(tables, lambda table: table.sheet.origin):
        rows = [row for table in own for row in coded_rows(table, log)]
        unmapped = {row.code: row.name for row in rows if row.code not in headers}
        mapped = [row for row in rows if row.code in headers]
        found.allowance.check(FIGURES, sum(len(row.header.states) for row in mapped))
        found.unmapped |= unmapped
        met |= {row.code for row in rows}
        _read_mapped(mapped, headers, found, dialect, log)
        read = [f"{code} as {headers[code]}" for code in dict.fromkeys(row.code for row in mapped)]
        if rows:
            rest = f" Not mapped, and not read: {listed(list(unmapped), 5)}." if unmapped else ""
            log.note(
                origin.name,
                "taken for the Agency's common safety indicators, with "
                f"{', '.join(read) or 'no code that is mapped'}.{rest}",
            )
    if met and (absent := sorted(headers.keys() - KNOWN.keys() - met)):
        log.note(
            tables[0].sheet.origin.name, f"these mapped codes are not in it: {listed(absent)}."
        )
    if alone and not found.entries and not log.problems:
        raise InputError.of(
            f"{_why_nothing(tables, found.unmapped)}", at=tables[0].sheet.origin.name
        )


def _why_nothing(tables: Sequence[CodedTable], unmapped: Mapping[str, str]) -> str:
    if unmapped:
        return f"no code that is mapped has a figure. {unmapped_report(unmapped)}"
    if all(table.code_at is None for table in tables):
        return (
            "the states run across the top, but no column says which figure a row holds. Add a "
            "column Code, with codes such as N00."
        )
    return "there are no figures below the header. Fill them in."


def _read_mapped(
    rows: Sequence[CodedRow],
    headers: Mapping[str, str],
    found: FigureSet,
    dialect: Dialect,
    log: Log,
) -> None:
    numbers = NumberReader(
        (row.cell(at) for row in rows for at in row.header.states), dialect.decimal
    )
    for row in {row.code: row for row in reversed(rows)}.values():
        _doubt_unit(row, headers[row.code], log)
    for row in {id(row.header): row for row in rows}.values():
        top = row.header.row
        names = [top.cells[at] for at in row.header.states]
        refuse_formatted(row.sheet, top.number, [], log, prose=names)
    for row in rows:
        sheet, header, (number, cells) = row.sheet, row.header, row.row
        period, place = row.cell(header.year_at), sheet.place(number)
        if len(cells) <= max(header.states) or len(cells) > len(header.row.cells):
            log.problem(
                place,
                f"the row has {len(cells)} cells and the header {len(header.row.cells)}.",
                "Give each state one cell, empty where unknown.",
            )
            continue
        if (at := stray_figure(row)) is not None:
            log.problem(
                sheet.place(number, column_letter(at)),
                f"{quoted(cells[at])} stands under no state, so the row's cells may have shifted.",
                "Move them back, or give the column a header.",
            )
            continue
        states = [at for at, state in header.states.items() if state not in NOT_STATES]
        if refuse_formatted(
            sheet, number, [period, *(cells[at] for at in states)], log, [row.code]
        ):
            continue
        if (year := as_year(period)) is None:
            log.problem(sheet.place(number, "year"), *not_a_year(period))
            continue
        column, multiple = meaning_of(headers[row.code])
        source = FigureSource(sheet.origin.short_name, row.code)
        for at, state in header.states.items():
            if state in NOT_STATES:
                found.passed_over.add(as_text(header.row.cells[at]))
                continue
            try:
                if (value := numbers.read(cells[at])) is not None:
                    figure = checked_figure(column, value * multiple)
                    entry = ReadFigure(figure, place, source, day=as_date(period))
                    found.add(Cell(state, year, column), entry, log)
            except NumberError as error:
                log.problem(sheet.place(number, as_text(header.row.cells[at])), *error.args)


def _doubt_unit(row: CodedRow, header: str, log: Log) -> None:
    column, multiple = meaning_of(header)
    named = [size for word, size in _MULTIPLES.items() if word in row.name.lower()]
    if column in DISTANCE_COLUMNS and named and multiple not in named:
        log.note(
            row.sheet.place(row.row.number),
            f"{row.code} is read as {header}, but its name is {quoted(row.name)}.",
            "Check its unit under [input.indicators].",
        )
