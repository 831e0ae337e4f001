"""From an assessment to a folder of drafts."""

import os
from datetime import UTC, date, datetime
from pathlib import Path

from railcst.documents.edition import Edition
from railcst.documents.rendering import render_year
from railcst.storage import publish, refuse_unwritable
from railcst.workflow.assessing import Assessed
from railcst.workflow.feedback import Feedback


def reproducible_date() -> date | None:
    epoch = os.environ.get("SOURCE_DATE_EPOCH", "")
    return datetime.fromtimestamp(int(epoch), UTC).date() if epoch.isdigit() else None


def build(
    assessed: Assessed, edition: Edition, out: Path, jobs: int | None, feedback: Feedback
) -> Path:
    folder = out / str(assessed.assessment.year)
    refuse_unwritable(folder)
    publish_folder(
        folder, render_year(assessed.assessment, edition, jobs, feedback.progress), feedback
    )
    return folder


def publish_folder(folder: Path, files: dict[str, bytes], feedback: Feedback) -> None:
    for path in publish(folder, files):
        feedback.note(f"A file that you had edited was kept as {path}.")
