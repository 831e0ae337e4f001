"""From an assessment to a folder of drafts."""

import os
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, date, datetime
from pathlib import Path

from railcst.documents.content.edition import Edition
from railcst.documents.pdf.renderer import PdfRenderer
from railcst.documents.rendering import render_drafts, render_pages
from railcst.documents.reuse import EarlierBuild
from railcst.errors import (
    InputError,
    Note,
    Place,
    remark,
)
from railcst.method.assessment import Assessment
from railcst.settings import Settings
from railcst.storage.files import refuse_unwritable
from railcst.storage.output_folder import publish_folder
from railcst.workflow.archived import VerifiedArchive
from railcst.workflow.assess.assessing import Assessed
from railcst.workflow.feedback import Feedback
from railcst.workflow.publish.correcting import as_correction
from railcst.workflow.publish.editions import edition_of
from railcst.workflow.publish.reasons import Reason


def draft_edition(
    assessed: Assessed,
    settings: Settings,
    languages: Sequence[str],
    day: date | None,
    reason: Reason,
    note: Note,
) -> Edition:
    """With a reason, it corrects the year's newest revision."""
    edition = edition_of(assessed, settings, languages, note, day or _reproducible_date())
    edition = replace(edition, english_copies="en" in map(str.lower, languages))
    if not reason:
        return edition
    preceding = VerifiedArchive(settings, note).newest(assessed.assessment.year)
    return as_correction(assessed.assessment, edition, preceding, reason, note)


def build_pdfs(
    assessment: Assessment,
    edition: Edition,
    folder: Path,
    renderer: PdfRenderer,
    feedback: Feedback,
) -> None:
    refuse_unwritable(folder)
    earlier = EarlierBuild(folder)
    files = render_drafts(assessment, edition, renderer, feedback.progress, earlier)
    publish_folder(folder, files, feedback.note)
    if earlier.kept:
        in_all = sum(name.endswith(".pdf") for name in files)
        feedback.note(
            remark(f"Unchanged, and not rendered again: {earlier.kept} of {in_all} PDFs.")
        )


def build_pages(
    assessment: Assessment, edition: Edition, folder: Path, jobs: int | None, feedback: Feedback
) -> None:
    """The PDFs of an earlier build go, since they would pass for current."""
    refuse_unwritable(folder)
    publish_folder(folder, render_pages(assessment, edition, jobs), feedback.note)


def _reproducible_date() -> date | None:
    if not (epoch := os.environ.get("SOURCE_DATE_EPOCH", "").strip()):
        return None
    try:
        return datetime.fromtimestamp(int(epoch), UTC).date()
    except (ValueError, OverflowError, OSError):
        raise InputError.of(
            f"{epoch!r} is not a time in seconds since 1970.",
            "Correct or unset the variable, or give --date.",
            at=Place(within="SOURCE_DATE_EPOCH"),
        ) from None
