"""Makes an edition the correction of the year's newest revision."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from railcst.archive.bag import PAYLOAD
from railcst.archive.store import Revision
from railcst.documents.author_texts import ARCHIVE_FOLDER
from railcst.documents.edition import Edition
from railcst.errors import InputError
from railcst.method.assessment import Assessment
from railcst.results.changes import Changes, Correction, TextChange, compare
from railcst.results.stored import StoredResults, as_stored
from railcst.settings import PerLanguage, language_code
from railcst.workflow.loading import Note, named
from railcst.workflow.recipes import recalculated


def reason_given(reason: str | None, in_languages: Sequence[str]) -> PerLanguage[str]:
    """From --reason TEXT and any --reason-in CODE=TEXT. Empty if the run is no correction."""
    texts = {}
    for option in in_languages:
        code, _, text = option.partition("=")
        try:
            texts[language_code(code)] = " ".join(text.split())
        except ValueError:
            text = ""
        if not text.strip():
            raise InputError(f'--reason-in: {option!r} is not like de="Der Grund". Write it so.')
    default = " ".join((reason or "").split())
    if texts and not default:
        raise InputError('--reason-in needs --reason "…" too, for all other languages.')
    return PerLanguage(default, tuple(texts.items()))


def changes_between(earlier: Revision, later: Revision) -> Changes:
    return _changes(earlier, _results(later), _texts(later))


def _changes(earlier: Revision, results: StoredResults, texts: Mapping[str, bytes]) -> Changes:
    old_results, old_texts = _results(earlier), _texts(earlier)
    # A state that one side does not assess shows among the findings, and not text by text.
    states = {f.state for f in old_results.findings} & {f.state for f in results.findings}
    names = sorted(
        path.removeprefix(ARCHIVE_FOLDER)
        for path in old_texts.keys() | texts.keys()
        if old_texts.get(path) != texts.get(path)
    )
    changed = (TextChange(name.partition(".")[0], name) for name in names)
    return replace(
        compare(old_results, results), texts=tuple(c for c in changed if c.state in states)
    )


def _states(revision: Revision) -> set[str]:
    return {finding.state for finding in revision.results.findings}


def _texts(revision: Revision) -> dict[str, bytes]:
    paths = (path.removeprefix(PAYLOAD) for path in revision.payload_files)
    return {path: revision.read(path) for path in paths if path.startswith(ARCHIVE_FOLDER)}


def _results(revision: Revision) -> StoredResults:
    """With its accidents, which release 1.0 kept only among the inputs."""
    if revision.results.accidents is not None:
        return revision.results
    try:
        accidents = recalculated(revision).accidents if revision.record.recipe.accidents else []
    except InputError:
        accidents = None
    return revision.results.model_copy(update={"accidents": accidents})


def as_correction(
    assessment: Assessment,
    edition: Edition,
    preceding: Revision | None,
    reason: PerLanguage[str],
    note: Note,
) -> Edition:
    year, archive = assessment.year, edition.settings.archive
    if preceding is None:
        raise InputError(
            f"--reason is for corrections, but {archive} has no revision of {year}. "
            "Check the year and the archive, or leave the reason out."
        )
    changes = _changes(preceding, as_stored(assessment), edition.texts.archived)
    if untold := {c.state for c in changes.findings if c.falls_away and c.new is None}:
        raise InputError(
            f"{named(sorted(untold))} had an adverse finding in {preceding.folder} and would not "
            "be told what became of it. Include the state: drop --state, or keep its rows in the "
            "figures, with empty cells if need be."
        )
    record = preceding.record
    if record.recipe.states and (added := set(assessment.scope.states) - _states(preceding)):
        note(
            f"{preceding.folder} was limited to {', '.join(record.recipe.states)}, and this "
            f"correction adds {named(sorted(added))}. Give --state again to keep to the first."
        )
    correction = Correction(
        record.revision + 1, edition.date, reason.default, changes, reason.texts
    )
    return replace(edition, corrections=(*record.corrections, correction), specimen=record.specimen)
