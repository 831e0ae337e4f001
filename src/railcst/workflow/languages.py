"""The languages of a run, and what the settings and catalogues lack for them."""

from collections.abc import Iterable

from railcst.documents.catalogues import available_languages
from railcst.documents.edition import Edition
from railcst.documents.plan import plan
from railcst.errors import InputError
from railcst.method.assessment import Assessment
from railcst.settings import COMMISSION, PerLanguage, Settings
from railcst.workflow.loading import Note


def report_languages(asked_for: Iterable[str], settings: Settings) -> tuple[str, ...]:
    available = available_languages(settings.documents.locales)
    by_spelling = {code.lower(): code for code in available}
    chosen = []
    for language in asked_for:
        if language.lower() not in by_spelling:
            raise InputError(
                f"--language: there is no catalogue for {language!r}. Choose from "
                f"{', '.join(available)}, or add a .po file to the folder in documents.locales."
            )
        chosen.append(by_spelling[language.lower()])
    return tuple(sorted(set(chosen or available)))


def note_language_gaps(assessment: Assessment, edition: Edition, note: Note) -> None:
    settings, documents = edition.settings, plan(assessment, edition)
    everywhere = {document.language for document in documents}
    sections = {
        "issuer": (settings.issuer, everywhere),
        f"recipients.{COMMISSION}": (settings.recipient(COMMISSION), everywhere),
    }
    for name, (section, languages) in sections.items():
        for key, value in section:
            if isinstance(value, PerLanguage) and (
                lacking := sorted(filter(value.lacks, languages))
            ):
                note(f"{name}.{key} has no text for {', '.join(lacking)}.")
