"""The gettext catalogues: the bundled ones, overlaid with a user's own."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from railcst.documents.languages.choice import ENGLISH, WORKING_LANGUAGES
from railcst.documents.languages.file_names import catalogue_files, language_of
from railcst.documents.languages.po_files import (
    Key,
    PoFile,
    Translation,
    read_po_file,
    sentences_of,
)
from railcst.errors import Fault, InputError
from railcst.resources import LOCALES

SOURCE_LANGUAGE = ENGLISH


@dataclass(frozen=True)
class Catalogue:
    language: str
    translations: Mapping[Key, Translation]
    unfinished: Mapping[Key, Path]  # empty or fuzzy, and in which file

    def translate(
        self, context: str | None, english: str, plural: str | None = None, count: int = 1
    ) -> str:
        key = (context, english)
        if key in self.unfinished:
            raise InputError(self._fault(key))
        if translation := self.translations.get(key):
            return translation.form(count if plural else None)
        return plural if plural and count != 1 else english

    def unseen(self, with_report: bool) -> list[str]:
        """The sentences that would stay in English. An empty or fuzzy one is an error."""
        wanted = sentences_of("messages.pot" if with_report else "letters.pot")
        if unfinished := [key for key in wanted if key in self.unfinished]:
            raise InputError(*map(self._fault, unfinished))
        known = wanted if self.language == SOURCE_LANGUAGE else self.translations
        return [english for context, english in wanted if (context, english) not in known]

    @property
    def covers_report(self) -> bool:
        return self.language == SOURCE_LANGUAGE or _has_the_report(self.translations)

    def _fault(self, key: Key) -> Fault:
        text = f"{key[1]!r} has no translation, or is marked fuzzy."
        return Fault(text, "Translate it.", self.unfinished[key])


def _has_the_report(translated: Collection[Key]) -> bool:
    letters = set(sentences_of("letters.pot"))
    return any(key in translated for key in sentences_of("messages.pot") if key not in letters)


def available_languages(own_folder: Path | None) -> list[str]:
    return sorted({SOURCE_LANGUAGE, *catalogue_files(LOCALES), *catalogue_files(own_folder)})


def own_languages(own_folder: Path | None) -> dict[str, Path]:
    """Each comes with the file that serves it."""
    return catalogue_files(own_folder)


def default_report_languages(own_folder: Path | None) -> list[str]:
    """The five, and any into which the office has itself translated the report."""
    files = catalogue_files(own_folder)
    own = (
        (code, path)
        for code, path in files.items()
        if code == language_of(code) or files.get(language_of(code)) != path
    )
    added = (code for code, path in own if _has_the_report(read_po_file(path).translations))
    return sorted({*WORKING_LANGUAGES, *added})


@cache
def load_catalogue(language: str, own_folder: Path | None) -> Catalogue:
    paths = (catalogue_files(folder).get(language) for folder in (LOCALES, own_folder))
    files: list[PoFile] = [read_po_file(path) for path in paths if path]
    translations = {key: text for file in files for key, text in file.translations.items()}
    unfinished = {key: file.path for file in files for key in file.unfinished}
    if language in WORKING_LANGUAGES:
        # A file for one of these may be a copy of the template, with a few sentences filled in.
        covered = unfinished if language == SOURCE_LANGUAGE else translations
        unfinished = {key: path for key, path in unfinished.items() if key not in covered}
    return Catalogue(language, translations, unfinished)
