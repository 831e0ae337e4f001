"""All that the documents say beyond the assessment, gathered from settings and files."""

from collections.abc import Iterable
from datetime import date

from railcst.documents.edition import Edition, Source
from railcst.inputs.files import InputFile
from railcst.resources import EXAMPLE_FIGURES
from railcst.settings import Settings
from railcst.workflow.assessing import Assessed
from railcst.workflow.languages import note_language_gaps, report_languages
from railcst.workflow.loading import Note


def edition_of(
    assessed: Assessed,
    settings: Settings,
    languages: Iterable[str],
    note: Note,
    day: date | None = None,
) -> Edition:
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
    edition = Edition(
        settings, day or date.today(), report_languages(languages, settings), tuple(sources)
    )
    note_language_gaps(assessed.assessment, edition, note)
    return edition
