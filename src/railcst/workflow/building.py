"""From an assessment to a folder of drafts."""

import os
from collections.abc import Iterable
from datetime import UTC, date, datetime
from pathlib import Path

from railcst.documents.edition import Edition
from railcst.documents.press import Press
from railcst.documents.rendering import render_drafts, render_pages
from railcst.documents.reuse import EarlierBuild
from railcst.method.assessment import Assessment
from railcst.settings import PerLanguage, Settings
from railcst.storage import refuse_unwritable
from railcst.workflow.assessing import Assessed
from railcst.workflow.correcting import as_correction
from railcst.workflow.editions import edition_of
from railcst.workflow.feedback import Feedback
from railcst.workflow.loading import Note
from railcst.workflow.output_folder import publish
from railcst.workflow.trusting import newest_trusted


def draft_edition(
    assessed: Assessed,
    settings: Settings,
    languages: Iterable[str],
    day: date | None,
    reason: PerLanguage[str],
    note: Note,
) -> Edition:
    """With a reason, it corrects the year's newest revision."""
    edition = edition_of(assessed, settings, languages, note, day or _reproducible_date())
    if not reason:
        return edition
    preceding = newest_trusted(settings, assessed.assessment.year, note)
    return as_correction(assessed.assessment, edition, preceding, reason, note)


def _reproducible_date() -> date | None:
    epoch = os.environ.get("SOURCE_DATE_EPOCH", "")
    return datetime.fromtimestamp(int(epoch), UTC).date() if epoch.isdigit() else None


def build_pdfs(
    assessment: Assessment, edition: Edition, folder: Path, press: Press, feedback: Feedback
) -> None:
    refuse_unwritable(folder)
    earlier = EarlierBuild(folder)
    files = render_drafts(assessment, edition, press, feedback.progress, earlier)
    publish_folder(folder, files, feedback)
    if earlier.kept:
        in_all = sum(name.endswith(".pdf") for name in files)
        feedback.note(f"Unchanged, and not rendered again: {earlier.kept} of {in_all} PDFs.")


def build_pages(
    assessment: Assessment, edition: Edition, folder: Path, jobs: int | None, feedback: Feedback
) -> None:
    """The PDFs of an earlier build go, since they would pass for current."""
    refuse_unwritable(folder)
    publish_folder(folder, render_pages(assessment, edition, jobs), feedback)


def publish_folder(folder: Path, files: dict[str, bytes], feedback: Feedback) -> None:
    for path in publish(folder, files):
        feedback.note(f"A file that you had edited was kept as {path}.")
