"""The datasets that hold figures, and which of their observations those are."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

_PERSONS = {
    "PAS": "passengers",
    "EMP": "employees",
    "LV_USR": "level_crossing_users",
    "OTH": "others",
    "UA_PER": "unauthorised",
    "TOTAL": "total",
}
_TRAIN_KM = {"THS_TRKM": 10**3, "MIO_TRKM": 10**6, "TRKM": 1}
_ACCIDENTS = ("COLLIS", "COLLIS_X_LVLCROS", "DERAIL", "LVLCROS", "RSTK_FIRE", "RSTK_MOT", "OTH")
_TRAINS = ("TRN_GD", "TRN_OTH", "TRN_PAS")
# Codes that tell these datasets from those of other transport with the same dimensions.
ONLY_IN_RAIL = {
    *("COLLIS_X_LVLCROS", "DERAIL", "LVLCROS", "RSTK_FIRE", "RSTK_MOT"),
    *("EMP", "LV_USR", "UA_PER", "RT_ELC", *_TRAIN_KM),
}


@dataclass(frozen=True)
class Dataset:
    code: str
    subject: str
    dimensions: tuple[str, ...]  # beside frequency, unit, state and year
    units: Mapping[str, int]  # and what turns each into ones or km
    columns: Mapping[tuple[str, ...], str]  # by the codes of the dimensions
    unused: tuple[str, ...]  # its other codes
    lack: str  # what a download without any of these observations is missing

    @property
    def shape(self) -> set[str]:
        return {"unit", *self.dimensions}

    @property
    def codes(self) -> set[str]:
        return {*self.units, *self.unused, *(code for key in self.columns for code in key)}


DATASETS = (
    Dataset(
        "tran_sf_railvi",
        "victims of railway accidents",
        ("accident", "victim", "pers_cat"),
        {"NR": 1},
        {
            ("TOTAL", victim, code): f"{persons}_{harm}"
            for code, persons in _PERSONS.items()
            for victim, harm in (("KIL", "killed"), ("INJ_SRL", "injured"))
        },
        (*_ACCIDENTS, "UNK"),
        "it has no total over all accidents, and the types of accident overlap, so they cannot "
        'be added up. Download it again with the accident "Total"',
    ),
    Dataset(
        "tran_sf_railac",
        "railway accidents",
        ("accident",),
        {"NR": 1},
        {
            ("TOTAL",): "accidents",
            ("LVLCROS",): "level_crossing_accidents",
            ("RSTK_MOT",): "accidents_to_persons",
        },
        (*_ACCIDENTS, "UNK"),
        "it has neither the total of all accidents, nor those at level crossings, nor those to "
        "persons. Download it again with TOTAL, LVLCROS and RSTK_MOT",
    ),
    Dataset(
        "rail_pa_total",
        "passenger-km by rail",
        (),
        {"MIO_PKM": 10**6, "THS_PKM": 10**3, "PKM": 1},
        {(): "passenger_km"},
        ("THS_PAS",),
        "it counts passengers, where passenger-km are needed. Download it again with the unit "
        '"Millions of passenger-kilometres" (MIO_PKM)',
    ),
    Dataset(
        "rail_tf_passmov",
        "passenger train-km",
        ("vehicle",),
        _TRAIN_KM,
        {("TOTAL",): "passenger_train_km"},
        ("TRN_CV", "TRN_HSPD", "TRN_THSPD"),
        'it has no train-km for all vehicles. Download it again with the vehicle "Total"',
    ),
    Dataset(
        "rail_tf_traveh",
        "train-km",
        ("train", "vehicle", "mot_nrg"),
        _TRAIN_KM,
        {("TOTAL", "TOTAL", "TOTAL"): "train_km"},
        (*_TRAINS, "LOC", "RCA", "DIE", "ELC"),
        'it has no train-km for all trains. Download it again with "Total" in every dimension',
    ),
    Dataset(
        "rail_tf_trainmv",
        "train-km",
        ("train",),
        _TRAIN_KM,
        {("TOTAL",): "train_km"},
        _TRAINS,
        'it has no train-km for all trains. Download it again with the train "Total"',
    ),
    Dataset(
        "rail_if_tracks",
        "length of railway tracks",
        ("tra_infr",),
        {"KM": 1},
        {("TOTAL",): "track_km"},
        ("RT_ELC", "RT_NELC"),
        'it has no length of all tracks. Download it again with the infrastructure "Total"',
    ),
)


def datasets_with(column: str) -> list[str]:
    return [dataset.code for dataset in DATASETS if column in dataset.columns.values()]


def dataset_of_shape(dimensions: Collection[str]) -> Dataset | None:
    return next((d for d in DATASETS if d.shape == set(dimensions) - {"freq"}), None)
