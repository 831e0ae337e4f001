"""Reads one .po file, and checks its placeholders."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from gettext import c2py
from pathlib import Path
from typing import NamedTuple

from babel import Locale, UnknownLocaleError
from babel.messages.plurals import get_plural

from railcst.documents.languages.file_names import code_of
from railcst.documents.languages.po_syntax import PoEntry, PoSyntaxError, po_entries
from railcst.errors import Fault, InputError, Place
from railcst.resources import LOCALES

Key = tuple[str | None, str]  # the context and the English text
_PLACEHOLDER = re.compile(r"%\((\w+)\)s")
_PLURAL_RULE = re.compile(
    r"^Plural-Forms:.*?\bplural\s*=\s*([^;\n]*)", re.IGNORECASE | re.MULTILINE
)
_COUNTS = range(100)


class Translation(NamedTuple):
    forms: tuple[str, ...]
    plural_index: Callable[[int], int]  # by the rule of the file that it came from

    def form(self, count: int | None) -> str:
        index = 0 if count is None else self.plural_index(count)
        return self.forms[min(index, len(self.forms) - 1)]


class PoFile(NamedTuple):
    path: Path
    translations: Mapping[Key, Translation]
    unfinished: Sequence[Key]  # empty or fuzzy


@cache
def sentences_of(template: str) -> tuple[Key, ...]:
    return tuple(_key(entry) for entry in _entries(LOCALES / template) if entry.english[0])


def read_po_file(path: Path) -> PoFile:
    # Of two entries for one sentence the first holds.
    entries = {_key(entry): entry for entry in reversed(_entries(path))}
    plural_index = _plural_rule(entries.pop((None, ""), None), path)
    translations, unfinished, problems = {}, [], []
    for key, entry in reversed(entries.items()):
        if not entry.is_fuzzy and not _placeholders_match(entry, plural_index):
            problems.append(_placeholder_problem(entry, path))
        elif entry.is_fuzzy or not all(entry.forms):
            unfinished.append(key)
        else:
            translations[key] = Translation(entry.forms, plural_index)
    if problems:
        raise InputError(*problems)
    return PoFile(path, translations, unfinished)


def _key(entry: PoEntry) -> Key:
    return entry.parts.get("msgctxt"), entry.english[0]


def _entries(path: Path) -> list[PoEntry]:
    try:
        return po_entries(path.read_bytes())
    except OSError as error:
        raise InputError.of(f"it cannot be read ({error.strerror}).", at=path) from None
    except PoSyntaxError as error:
        line, what = error.args
        raise _invalid(what, Place(path, f"line {line}")) from None


def _invalid(what: str, at: Place) -> InputError:
    return InputError.of(f"not a valid catalogue: {what}.", "Mend it, and save it as UTF-8.", at)


def _plural_rule(header: PoEntry | None, path: Path) -> Callable[[int], int]:
    """It is the header's, or else the language's own."""
    try:
        usual = get_plural(Locale.parse(code_of(path))).plural_expr
    except (UnknownLocaleError, ValueError):
        raise InputError.of(
            "name a catalogue after its language, such as fr.po.", at=path
        ) from None
    stated = _PLURAL_RULE.search(header.forms[0]) if header else None
    rule = stated[1] if stated and stated[1] != "EXPRESSION" else usual
    try:
        index = c2py(rule)
        list(map(index, _COUNTS))
    except (ValueError, ArithmeticError):
        raise _invalid(f"the rule of plurals, {rule!r}, is faulty", Place(path)) from None
    return index


def _placeholder_problem(entry: PoEntry, path: Path) -> Fault:
    wanted = " ".join(f"%({name})s" for name in _PLACEHOLDER.findall(entry.english[-1]))
    return Fault(
        "the translation must have exactly the placeholders of the English text "
        f"({wanted or 'none'}), and %% for a percent sign.",
        at=Place(path, f"line {entry.line}"),
    )


def _placeholders_match(entry: PoEntry, plural_index: Callable[[int], int]) -> bool:
    wanted = set(_PLACEHOLDER.findall(entry.english[-1]))
    for index, form in enumerate(entry.forms):
        found = set(_PLACEHOLDER.findall(form))
        # A singular may spell its number out, and so may a form for one number, such as two.
        if entry.english[1:] and "count" in wanted - found:
            is_for_one = not index or [plural_index(n) for n in _COUNTS].count(index) <= 1
            found |= {"count"} if is_for_one else set()
        if form and ("%" in _PLACEHOLDER.sub("", form.replace("%%", "")) or found != wanted):
            return False
    return True
