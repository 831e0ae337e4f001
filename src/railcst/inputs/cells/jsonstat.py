"""JSON-stat 2.0, laid out as a sheet with one observation a row."""

import json
from math import prod
from typing import Any

from railcst.errors import InputError
from railcst.inputs.sheets import Row, Sheet, Value, stored_value


def read_jsonstat(name: str, text: str) -> Sheet:
    try:
        cube = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{name}, line {error.lineno}: this JSON is damaged or cut short. Download it again."
        ) from None
    except (ValueError, RecursionError):
        raise InputError(f"{name}: this JSON is damaged. Download it again.") from None
    try:
        return Sheet(name, _rows(cube))
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError):
        raise InputError(
            f"{name}: this JSON is not a whole JSON-stat 2.0 dataset. Download it again as "
            "JSON-stat 2.0, SDMX-CSV or TSV. (Earlier results go with --previous.)"
        ) from None


def _rows(cube: dict[str, Any]) -> list[Row]:
    codes = [_codes(cube["dimension"][name]["category"]) for name in cube["id"]]
    if [len(each) for each in codes] != cube["size"]:
        raise ValueError("the sizes do not match the dimensions")
    extension = cube.get("extension") or {}
    dataset = str(extension.get("id") or extension.get("datasetId") or "")
    status, cells = cube.get("status") or {}, prod(cube["size"])
    flags = {} if isinstance(status, str) else _by_position(status)
    rows = [Row(0, ["dataflow", *map(str, cube["id"]), "OBS_VALUE", "OBS_FLAG"])]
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
