"""Reads figures from bytes, as a command would from a file named f.csv."""

import io
from pathlib import Path

import pandas
import pytest
import xlwt

from railcst import InputError
from railcst.inputs.files import InputFile
from railcst.inputs.log import Log
from railcst.inputs.sheets import Dialect
from railcst.workflow.assess.figures import load_figures
from railcst.workflow.assess.loading import Inputs


def read(content, notes=None, **dialect):
    content = content.encode() if isinstance(content, str) else content
    log = Log()
    found = load_figures(
        Inputs([InputFile(Path("f.csv"), content)], dialect=Dialect(**dialect)), log
    ).merged
    log.report(lambda note: notes is None or notes.append(str(note)))
    return found


def problems(content):
    with pytest.raises(InputError) as caught:
        read(content)
    return caught.value.problems


def spreadsheet(kind, grid):
    stream = io.BytesIO()
    if kind == "xls":
        book = xlwt.Workbook()
        sheet = book.add_sheet("Figures")
        for r, row in enumerate(grid):
            for c, value in enumerate(row):
                sheet.write(r, c, value)
        book.save(stream)
    else:
        engine = {"xlsx": "openpyxl", "ods": "odf"}[kind]
        pandas.DataFrame([dict(enumerate(row)) for row in grid]).to_excel(
            stream, engine=engine, header=False, index=False
        )
    return stream.getvalue()
