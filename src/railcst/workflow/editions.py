"""All that the documents say beyond the assessment, gathered from settings and files."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from pathlib import Path

from railcst.documents.edition import Edition, Source
from railcst.inputs.files import InputFile
from railcst.method.assessment import Assessment
from railcst.resources import EXAMPLE_FIGURES
from railcst.results.follow_up import FollowUp
from railcst.settings import Settings
from railcst.workflow.assessing import Assessed
from railcst.workflow.authoring import note_untranslated, read_texts, texts_folder
from railcst.workflow.languages import note_language_gaps, report_languages
from railcst.workflow.loading import Note


def edition_of(
    assessed: Assessed,
    settings: Settings,
    languages: Iterable[str],
    note: Note,
    day: date | None = None,
    texts: Path | None = None,
) -> Edition:
    """`texts` stands in for the settings' folder of the author's texts."""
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
    own_words = read_texts(texts or texts_folder(settings), assessed.assessment, settings, note)
    edition = replace(
        edition, texts=own_words, follow_up=_follow_up(settings, assessed.assessment, note)
    )
    note_language_gaps(assessed.assessment, edition, note)
    note_untranslated(assessed.assessment, edition, note)
    return edition


def _follow_up(settings: Settings, assessment: Assessment, note: Note) -> tuple[FollowUp, ...]:
    """Of the states that this report covers, or would cover if they had figures."""
    if not settings.archive.is_dir():
        return ()
    from railcst.workflow.following_up import follow_up  # slow to import

    states = {*assessment.scope.states, *assessment.scope.absent}
    years = (
        replace(year, matters=tuple(matter for matter in year.matters if matter.state in states))
        for year in follow_up(settings, assessment.year, note)
    )
    return tuple(year for year in years if year.matters)
