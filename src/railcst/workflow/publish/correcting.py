"""Makes an edition the correction of the year's newest revision."""

from collections.abc import Sequence
from dataclasses import replace

from railcst.archive.revision import Revision
from railcst.documents.content.edition import Edition
from railcst.errors import InputError, Note, Place, remark
from railcst.method.assessment import Assessment
from railcst.results.changes import Correction
from railcst.results.stored import as_stored
from railcst.settings import PerLanguage, language_code
from railcst.states import named
from railcst.workflow.assess.comparing import changes_since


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
            raise InputError.of(
                f'{option!r} is not like de="Der Grund".',
                "Write it so.",
                at=Place(within="--reason-in"),
            )
    default = " ".join((reason or "").split())
    if texts and not default:
        raise InputError.of('--reason-in needs --reason "…" too, for all other languages.')
    return PerLanguage(default, tuple(texts.items()))


def _states(revision: Revision) -> set[str]:
    return {finding.state for finding in revision.results.findings}


def as_correction(
    assessment: Assessment,
    edition: Edition,
    preceding: Revision | None,
    reason: PerLanguage[str],
    note: Note,
) -> Edition:
    year, archive = assessment.year, edition.settings.archive
    if preceding is None:
        raise InputError.of(
            f"--reason is for corrections, but {archive} has no revision of {year}.",
            "Check the year and the archive, or leave the reason out.",
        )
    changes = changes_since(preceding, as_stored(assessment), edition.texts.archived)
    if untold := {c.state for c in changes.findings if c.falls_away and c.new is None}:
        raise InputError.of(
            f"{named(sorted(untold))} had an adverse finding in {preceding.folder} and would not "
            "be told what became of it.",
            "Include the state: drop --state, or keep its rows in the figures, with empty cells "
            "if need be.",
        )
    record = preceding.record
    if record.recipe.states and (added := set(assessment.scope.states) - _states(preceding)):
        note(
            remark(
                f"{preceding.folder} was limited to {', '.join(record.recipe.states)}, and this "
                f"correction adds {named(sorted(added))}.",
                "Give --state again to keep to the first.",
            )
        )
    correction = Correction(
        record.revision + 1, edition.date, reason.default, changes, reason.texts
    )
    return replace(edition, corrections=(*record.corrections, correction), specimen=record.specimen)
