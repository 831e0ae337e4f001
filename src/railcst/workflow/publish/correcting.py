"""Makes an edition the correction of the year's newest revision."""

from dataclasses import replace

from railcst.archive.revision import Revision
from railcst.documents.content.edition import Edition
from railcst.documents.content.plan import plan
from railcst.errors import InputError, Note, remark
from railcst.method.assessment import Assessment
from railcst.results.changes import Correction
from railcst.results.stored import as_stored
from railcst.states import named
from railcst.workflow.assess.comparing import changes_since
from railcst.workflow.publish.deadlines import dates_given, with_dates_kept
from railcst.workflow.publish.reasons import Reason, reason_warnings


def _states(revision: Revision) -> set[str]:
    return {finding.state for finding in revision.results.findings}


def as_correction(
    assessment: Assessment,
    edition: Edition,
    preceding: Revision | None,
    reason: Reason,
    note: Note,
) -> Edition:
    year, archive = assessment.year, edition.settings.archive
    if preceding is None:
        raise InputError.of(
            f"--reason is for corrections, but {archive} has no revision of {year}.",
            "Check the year and the archive, or leave the reason out.",
        )
    results = as_stored(assessment)
    changes = changes_since(preceding, results, edition.texts.archived)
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
    given = dates_given(preceding, results, edition.settings)
    edition, moved = with_dates_kept(edition, results, given, note)
    correction = Correction(
        record.revision + 1,
        edition.date,
        reason.default,
        replace(changes, deadlines=moved),
        reason.texts,
        reason.for_states,
    )
    for fault in reason_warnings(correction, plan(assessment, edition)):
        note(fault)
    return replace(edition, corrections=(*record.corrections, correction), specimen=record.specimen)
