"""Plain text from the templates: covering messages, and warnings for the terminal."""

from collections.abc import Sequence
from typing import NamedTuple

from railcst.documents.languages.catalogues import SOURCE_LANGUAGE
from railcst.documents.templating import fill
from railcst.method.plausibility import Doubt
from railcst.settings import Documents, Settings


class CoveringText(NamedTuple):
    subject: str
    body: str


def cover(
    kind: str, languages: Sequence[str], settings: Settings, **context: object
) -> CoveringText:
    """A template's first line is the subject. Several languages follow one another."""
    texts = [
        fill(
            f"mail/{kind}.txt",
            language,
            settings.documents,
            issuer=settings.issuer.printed(language),
            **context,
        )
        for language in languages
    ]
    parts = [text.strip().partition("\n") for text in texts]
    return CoveringText(
        subject=" / ".join(subject.strip() for subject, _, _ in parts),
        body="\n\n* * *\n\n".join(body.strip() for _, _, body in parts) + "\n",
    )


def doubt_lines(doubt: Doubt) -> list[str]:
    """In the words of the English report."""
    return fill("doubt.txt", SOURCE_LANGUAGE, Documents(), doubt=doubt).strip().splitlines()
