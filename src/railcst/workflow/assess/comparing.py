"""This module finds two sets of results, and what differs between them."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from railcst.archive.bag import PAYLOAD
from railcst.archive.revision import Revision
from railcst.documents.texts.changes import changed_texts
from railcst.documents.texts.topics import ARCHIVE_FOLDER
from railcst.errors import InputError, Note, remark
from railcst.inputs.files import InputFile
from railcst.results.changes import Changes, TextChange, compare
from railcst.results.stored import StoredResults
from railcst.settings import Settings
from railcst.workflow.archived import VerifiedArchive
from railcst.workflow.assess.pdfs import results_in
from railcst.workflow.assess.recipes import recalculated


def _results_at(path: Path, settings: Settings, note: Note) -> StoredResults:
    """The path is that of a results file, a PDF, a folder of drafts or a revision."""
    found = VerifiedArchive(settings, note).named(path)
    if isinstance(found, Revision):
        return found.results
    return results_in(InputFile.read(found / "results.json" if found.is_dir() else found))


def comparable(
    old: Path, new: Path, settings: Settings, note: Note
) -> tuple[StoredResults, StoredResults]:
    """Beside a notice, only its own state is compared."""
    before, after = (_results_at(path, settings, note) for path in (old, new))
    if before.year != after.year:
        note(remark(f"These are the assessments of {before.year} and {after.year}."))
    states = [{finding.state for finding in side.findings} for side in (before, after)]
    for path, own, others in zip((old, new), states, reversed(states), strict=True):
        if path.suffix.lower() == ".pdf" and len(own) == 1 and own < others:
            note(remark(f"Only {min(own)} is compared, as {path} has no other state."))
            return before.of_states(own), after.of_states(own)
    return before, after


def changes_between(earlier: Revision, later: Revision) -> Changes:
    since = (c for c in later.record.corrections if c.revision > earlier.record.revision)
    moved = tuple(change for correction in since for change in correction.changes.deadlines)
    return replace(changes_since(earlier, _results(later), _texts(later)), deadlines=moved)


def changes_since(earlier: Revision, results: StoredResults, texts: Mapping[str, bytes]) -> Changes:
    old_results, old_texts = _results(earlier), _texts(earlier)
    # A state that one side does not assess shows among the findings, and not text by text.
    states = {f.state for f in old_results.findings} & {f.state for f in results.findings}
    names = changed_texts(old_texts, texts)
    changed = (TextChange(name.partition(".")[0], name) for name in names)
    return replace(
        compare(old_results, results), texts=tuple(c for c in changed if c.state in states)
    )


def _texts(revision: Revision) -> dict[str, bytes]:
    paths = (path.removeprefix(PAYLOAD) for path in revision.payload_files)
    return {path: revision.read(path) for path in paths if path.startswith(ARCHIVE_FOLDER)}


def _results(revision: Revision) -> StoredResults:
    """Accidents that the results do not list are read from the archived inputs."""
    if revision.results.accidents is not None:
        return revision.results
    try:
        accidents = recalculated(revision).accidents if revision.record.recipe.accidents else []
    except InputError:
        accidents = None
    return revision.results.model_copy(update={"accidents": accidents})
