"""Makes an edition the correction of the year's newest revision."""

from dataclasses import replace

from railcst.archive.store import Revision
from railcst.documents.edition import Edition
from railcst.errors import InputError
from railcst.method.assessment import Assessment
from railcst.results.changes import Correction, compare
from railcst.results.stored import as_stored
from railcst.workflow.loading import named


def as_correction(
    assessment: Assessment, edition: Edition, preceding: Revision | None, reason: str
) -> Edition:
    year, archive = assessment.year, edition.settings.archive
    if preceding is None:
        raise InputError(
            f"--reason is for corrections, but {archive} has no revision of {year}. "
            "Check the year and the archive, or leave the reason out."
        )
    changes = compare(preceding.results, as_stored(assessment))
    if untold := {c.state for c in changes.findings if c.falls_away and c.new is None}:
        raise InputError(
            f"{named(sorted(untold))} had an adverse finding in {preceding.folder} and would not "
            "be told what became of it. Include the state: drop --state, or keep its rows in the "
            "figures, with empty cells if need be."
        )
    record = preceding.record
    correction = Correction(record.revision + 1, edition.date, " ".join(reason.split()), changes)
    return replace(edition, corrections=(*record.corrections, correction), specimen=record.specimen)
