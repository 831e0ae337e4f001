"""Tables saved in the ways of several programs, and read back under a given name."""

import io
import zipfile
from pathlib import Path

import openpyxl
import xlsxwriter

from railcst.inputs.files import InputFile
from railcst.inputs.log import Log
from railcst.workflow.assess.figures import load_figures
from railcst.workflow.assess.loading import Inputs


def read_named(name, content):
    """The figures and the notes."""
    content, log = content.encode() if isinstance(content, str) else content, Log()
    found = load_figures(Inputs([InputFile(Path(name), content)]), log).merged
    log.raise_problems()
    return found.figures, list(map(str, log.notes))


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as package:
        for name, content in files.items():
            package.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def by_openpyxl(sheets, change=lambda book: None):
    """It stores a formula without any result."""
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, grid in sheets.items():
        sheet = book.create_sheet(title)
        for row in grid:
            sheet.append(row)
    change(book)
    book.save(stream)
    return stream.getvalue()


def by_xlsxwriter(grid):
    """It stores 0 as the result of every formula."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(grid):
            sheet.write_row(number, 0, row)
    return stream.getvalue()
