"""Which dataset a download is, and which of its observations are figures for the assessment."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from itertools import chain

from railcst.errors import InputError
from railcst.inputs.figures.eurostat.layouts import Download, Observation
from railcst.inputs.figures.eurostat.vocabulary import bare, code_of
from railcst.inputs.figures.merging import NOT_STATES, Entry, FigureSet
from railcst.inputs.log import Log
from railcst.inputs.records.numbers import NumberError, NumberReader
from railcst.inputs.records.quantities import as_year, checked_figure
from railcst.inputs.sheets import Dialect
from railcst.method.figures import Cell
from railcst.states import recognise_state

_PERSONS = {
    "PAS": "passengers",
    "EMP": "employees",
    "LV_USR": "level_crossing_users",
    "OTH": "others",
    "UA_PER": "unauthorised",
    "TOTAL": "total",
}
_TRAIN_KM = {"THS_TRKM": 10**3, "MIO_TRKM": 10**6, "TRKM": 1}
_ROAD = re.compile(r"road|motorway|^mway|^rd_|_rd$|^bus|^car$|lorr|moped", re.IGNORECASE)


@dataclass(frozen=True)
class Dataset:
    code: str
    dimensions: tuple[str, ...]  # beside frequency, unit, state and year
    units: Mapping[str, int]  # and what turns each into ones or km
    columns: Mapping[tuple[str, ...], str]  # by the codes of the dimensions
    lack: str  # what a download without any of these observations is missing


DATASETS = (
    Dataset(
        "tran_sf_railvi",
        ("accident", "victim", "pers_cat"),
        {"NR": 1},
        {
            ("TOTAL", victim, code): f"{persons}_{harm}"
            for code, persons in _PERSONS.items()
            for victim, harm in (("KIL", "killed"), ("INJ_SRL", "injured"))
        },
        "it has no total over all accidents, and the types of accident overlap, so they cannot "
        'be added up. Download it again with the accident "Total"',
    ),
    Dataset(
        "tran_sf_railac",
        ("accident",),
        {"NR": 1},
        {
            ("TOTAL",): "accidents",
            ("LVLCROS",): "level_crossing_accidents",
            ("RSTK_MOT",): "accidents_to_persons",
        },
        "it has neither the total of all accidents, nor those at level crossings, nor those to "
        "persons. Download it again with TOTAL, LVLCROS and RSTK_MOT",
    ),
    Dataset(
        "rail_pa_total",
        (),
        {"MIO_PKM": 10**6, "THS_PKM": 10**3, "PKM": 1},
        {(): "passenger_km"},
        "it counts passengers, where passenger-km are needed. Download it again with the unit "
        '"Millions of passenger-kilometres" (MIO_PKM)',
    ),
    Dataset(
        "rail_tf_passmov",
        ("vehicle",),
        _TRAIN_KM,
        {("TOTAL",): "passenger_train_km"},
        'it has no train-km for all vehicles. Download it again with the vehicle "Total"',
    ),
    Dataset(
        "rail_tf_traveh",
        ("train", "vehicle", "mot_nrg"),
        _TRAIN_KM,
        {("TOTAL", "TOTAL", "TOTAL"): "train_km"},
        'it has no train-km for all trains. Download it again with "Total" in every dimension',
    ),
    Dataset(
        "rail_tf_trainmv",
        ("train",),
        _TRAIN_KM,
        {("TOTAL",): "train_km"},
        'it has no train-km for all trains. Download it again with the train "Total"',
    ),
    Dataset(
        "rail_if_tracks",
        ("tra_infr",),
        {"KM": 1},
        {("TOTAL",): "track_km"},
        'it has no length of all tracks. Download it again with the infrastructure "Total"',
    ),
)


def datasets_with(column: str) -> list[str]:
    return [dataset.code for dataset in DATASETS if column in dataset.columns.values()]


def figures_of_download(download: Download, dialect: Dialect, log: Log) -> FigureSet:
    shapes: set[tuple[str, ...]] = set()
    codes: set[str] = set()
    wanted = []
    for obs in chain.from_iterable(download.sheets):
        shapes.add(shape := tuple(obs.dimensions))
        codes.update(obs.dimensions.values())
        if (shaped := _dataset_of_shape(shape)) and (column := _column(obs, shaped)):
            wanted.append((obs, column))
    dataset = _recognise(download, shapes, codes)
    if not wanted:
        raise InputError(f"{download.name}: nothing usable in {dataset.code}: {dataset.lack}.")
    numbers = NumberReader((obs.value for obs, _ in wanted), dialect.decimal, download.decimal)
    found, faults = FigureSet(dataset=dataset.code), len(log.problems)
    for obs, column in wanted:
        try:
            _add(found, obs, column, dataset, numbers, log)
        except NumberError as error:
            log.problem(obs.place, str(error))
    if not found.entries and len(log.problems) == faults:
        raise InputError(
            f"{download.name}: nothing usable in {dataset.code}: it has no yearly figure for any "
            "state. Download it again with annual data for single countries."
        )
    if "train_km" in dataset.columns.values():
        log.note(
            download.name,
            "Eurostat's train-km often differ by over 5 % from the Agency's indicator R01. "
            "Where you have both, name the one that is to prevail first.",
        )
    return found


def _column(obs: Observation, dataset: Dataset) -> str | None:
    if code_of(obs.dimensions["unit"]) not in dataset.units:
        return None
    return dataset.columns.get(tuple(code_of(obs.dimensions[name]) for name in dataset.dimensions))


def _add(
    found: FigureSet,
    obs: Observation,
    column: str,
    dataset: Dataset,
    numbers: NumberReader,
    log: Log,
) -> None:
    geo, period = bare(obs.dimensions["geo"]), bare(obs.dimensions["time"])
    if code_of(obs.dimensions.get("freq", "A")) != "A" or re.search(r"\d-?[QMS]\d", period):
        return
    state, year = recognise_state(geo), as_year(re.sub("-01-01.*", "", period))
    if state is None or state in NOT_STATES:
        found.passed_over.add(geo)
    elif year is None:
        raise NumberError(f"{period!r} is not a year. Download the file again with annual data.")
    elif (value := numbers.read(obs.value)) is not None:
        figure = checked_figure(column, value * dataset.units[code_of(obs.dimensions["unit"])])
        entry = Entry(figure, obs.place.rpartition(", column")[0], _flag_letters(obs.flag))
        found.add(Cell(state, year, column), entry, log)


def _flag_letters(flag: str) -> str:
    """Eurostat's letters, also where an export with labels spells them out."""
    flag = re.sub(r"\(.*?\)", "", bare(flag).lower()).partition("|")[0].strip()
    if re.fullmatch("[a-z]{0,4}", flag):
        return flag
    words = {"break": "b", "definition": "d", "estimated": "e", "forecast": "f", "imputed": "i"}
    words |= {"provisional": "p", "revised": "r", "reliability": "u"}
    return "".join(letter for word, letter in words.items() if word in flag)


