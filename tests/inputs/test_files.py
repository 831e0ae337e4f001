"""Packed files, files of other kinds, and the limits."""

import gzip
import io
import json
import zipfile
from fractions import Fraction
from pathlib import Path

import pytest

import railcst
from railcst import InputError
from tests.support.downloads import DOWNLOADS
from tests.support.reading import problems, read, spreadsheet
from tests.support.saving import by_openpyxl, read_named, zipped

HEADER = "state,year,accidents\n"
TABLE = HEADER + "SE,2024,7\n"
SPACES = b" " * 25_000_001


def test_every_table_in_a_zip_file_is_read():
    files = {
        "a.tsv.gz": DOWNLOADS["gzipped"],
        "b.xlsx": by_openpyxl({"b": [["state", "year", "accidents"], ["EL", 2024, 7]]}),
        "flags.htm": "<html>p: provisional</html>",
        "__MACOSX/._b.xlsx": b"\0\5\x16\7",
    }
    figures, notes = read_named("f.zip", zipped(files))
    assert figures == {"EL": {2024: {"passenger_km": 1_270_000_000, "accidents": 7}}}
    assert "f.zip, file 'flags.htm': this is a web page" in notes[0]
    assert "f.zip, file 'a.tsv.gz': taken for Eurostat's rail_pa_total" in notes[1]


def test_one_file_in_a_zip_file_does_not_settle_the_numbers_of_another():
    files = {
        "a.csv": "state;year;track_km\nSE;2023;2,5\n",
        "b.csv": "state;year;track_km\nSE;2024;1.270\n",
    }
    assert (
        "file 'b.csv', row 2, column track_km: '1.270' is ambiguous" in problems(zipped(files))[0]
    )
    assert read(zipped(files), decimal="comma").figures["SE"][2023]["track_km"] == Fraction("2.5")


def with_password(package):
    """Sets the first bit of the general purpose flags, in the zip file's directory."""
    at = package.index(b"PK\1\2") + 8
    return package[:at] + b"\1" + package[at + 1 :]


def xls_with_password():
    """Makes a FilePass record of the one that follows the workbook's first."""
    return spreadsheet("xls", [["a"]]).replace(b"\xe1\0\2\0\xb0\4", b"\x2f\0\2\0\xb0\4", 1)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"%PDF-1.7\n%\xe2\xe3", "this is a PDF"),
        (b"<!DOCTYPE html><html>", "a web page"),
        (b'<?xml version="1.0"?><m:GenericData>', "this is XML"),
        (b"7z\xbc\xaf\x27\x1c\0", "Unpack it first"),
        (gzip.compress(b"X\n\0\0\0\3", mtime=0), "R's own format"),
        (b"\1\2\0\3", "neither a text table nor a spreadsheet"),
        (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "other than a spreadsheet"),
        (zipped({}), "the file is empty"),
        (with_password(zipped({"a.csv": TABLE})), "file 'a.csv': it has a password"),
        (xls_with_password(), "has a password"),
        ('{"format": 1, "findings": []}', "--previous"),
        ('{"error": [{"status": 404}]}', "a server's error message"),
        ('[{"state": "SE"}]', "not a JSON-stat 2.0 dataset"),
        (HEADER + "x" * 200_000, "row 2: a cell is longer than the limit"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_a_sound_file_is_not_called_damaged(content, cause):
    (problem,) = problems(content)
    assert cause in problem
    assert "damaged" not in problem


@pytest.mark.parametrize("layout", ["gzipped", "zipped", "workbook", "JSON-stat"])
def test_a_file_that_is_cut_short_is(layout):
    assert "damaged" in problems(DOWNLOADS[layout][:-30])[0]


def with_stray_cell(book):
    book["a"]["XFD1048576"] = 1


def ods_of_repeats(rows, text):
    cell = (
        f'<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>'
    )
    row = f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>'
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    content = f"<table:table>{row}</table:table>"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "", "content.xml": content})


ABOVE_THE_LIMITS = {
    "gzip": (lambda: gzip.compress(SPACES * 2, 1), "50 MB"),
    "zip": (lambda: zipped({"a": SPACES, "b": SPACES}), "50 MB"),
    "workbook": (lambda: zipped({"content.xml": SPACES * 2}), "50 MB"),
    "repeated text": (lambda: ods_of_repeats(60_000, "x" * 1000), "50 MB"),
    "files": (lambda: zipped(dict.fromkeys(map(str, range(1001)), "")), "1,000 files"),
    "rows": (lambda: HEADER + "SE,2024,1\n" * 500_001, "500,000 rows"),
    "own rows": (lambda: HEADER + "SE,2024,1\n" * 50_000, "50,000 rows"),
    "cells": (lambda: ("a" + "," * 999 + "\n") * 10_002, "10,000,000 cells"),
    "columns": (lambda: "a," * 16_385, "16,384 columns"),
    "stray cell": (lambda: by_openpyxl({"a": []}, with_stray_cell), "1,500,000 cells"),
    "repeated rows": (lambda: ods_of_repeats(10**9, "x"), "1,500,000 cells"),
    "long texts": (lambda: "".join(f"🚂{n:0300}\n" for n in range(50_001)), "500,000 different"),
    "values": (lambda: json.dumps({"value": [1] * 500_001}), "500,000 values"),
    "figures": (
        lambda: "unit,geo" + ",2024" * 100 + ("\nMIO_PKM,SE" + ",1" * 100) * 1001,
        "100,000 figures",
    ),
}


@pytest.mark.parametrize("case", ABOVE_THE_LIMITS)
def test_limits(case):
    write, limit = ABOVE_THE_LIMITS[case]
    assert f"f.csv: it has more than the limit of {limit}" in problems(write())[0]


def test_a_large_file_is_refused_by_its_size():
    with Path("big.csv").open("wb") as big:
        big.truncate(50_000_001)
    with pytest.raises(InputError, match="limit of 50 MB"):
        railcst.assess("big.csv")


def test_empty_rows_below_a_table_do_not_count():
    assert read(TABLE + ",,\r\n" * 1_048_574).figures == {"SE": {2024: {"accidents": 7}}}


def test_reading_stops_after_a_thousand_faults():
    found = problems(HEADER + "SE,2024,two\n" * 2000)
    assert "row 1002, column accidents: reading stopped here" in found[-1]


@pytest.mark.parametrize("method", [zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_damage_in_any_kind_of_compression(method):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method) as package:
        package.writestr("a.csv", TABLE * 20)
    sound = stream.getvalue()
    assert "zip file is damaged" in problems(sound[:44] + b"\xff" * 20 + sound[64:])[0]
