"""Reads the author's texts of one year from their folder."""

import html
import re
import unicodedata
from collections.abc import Collection, Iterator
from functools import cache
from pathlib import Path

from babel import Locale

from railcst.documents.languages.catalogues import SOURCE_LANGUAGE, available_languages
from railcst.documents.pdf.assets import FONT_FAMILY, FONT_FILES
from railcst.documents.texts.topics import DEFAULT_FOLDER, REPORT_TOPICS, Text, Texts, Topic
from railcst.errors import Fault, InputError, Note, Place, nearest, remark
from railcst.method.assessment import Assessment
from railcst.method.figures import Category
from railcst.settings import Settings
from railcst.states import known_states, recognise_state, state_name
from railcst.storage.files import read_at_most
from railcst.storage.text import evident_encoding

_LARGEST = 50 * 10**6  # bytes
_NO_TEXT = re.compile(r"[.~#].*|.*(~|\.bak|\.swp|\.tmp)|thumbs\.db|desktop\.ini|readme(\..*)?")
# What Windows calls ANSI, where these languages are written. For the others it is cp1252.
_CODE_PAGES = {
    **dict.fromkeys(("cs", "hr", "hu", "pl", "ro", "sk", "sl"), "cp1250"),
    **dict.fromkeys(("et", "lt", "lv"), "cp1257"),
    "bg": "cp1251",
    "el": "cp1253",
}
# Word processors leave these behind, and the typeface has no glyph for them.
_PLAIN = str.maketrans(
    dict.fromkeys("\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\x1a", "")
    | dict.fromkeys("\u2002\u2003\u2009\u200a", " ")
    | dict.fromkeys("\u2010\u2011", "-")
)
# Easily typed by accident, and the line would then be no heading or list item.
_MARKER_AND_FIXED_SPACE = re.compile(r"(?m)^( *(?:#+|[-*+]|\d+[.)]))\xa0")


def texts_folder(settings: Settings) -> Path:
    named = settings.documents.texts
    if named and not named.is_dir():
        raise InputError.of("no such folder.", "Correct documents.texts in the settings.", at=named)
    return named or settings.folder / DEFAULT_FOLDER


def read_texts(folder: Path, assessment: Assessment, settings: Settings, note: Note) -> Texts:
    """Those in the year's subfolder that this assessment can print. Every fault is listed."""
    of_year = folder / str(assessment.year)
    languages = {*available_languages(settings.documents.locales)}
    languages.update(*(state.languages for state in known_states().values()))
    problems = [
        Fault("a text belongs in the folder of its year.", f"Move it to {of_year}.", path)
        for path in _files(folder)
        if path.suffix.lower() == ".md"
    ]
    texts: dict[str, Text] = {}
    for path in _files(of_year):
        try:
            text = _read(path, languages, note)
        except InputError as error:
            problems += error.faults
            continue
        if text.name in texts:
            problems.append(
                Fault(f"another file is {text.name} too.", "Keep one of the two.", at=path)
            )
        elif not text.markdown.strip():
            note(remark(f"{path} is empty, and is left out."))
        elif text.topic.state not in (None, *assessment.scope.states):
            note(remark(f"{path} is left out, as {text.topic.state} is not assessed in this run."))
        else:
            texts[text.name] = text
    if problems:
        raise InputError(*problems)
    return Texts(tuple(texts[name] for name in sorted(texts)))


def _files(folder: Path) -> list[Path]:
    try:
        paths = sorted(folder.iterdir()) if folder.is_dir() else []
    except OSError as error:
        raise InputError.of(f"cannot be read ({error.strerror}).", at=folder) from None
    return [p for p in paths if not p.is_dir() and not _NO_TEXT.fullmatch(p.name.lower())]


def _read(path: Path, languages: Collection[str], note: Note) -> Text:
    from railcst.documents.texts.markdown import faults

    topic, language = _meant_by(path, languages)
    if path.name.lower() != (name := topic.file_name(language)).lower():
        raise InputError.of(
            "this is not the name of a text.",
            f"Did you mean {name}? The names are summary.LANGUAGE.md, conclusions.LANGUAGE.md, "
            "STATE.LANGUAGE.md and STATE.CATEGORY.LANGUAGE.md, and the categories are "
            f"{', '.join(Category)}.",
            at=path,
        )
    decoded = _decoded(path, language, note)
    markdown = unicodedata.normalize("NFC", re.sub(r"\r+\n|[\r\v\f\u2028\u2029]", "\n", decoded))
    markdown = _MARKER_AND_FIXED_SPACE.sub(r"\1 ", markdown.translate(_PLAIN)).rstrip() + "\n"
    if found := [*_unprintable(markdown), *faults(markdown)]:
        raise InputError(
            *(Fault(f"{fault}", at=Place(path, f"line {line}")) for line, fault in found)
        )
    return Text(topic, language, markdown)


def _meant_by(path: Path, languages: Collection[str]) -> tuple[Topic, str]:
    """What a file's name says, or the nearest thing to it that a name can say."""
    spelt = {code.lower(): code for code in languages}
    stem = re.sub(r"(\.(md|markdown|txt|docx?|odt|rtf))+$", "", path.name.lower())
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


def _decoded(path: Path, language: str, note: Note) -> str:
    content = read_at_most(path, _LARGEST)
    codec = evident_encoding(content, zeros=1)
    if not codec and _in_a_code_page(content):
        codec = _CODE_PAGES.get(language, "cp1252")
        note(
            remark(
                f"{path} is not in UTF-8, and was read as {codec}.", "Check its accented letters."
            )
        )
    try:
        return content.decode(codec or "utf-8")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError.of(
            "not UTF-8.", "Save it as plain text in UTF-8.", at=Place(path, f"line {line}")
        ) from None


def _in_a_code_page(content: bytes) -> bool:
    """UTF-8 with a few stray bytes is not: read as a code page, its accents would be garbled."""
    sound = content.decode(errors="ignore")
    return len(content) - len(sound.encode()) > sum(not letter.isascii() for letter in sound)


def _unprintable(markdown: str) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(markdown.split("\n"), 1):
        if lacking := sorted(set(html.unescape(line)) - _printable()):
            listed = ", ".join(f"{c!r} (U+{ord(c):04X})" for c in lacking[:5])
            yield number, f"{listed} cannot be set in {FONT_FAMILY}. Use other characters."


@cache
def _printable() -> frozenset[str]:
    from fontTools.ttLib import TTFont  # type: ignore[import-untyped]

    with TTFont(FONT_FILES["fonts/SourceSansPro-Regular.ttf"], lazy=True) as font:
        return frozenset(
            {"\t", "\n", *(chr(code) for code in font.getBestCmap() if code >= ord(" "))}
        )