@cache
def _dataset_of_shape(dimensions: tuple[str, ...]) -> Dataset | None:
    own = set(dimensions) - {"freq"}
    return next((d for d in DATASETS if own == {"geo", "time", "unit", *d.dimensions}), None)


def _recognise(download: Download, shapes: set[tuple[str, ...]], codes: set[str]) -> Dataset:
    """By its dimensions and its unit. A dataset's code, where the file has one, must agree."""
    if not shapes:
        raise InputError(f"{download.name}: the download holds no observations. Download it again.")
    if any(_ROAD.search(text) for text in (*download.datasets, *codes)):
        raise InputError(
            f"{download.name}: nothing usable: these are road data. For railway accidents, "
            "download tran_sf_railvi and tran_sf_railac."
        )
    units = {code_of(code) for code in codes}
    for dataset in DATASETS:
        shaped = all(_dataset_of_shape(shape) is dataset for shape in shapes)
        counts_passengers = dataset.code == "rail_pa_total" and "THS_PAS" in units
        in_its_unit = counts_passengers or not units.isdisjoint(dataset.units)
        if shaped and in_its_unit and download.datasets <= {dataset.code}:
            return dataset
    what = ", ".join(sorted(download.datasets)) or "a dataset by " + ", ".join(sorted(min(shapes)))
    raise InputError(
        f"{download.name}: nothing usable: this is {what}. Download one of "
        f"{', '.join(dataset.code for dataset in DATASETS)}, with all its dimensions and its "
        "unit, as codes or English labels."
    )
