"""The author's own words: what each text is about, and which one a document prints."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from railcst.documents.languages.catalogues import SOURCE_LANGUAGE
from railcst.method.figures import Category

REPORT_TOPICS = ("summary", "conclusions")
DEFAULT_FOLDER = "texts"  # beside the settings file
ARCHIVE_FOLDER = "texts/"  # in a revision


class Topic(NamedTuple):
    subject: str  # one of REPORT_TOPICS, or a state
    category: Category | None = None

    @property
    def state(self) -> str | None:
        return None if self.subject in REPORT_TOPICS else self.subject

    @property
    def in_report(self) -> bool:
        """A state's passage is for its notice alone."""
        return self.state is None or self.category is not None

    def file_name(self, language: str) -> str:
        return ".".join(filter(None, [*self, language, "md"]))


@dataclass(frozen=True)
class Text:
    topic: Topic
    language: str
    markdown: str

    @property
    def name(self) -> str:
        return self.topic.file_name(self.language)


@dataclass(frozen=True)
class Texts:
    texts: tuple[Text, ...] = ()

    def __iter__(self) -> Iterator[Text]:
        return iter(self.texts)

    def __bool__(self) -> bool:
        return bool(self.texts)

    def get(self, language: str, subject: str, category: Category | None = None) -> Text | None:
        """In that language, else in English, else in whichever the author wrote."""
        versions = {text.language: text for text in self if text.topic == (subject, category)}
        preferred = versions.get(language.replace("-", "_")) or versions.get(SOURCE_LANGUAGE)
        return preferred or next(iter(versions.values()), None)

    def of_state(self, state: str) -> "Texts":
        return Texts(tuple(text for text in self if text.topic.state == state))

    @property
    def archived(self) -> dict[str, bytes]:
        """In UTF-8 and under their regular names, however they were saved."""
        return {ARCHIVE_FOLDER + text.name: text.markdown.encode() for text in self}
