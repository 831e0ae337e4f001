"""The office corrects or confirms figures. They go to its own table, and no download is edited."""

from collections.abc import Mapping
from pathlib import Path

from railcst.inputs.checked import BLANK, with_rows
from railcst.inputs.files import InputFile
from railcst.method.figures import Cell
from railcst.method.provenance import CheckedFigure
from railcst.settings import Settings
from railcst.storage.files import locked, replace_file
from railcst.workflow.assess.loading import dialect_of


def checked_table(settings: Settings, added: Mapping[Cell, CheckedFigure]) -> InputFile:
    """It is the table as it would be with these rows. Nothing is written."""
    path = settings.checked_file
    table = InputFile.read(path) if path.exists() else InputFile(path, BLANK)
    return InputFile(path, with_rows(table, added, dialect_of(settings)))


def add_checked(settings: Settings, added: Mapping[Cell, CheckedFigure]) -> Path:
    path = settings.checked_file
    with locked(path.with_name(".checked-lock")):
        replace_file(path, checked_table(settings, added).given)
    return path
