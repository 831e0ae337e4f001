"""All that the documents say beyond the assessment, gathered from settings and files."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

from railcst.documents.content.edition import Edition, Source
from railcst.documents.content.plan import Document, plan
from railcst.documents.languages.catalogues import (
    available_languages,
    default_report_languages,
    load_catalogue,
    own_languages,
)
from railcst.documents.texts.reading import read_texts, texts_folder
from railcst.documents.unused_files import unused_files
from railcst.errors import InputError, Note, Place, remark, warning
from railcst.inputs.files import InputFile
from railcst.method.assessment import Assessment
from railcst.resources import EXAMPLE_FIGURES
from railcst.results.follow_up import FollowUp
from railcst.settings import COMMISSION, PerLanguage, Settings
from railcst.workflow.assess.assessing import Assessed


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
        for file in inputs.files[len(sources) :]
    ]
    edition = Edition(
        settings, day or date.today(), report_languages(languages, settings), tuple(sources)
    )
    own_words = read_texts(texts or texts_folder(settings), assessed.assessment, settings, note)
    edition = replace(
        edition, texts=own_words, follow_up=_follow_up(settings, assessed.assessment, note)
    )
    for unused in unused_files(settings):
        note(unused)
    note_language_gaps(assessed.assessment, edition, note)
    _note_untranslated(assessed.assessment, edition, note)
    return edition


def _follow_up(settings: Settings, assessment: Assessment, note: Note) -> tuple[FollowUp, ...]:
    """Of the states that this report covers, or would cover if they had figures."""
    if not settings.archive.is_dir():
        return ()
    from railcst.workflow.replies.following_up import follow_up  # slow to import

    states = {*assessment.scope.states, *assessment.scope.absent}
    years = (
        replace(year, matters=tuple(matter for matter in year.matters if matter.state in states))
        for year in follow_up(settings, assessment.year, note)
    )
    return tuple(year for year in years if year.matters)


def report_languages(asked_for: Iterable[str], settings: Settings) -> tuple[str, ...]:
    own = settings.documents.locales
    by_spelling = {code.lower(): code for code in available_languages(own)}
    chosen = set()
    for language in asked_for:
        code = by_spelling.get(language.lower())
        if code is None or not load_catalogue(code, own).covers_report:
            fault = (
                f"the catalogue for {code} covers the letters alone, which each state gets in its "
                "own language in any case"
                if code
                else f"there is no catalogue for {language!r}"
            )
            choices = (c for c in by_spelling.values() if load_catalogue(c, own).covers_report)
            raise InputError.of(
                f"{fault}.",
                f"For the report, choose from {', '.join(choices)}, or add a .po file to the "
                "folder in documents.locales.",
                at=Place(within="--language"),
            )
        chosen.add(code)
    return tuple(sorted(chosen or default_report_languages(own)))


def note_language_gaps(assessment: Assessment, edition: Edition, note: Note) -> None:
    documents, own = plan(assessment, edition), edition.settings.documents.locales
    for language in sorted({d.language for d in documents}.intersection(own_languages(own))):
        if unseen := load_catalogue(language, own).unseen(language in edition.languages):
            more = f" and {len(unseen) - 1} more" if unseen[1:] else ""
            note(
                warning(
                    f"{own_languages(own)[language]} has never seen {unseen[0][:60]!r}{more}, "
                    "which will be in English.",
                    "Update it with pybabel, and translate what is new.",
                )
            )
    for gap in _setting_gaps(documents, edition.settings):
        note(remark(gap))


def _setting_gaps(documents: Sequence[Document], settings: Settings) -> Iterator[str]:
    def languages(*states: str | None) -> set[str]:
        return {document.language for document in documents if document.state in states}

    states = {document.state for document in documents} - {None}
    everywhere = languages(None, *states)
    sections = {
        "issuer": (settings.issuer, everywhere),
        "documents": (settings.documents, everywhere),
        **{
            f"recipients.{code}": (entry, languages(*states if code == COMMISSION else [code]))
            for code, entry in settings.recipients.items()
        },
    }
    for name, (section, in_use) in sections.items():
        for key, value in section:
            wanted = languages(None) if key == "credits" else in_use
            if isinstance(value, PerLanguage) and (lacking := sorted(filter(value.lacks, wanted))):
                yield (
                    f"{name}.{key} has no text for {', '.join(lacking)}, so its "
                    f"{'first' if value.lacks('en') else 'English'} one is printed there."
                )


def _note_untranslated(assessment: Assessment, edition: Edition, note: Note) -> None:
    documents = plan(assessment, edition)
    for topic in dict.fromkeys(text.topic for text in edition.texts):
        languages = {
            document.language
            for document in documents
            if (document.kind == "report" and topic.in_report)
            or (document.kind == "notice" and document.state == topic.state)
        }
        written = {text.language for text in edition.texts if text.topic == topic}
        if lacking := sorted(languages - written):
            stand_in = edition.texts.get(lacking[0], *topic)
            assert stand_in
            note(
                remark(
                    f"{stand_in.name} is printed untranslated, as there is no "
                    f"{', '.join(map(topic.file_name, lacking))}."
                )
            )
