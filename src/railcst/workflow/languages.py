"""The languages of a run, and what the settings and catalogues lack for them."""

from collections.abc import Iterable, Iterator, Sequence

from railcst.documents.catalogues import (
    available_languages,
    default_report_languages,
    load_catalogue,
    own_languages,
)
from railcst.documents.edition import Edition
from railcst.documents.plan import Document, plan
from railcst.errors import InputError
from railcst.method.assessment import Assessment
from railcst.settings import COMMISSION, PerLanguage, Settings
from railcst.workflow.loading import Note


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
            raise InputError(
                f"--language: {fault}. For the report, choose from {', '.join(choices)}, or add a "
                ".po file to the folder in documents.locales."
            )
        chosen.add(code)
    return tuple(sorted(chosen or default_report_languages(own)))


def note_language_gaps(assessment: Assessment, edition: Edition, note: Note) -> None:
    documents, own = plan(assessment, edition), edition.settings.documents.locales
    for language in sorted({d.language for d in documents}.intersection(own_languages(own))):
        if unseen := load_catalogue(language, own).unseen(language in edition.languages):
            more = f" and {len(unseen) - 1} more" if unseen[1:] else ""
            note(
                f"Warning: {own}/{language}.po has never seen {unseen[0][:60]!r}{more}, which "
                "will be in English. Update it with pybabel, and translate what is new."
            )
    for gap in _setting_gaps(documents, edition.settings):
        note(gap)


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
