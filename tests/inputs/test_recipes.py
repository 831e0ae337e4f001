"""Archived inputs are read again just as they were when the revision was issued."""

from pathlib import Path
from types import SimpleNamespace

import pytest

from railcst import InputError
from railcst.archive.record import Recipe
from railcst.inputs.files import InputFile
from railcst.inputs.log import Log
from railcst.inputs.sheets import Dialect
from railcst.workflow.assess.figures import load_figures
from railcst.workflow.assess.loading import Inputs
from railcst.workflow.assess.recipes import inputs_of, recipe_of
from tests.support.saving import by_openpyxl, by_xlsxwriter

CODED = [["Code", "Year", "SE"], ["N00", 2024, 55], ["X10", 2024, 2]]
OWN = [["state", "year", "accidents"], ["SE", 2024, 7]]


def figures(inputs):
    found = load_figures(inputs, log := Log()).merged
    log.raise_problems()
    return found.figures


def archived(inputs, without=()):
    recipe, files = recipe_of(inputs)
    stored = Recipe.model_validate_json(recipe.model_dump_json(exclude=set(without)))
    record = SimpleNamespace(recipe=stored, year=2026)
    return inputs_of(SimpleNamespace(record=record, path=Path, read=files.get))


def test_the_recipe_keeps_the_mapping():
    file = InputFile(Path("csi.xlsx"), by_openpyxl({"a": CODED}))
    inputs = Inputs([file], dialect=Dialect(indicators={"X10": "employees_killed"}))
    assert figures(archived(inputs)) == {"SE": {2024: {"accidents": 55, "employees_killed": 2}}}


def test_the_plain_name_in_the_archive_is_no_evidence():
    file = InputFile(Path("rail pa figures.csv"), b"unit,geo,time,value\nMIO_PKM,SE,2024,1\n")
    again = archived(Inputs([file]))
    assert again.figures[0].path.name == "rail_pa_figures.csv"
    assert figures(again) == figures(Inputs([file])) == {"SE": {2024: {"passenger_km": 10**6}}}


@pytest.mark.parametrize(
    ("content", "accidents"),
    [
        (by_xlsxwriter([OWN[0], ["SE", 2024, "=3+4"]]), 0),
        (b"unit,accident,geo,time,value\nNR,TOTAL,SE,2024,7\nNR,DGD,SE,2024,1\n", 7),
        (by_openpyxl({"Own": OWN, "Passed over then": CODED}), 7),
    ],
    ids=["dummy result", "other dataset", "new layout"],
)
def test_a_revision_of_release_1_0_is_recalculated_from_what_was_read_then(content, accidents):
    inputs = Inputs([InputFile(Path("f"), content)])
    with pytest.raises(InputError):
        figures(archived(inputs))
    then = archived(inputs, without=["input_rules", "indicators"])
    assert figures(then) == {"SE": {2024: {"accidents": accidents}}}
