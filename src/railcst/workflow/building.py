"""From an assessment to a folder of drafts."""

import os
from collections.abc import Iterable
from datetime import UTC, date, datetime
from pathlib import Path

from railcst.documents.catalogues import available_languages
from railcst.documents.edition import Edition, Source
from railcst.documents.rendering import render_year
from railcst.errors import InputError
from railcst.inputs.files import InputFile
from railcst.resources import EXAMPLE_FIGURES
from railcst.settings import Settings
from railcst.storage import publish, refuse_unwritable
from railcst.workflow.assessing import Assessed
from railcst.workflow.feedback import Feedback


def edition_of(
    assessed: Assessed, settings: Settings, languages: Iterable[str], day: date | None = None
) -> Edition:
    available = available_languages(settings.documents.locales)
    by_spelling = {code.lower(): code for code in available}
    chosen = []
    for language in languages:
        if language.lower() not in by_spelling:
            raise InputError(
                f"--language: there is no catalogue for {language!r}. Choose from "
                f"{', '.join(available)}, or add a .po file to the folder in documents.locales."
            )
        chosen.append(by_spelling[language.lower()])
    bundled = InputFile.read(EXAMPLE_FIGURES).digest
    inputs = assessed.inputs
    sources = [
        Source(file.path.name, file.digest, dataset, file.digest == bundled)
        for file, dataset in zip(inputs.figures, assessed.datasets, strict=True)
        if isinstance(file, InputFile)
    ]
    sources += [
        Source(file.path.name, file.digest, None, bundled=False, of_figures=False)
        for file in (*inputs.accidents, inputs.reference, *inputs.previous)
        if isinstance(file, InputFile)
    ]
    return Edition(
        settings, day or date.today(), tuple(sorted(set(chosen or available))), tuple(sources)
    )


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
