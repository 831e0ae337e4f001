"""Finds the results that a user names: a file, a folder of drafts or a revision."""

from pathlib import Path

from railcst.archive.store import Archive, Revision, is_revision
from railcst.inputs.files import InputFile
from railcst.results.stored import StoredResults, read_results
from railcst.settings import Settings
from railcst.workflow.loading import Note
from railcst.workflow.trusting import trusted, verify_sources


def results_at(path: Path, settings: Settings, note: Note) -> StoredResults:
    path = Archive(settings.archive).locate(path)
    if path.is_dir() and is_revision(path):
        return trusted(Revision(path), settings, note).results
    verify_sources([path], settings, note)
    file = InputFile.read(path / "results.json" if path.is_dir() else path)
    return read_results(file.name, file.given)
