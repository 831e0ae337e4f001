"""Which documents an assessment calls for, and in which languages."""

from dataclasses import dataclass
from typing import Literal

from railcst.documents.content.edition import Edition
from railcst.documents.languages.catalogues import available_languages
from railcst.documents.languages.choice import ENGLISH, LetterLanguages, letter_languages
from railcst.method.assessment import Assessment


@dataclass(frozen=True)
class Document:
    kind: Literal["report", "notice", "request"]
    language: str
    state: str | None = None

    @property
    def path(self) -> str:
        if self.state is None:
            return f"{self.kind}.{self.language}.pdf"
        return f"{self.kind}s/{self.state}.{self.language}.pdf"

    @property
    def html_path(self) -> str:
        return self.path.removesuffix("pdf") + "html"


def languages_by_state(assessment: Assessment, edition: Edition) -> dict[str, LetterLanguages]:
    available = available_languages(edition.settings.documents.locales)
    return {
        state: letter_languages(state, available, edition.settings.recipient(state).languages)
        for state in assessment.scope.states
    }


def plan(assessment: Assessment, edition: Edition) -> list[Document]:
    """The reports come first, so that the short letters fill the gaps between the workers."""
    languages = languages_by_state(assessment, edition)
    asked = {finding.state for finding in assessment.findings if finding.provisional}
    copies = (ENGLISH,) if edition.english_copies and edition.draft else ()
    letters = [
        (code, state)
        for state, own in languages.items()
        for code in dict.fromkeys(own.written + copies)
    ]
    return [
        *(Document("report", code) for code in edition.languages),
        *(Document("notice", code, state) for code, state in letters),
        *(Document("request", code, state) for code, state in letters if state in asked),
    ]
