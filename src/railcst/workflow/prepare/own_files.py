"""The office gives a file, which is checked, kept in its folder and named in the settings."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path, PurePosixPath
from typing import Literal

from railcst.documents.pdf.assets import logo_url
from railcst.errors import Fault, InputError, unheard
from railcst.inputs.cells.opening import open_sheets
from railcst.inputs.figures.reading import read_figures
from railcst.inputs.files import InputFile
from railcst.inputs.log import Log
from railcst.inputs.records.header_row import Layout, has_header
from railcst.method.provenance import Coverage, FigureSource
from railcst.settings import Settings, load_settings
from railcst.settings.writing import Key, as_written, change_settings
from railcst.storage.files import replace_file
from railcst.workflow.assess.assessing import assess_inputs
from railcst.workflow.assess.loading import dialect_of, gather
from railcst.workflow.prepare.new_office import is_blank

Listing = Literal["data", "accidents"]  # the settings that list files, of which the first prevails
_ACCIDENTS = Layout(required=("state", "year", "category"), numbers=())


@dataclass(frozen=True)
class FigureFile:
    """This is what a file of figures was taken for."""

    path: Path
    sources: Sequence[FigureSource] = ()
    extent: Coverage | None = None  # every state, year and column that it has a figure for
    notes: Sequence[Fault] = ()
    faults: Sequence[Fault] = ()

    @property
    def datasets(self) -> set[str]:
        return {s.dataset for s in self.sources if s.dataset and not s.through}


def described(file: InputFile | Path, settings: Settings) -> FigureFile:
    log, dialect, path = Log(), dialect_of(settings), file if isinstance(file, Path) else file.path
    with log.collecting():
        sheets = open_sheets(InputFile.read(file) if isinstance(file, Path) else file, dialect, log)
        if any(has_header(sheet, _ACCIDENTS) for sheet in sheets):
            cure = "Add it as such, or file it as a state's reply."
            raise InputError.of("this is a table of single accidents.", cure, path)
        found = read_figures(sheets, dialect, log)
        log.raise_problems()
        parts = (tuple(sorted(set(part))) for part in zip(*found.entries, strict=True))
        extent = Coverage(*parts) if found.entries else None
        return FigureFile(path, list(dict.fromkeys(found.sources.values())), extent, log.notes)
    return FigureFile(path, notes=log.notes, faults=list(dict.fromkeys(log.problems)))


def add_figures(config: Path, files: Sequence[InputFile]) -> None:
    """A file goes last, but ahead of any earlier download of its dataset. All or none are added."""
    settings = load_settings(config)
    new = [described(file, settings) for file in files]
    empty = [
        Fault("there are no figures in it.", "Fill it in.", f.path) for f in new if not f.extent
    ]
    if faults := [fault for each in new for fault in each.faults] or empty:
        raise InputError(*faults)
    names = in_use(config, "data")
    known = {name: described(config.parent / name, settings).datasets for name in names}
    for file, about in zip(files, new, strict=True):
        if (name := keep_file(config, file, "downloads")) not in names:
            older = (at for at, other in enumerate(names) if known[other] & about.datasets)
            names.insert(next(older, len(names)), name)
            known[name] = about.datasets
    change_settings(config, {("data",): names})


def add_accidents(config: Path, files: Sequence[InputFile]) -> None:
    """They are tried against the figures first, since a faulty table would stop every run."""
    assess_inputs(replace(gather(load_settings(config), None, ()), accidents=files), unheard)
    names = in_use(config, "accidents")
    names += [keep_file(config, file, "accidents") for file in files]
    change_settings(config, {("accidents",): list(dict.fromkeys(names))})


def named_logo(config: Path, logo: InputFile) -> dict[Key, object]:
    name = keep_file(config, logo, "logo")
    try:
        logo_url(config.parent / name)
    except InputError:
        (config.parent / name).unlink()
        raise
    return {("issuer", "logo"): name}


def listed(config: Path, listing: Listing) -> list[str]:
    names = as_written(config).get(listing, [])
    return [names] if isinstance(names, str) else list(names)


def in_use(config: Path, listing: Listing) -> list[str]:
    """A table that is still blank is left out."""
    return [name for name in listed(config, listing) if not is_blank(config.parent / name)]


def rearrange(config: Path, listing: Listing, name: str, step: int | None) -> None:
    """Without a step the file is no longer used. It is never deleted."""
    names = listed(config, listing)
    if name in names:
        at = names.index(name)
        names.pop(at)
        if step is not None:
            names.insert(max(at + step, 0), name)
        change_settings(config, {(listing,): names})


def keep_file(config: Path, file: InputFile, folder: str, private: bool = False) -> str:
    """It returns the path for the settings. No other file is ever replaced."""
    plain = PurePosixPath(re.sub(r"[^\w .()-]", "_", file.path.name).strip(" .")[-100:] or "file")
    stem, dot, suffixes = plain.name.partition(".")
    names = (f"{folder}/{stem}{f'-{n}' * (n > 1)}{dot}{suffixes}" for n in count(1))
    for name in names:
        path = config.parent / name
        if not path.exists():
            path.parent.mkdir(0o700 if private else 0o777, exist_ok=True)
            replace_file(path, file.given)
        if path.is_file() and path.read_bytes() == file.given:
            break
    return name
