"""The author's own words: what each text is about, and which one a document prints."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from markupsafe import Markup

from railcst.documents.languages.catalogues import SOURCE_LANGUAGE
from railcst.documents.texts.body import Body
from railcst.documents.texts.typesetting import typeset
from railcst.method.figures import Category

REPORT_TOPICS = ("summary", "conclusions")
DEFAULT_FOLDER = "texts"  # beside the settings file
ARCHIVE_FOLDER = "texts/"  # in a revision
LARGEST = 50 * 10**6  # bytes of a text or a picture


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

    def file_name(self, language: str, ending: str = "md") -> str:
        return ".".join(filter(None, [*self, language, ending]))


@dataclass(frozen=True)
class Text:
    topic: Topic
    language: str
    ending: str  # md or docx
    source: bytes  # Markdown in UTF-8, or the Word file as it was saved
    body: Body
    pictures: tuple[tuple[str, bytes], ...] = ()  # Markdown's, each with its path

    @property
    def name(self) -> str:
        return self.topic.file_name(self.language, self.ending)

    @property
    def markdown(self) -> Body:
        """Offices' own templates print `text.markdown|markdown(level)`."""
        return self.body

    def html(self, top_heading: int) -> Markup:
        return typeset(self.body, top_heading)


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
        """They have their regular names. A picture's name begins like that of its text."""
        files = {}
        for text in self:
            files[ARCHIVE_FOLDER + text.name] = text.source
            folder = ARCHIVE_FOLDER + text.topic.file_name(text.language, "pictures")
            for number, (path, content) in enumerate(text.pictures, 1):
                name = re.sub(r"[^A-Za-z0-9.-]", "_", path)[-60:]  # that any file system can hold
                files[f"{folder}/{number}-{name}"] = content
        return files
