"""This module reads a text's topic and language from the name of its file."""

import re
from collections.abc import Collection
from pathlib import Path

from babel import Locale

from railcst.documents.languages.catalogues import SOURCE_LANGUAGE, available_languages
from railcst.documents.texts.topics import REPORT_TOPICS, Topic
from railcst.errors import InputError, nearest
from railcst.method.figures import Category
from railcst.settings import Settings
from railcst.states import known_states, recognise_state, state_name


def named_by(path: Path, settings: Settings) -> tuple[Topic, str, str]:
    """It gives the topic, the language, and md or docx."""
    languages = {*available_languages(settings.documents.locales)}
    languages.update(*(state.languages for state in known_states().values()))
    topic, language = _meant_by(path, languages)
    other_format = path.suffix.lower() in (".doc", ".docm", ".odt", ".rtf", ".pages", ".pdf")
    ending = "docx" if other_format or path.suffix.lower() == ".docx" else "md"
    name = topic.file_name(language, ending)
    if other_format:
        cure = f"Save it as a Word document, named {name}."
        raise InputError.of("a text is a .docx or .md file.", cure, at=path)
    if path.name.lower() != name.lower():
        raise InputError.of(
            "this is not the name of a text.",
            f"Did you mean {name}? The names are summary.LANGUAGE, conclusions.LANGUAGE, "
            "STATE.LANGUAGE and STATE.CATEGORY.LANGUAGE, with .md or .docx, and the categories "
            f"are {', '.join(Category)}.",
            at=path,
        )
    return topic, language, ending


def _meant_by(path: Path, languages: Collection[str]) -> tuple[Topic, str]:
    """What a file's name says, or the nearest thing to it that a name can say."""
    spelt = {code.lower(): code for code in languages}
    stem = re.sub(r"(\.(md|markdown|txt|doc[xm]?|odt|rtf|pages|pdf))+$", "", path.name.lower())
    first, *rest = re.split(r"[.\s-]+", stem) if "." in stem else re.split(r"[_\s-]+", stem)
    language = SOURCE_LANGUAGE
    if rest and (rest[-1] in spelt or not nearest(rest[-1], Category, cutoff=0.6)):
        language = _language(rest.pop(), spelt)
    # A wild guess could send the words to another state.
    if (subject := _subject(first)) is None:
        raise InputError.of(
            f"{first!r} is neither summary, conclusions nor a state that can be assessed.",
            f"Rename the file, for example to summary.{language}.md or SE.{language}.md.",
            at=path,
        )
    if subject in REPORT_TOPICS or not rest:
        return Topic(subject), language
    return Topic(subject, Category(nearest("_".join(rest), Category) or "")), language


def _subject(word: str) -> str | None:
    states = [code for code, state in known_states().items() if state.railway]
    spelt = {name.lower(): name for name in (*REPORT_TOPICS, *states)}
    if word in spelt:  # spares loading every state's names
        return spelt[word]
    if code := recognise_state(word):
        return code if code in states else None
    names = spelt | {state_name(code).lower(): code for code in states}
    return names.get(nearest(word, names, cutoff=0.6) or "")


def _language(word: str, spelt: dict[str, str]) -> str:
    if word in spelt:
        return spelt[word]
    # People write a country's code for its language: se for sv, cz for cs.
    if state := known_states().get(recognise_state(word) or ""):
        return state.languages[0]
    english = Locale(SOURCE_LANGUAGE).languages
    names = spelt | {english.get(code, code).lower(): code for code in spelt.values()}
    return names[nearest(word, names, cutoff=0.6) or SOURCE_LANGUAGE]
