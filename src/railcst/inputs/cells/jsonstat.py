"""JSON-stat 2.0, laid out as a sheet with one observation a row."""

import json
from math import prod
from typing import Any

from railcst.errors import InputError
from railcst.inputs.limits import ROWS, TEXT_CELLS, VALUES, Allowance
from railcst.inputs.log import quoted
from railcst.inputs.sheets import Origin, Row, Sheet, Value, stored_value

_CURE = "Download the dataset as JSON-stat 2.0, SDMX-CSV or TSV."


def read_jsonstat(origin: Origin, utf8: bytes, allowance: Allowance) -> Sheet:
    allowance.spend(VALUES._replace(wording="{:,} values"), sum(map(utf8.count, b",[{")))
    try:
        cube = json.loads(utf8)
    except json.JSONDecodeError as error:
        raise InputError.of(
            "this JSON is damaged or cut short.",
            "Download it again.",
            at=origin.name.at(f"line {error.lineno}"),
        ) from None
    except (ValueError, RecursionError):
        raise InputError.of("this JSON is damaged.", "Download it again.", at=origin.name) from None
    if not isinstance(cube, dict) or not {"id", "dimension", "value"} <= cube.keys():
        raise InputError.of(f"{_what_else(cube)}", at=origin.name)
    try:
        return Sheet(origin, _rows(cube, allowance))
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError):
        raise InputError.of(
            "this JSON-stat is damaged: its values and dimensions do not fit together.",
            "Download it again.",
            at=origin.name,
        ) from None


def _what_else(document: object) -> str:
    if isinstance(document, dict) and "findings" in document:
        return "these are the results of an assessment, not a table. Name them with --previous."
    if isinstance(document, dict) and "error" in document:
        return f"this is a server's error message, {quoted(document['error'])}. {_CURE}"
    return f"this JSON is not a JSON-stat 2.0 dataset. {_CURE}"


def _rows(cube: dict[str, Any], allowance: Allowance) -> list[Row]:
    codes = [_codes(cube["dimension"][name]["category"]) for name in cube["id"]]
    if [len(each) for each in codes] != cube["size"]:
        raise ValueError("the sizes do not match the dimensions")
    extension = cube.get("extension") or {}
    dataset = str(extension.get("id") or extension.get("datasetId") or "")
    status, cells = cube.get("status") or {}, prod(cube["size"])
    flags = {} if isinstance(status, str) else _by_position(status)
    header: list[Value] = ["dataflow", *map(str, cube["id"]), "OBS_VALUE", "OBS_FLAG"]
    allowance.spend(ROWS, len(cube["value"]))
    allowance.spend(TEXT_CELLS, len(cube["value"]) * len(header))
    titles = (str(cube.get("label") or ""), f"Last updated: {cube.get('updated') or ''}")
    rows = [*(Row(0, [title]) for title in titles), Row(0, header)]
    for position, value in _by_position(cube["value"]).items():
        if not 0 <= position < cells:
            raise ValueError("a value lies outside the dimensions")
        rest, coordinates = position, list[Value]()
        for dimension in reversed(codes):
            rest, index = divmod(rest, len(dimension))
            coordinates.insert(0, dimension[index])
        flag = status if isinstance(status, str) else str(flags.get(position) or "")
        rows.append(Row(position + 1, [dataset, *coordinates, stored_value(value), flag]))
    return rows


def _codes(category: dict[str, Any]) -> list[str]:
    index = category.get("index") or list(category["label"])
    if isinstance(index, list):
        return list(map(str, index))
    by_position = {position: code for code, position in index.items()}
    return [by_position[position] for position in range(len(index))]


def _by_position(values: list[Any] | dict[str, Any]) -> dict[int, Any]:
    if isinstance(values, list):
        return dict(enumerate(values))
    return {int(position): value for position, value in values.items()}
