"""Plain text from the templates: covering messages, and warnings for the terminal."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from railcst.documents.languages.catalogues import SOURCE_LANGUAGE
from railcst.documents.templating import fill
from railcst.method.plausibility import Doubt
from railcst.settings import Documents, Settings

LONGEST_SUBJECT = 255  # Exchange cuts off the rest
# A kind of message gives those of these that it has.
_ABSENT: dict[str, object] = {
    **dict.fromkeys(("state", "reference", "fingerprint", "unanswered_by", "reply_by")),
    **dict.fromkeys(("corrections", "files", "part", "non_members"), ()),
    "deadlines": {},
    "workbook": False,
    "adopted": True,
}


class CoveringText(NamedTuple):
    subject: str
    body: str


def cover(
    kind: str, languages: Sequence[str], settings: Settings, **context: object
) -> CoveringText:
    """A template's first line is the subject. Several languages follow one another."""

    @cache
    def text(language: str, form: str, plain: bool) -> CoveringText:
        issuer = settings.issuer.printed(language)
        facts = _ABSENT | context | {"issuer": issuer, "subject_form": form, "plain_subject": plain}
        filled = fill(f"mail/{kind}.txt", language, settings.documents, **facts)
        subject, _, body = filled.strip().partition("\n")
        return CoveringText(subject.strip(), body.strip())

    for parts in _subject_forms(languages):
        subject = " / ".join(text(*part).subject for part in parts)
        if len(subject) <= LONGEST_SUBJECT:
            break
    else:  # only an office's own words get here; what is not yet final is said at the end
        half = LONGEST_SUBJECT // 2
        subject = f"{subject[:half]}…{subject[-half:]}"
    bodies = (text(language, "whole", False).body for language in languages)
    return CoveringText(subject, "\n\n* * *\n\n".join(bodies) + "\n")


def _subject_forms(languages: Sequence[str]) -> Iterator[list[tuple[str, str, bool]]]:
    """Each is shorter than the one before. A language is the last thing to be given up."""
    first, *others = languages
    yield [(language, "whole", False) for language in languages]
    for form, plain in (("whole", False), ("untitled", False), ("untitled", True)):
        parts = [(first, form, plain), *((language, "topic", plain) for language in others)]
        yield parts
    yield from (parts[:count] for count in range(len(others), 0, -1))


def doubt_lines(doubt: Doubt) -> list[str]:
    """In the words of the English report."""
    return fill("doubt.txt", SOURCE_LANGUAGE, Documents(), doubt=doubt).strip().splitlines()
