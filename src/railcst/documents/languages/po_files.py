"""Reads one .po file, and checks its placeholders."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from gettext import c2py
from pathlib import Path
from typing import NamedTuple

from babel import Locale, UnknownLocaleError
from babel.messages.catalog import Catalog, Message
from babel.messages.pofile import PoFileError, read_po

from railcst.errors import Fault, InputError, Place
from railcst.resources import LOCALES

Key = tuple[str | None, str]  # the context and the English text
_PLACEHOLDER = re.compile(r"%\((\w+)\)s")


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
    with (LOCALES / template).open("rb") as stream:
        return tuple(_key(message) for message in read_po(stream) if message.id)


def read_po_file(path: Path) -> PoFile:
    catalog = _parse(path)
    if problems := list(_placeholder_problems(catalog, path)):
        raise InputError(*problems)
    translations, unfinished, plural_index = {}, [], c2py(catalog.plural_expr)
    for message in filter(lambda message: message.id, catalog):
        if message.fuzzy or not all(forms := _forms(message.string)):
            unfinished.append(_key(message))
        else:
            translations[_key(message)] = Translation(forms, plural_index)
    return PoFile(path, translations, unfinished)


def _key(message: Message) -> Key:
    return message.context, _forms(message.id)[0]


def _parse(path: Path) -> Catalog:
    try:
        lines = path.read_text(encoding="utf-8-sig").splitlines()
        catalog = read_po(lines, locale=Locale.parse(path.stem), abort_invalid=True)
        c2py(catalog.plural_expr)
    except UnknownLocaleError:
        raise InputError.of(
            "name a catalogue after its language, such as fr.po.", at=path
        ) from None
    except (OSError, ValueError, LookupError, PoFileError) as error:
        raise InputError.of(
            f"not a valid catalogue ({error}).",
            "Mend it, save it as UTF-8, and name it after its language, such as fr.po.",
            at=path,
        ) from None
    return catalog


def _forms(text: str | tuple[str, ...] | list[str] | None) -> tuple[str, ...]:
    return (text or "",) if text is None or isinstance(text, str) else tuple(text)


def _placeholder_problems(catalog: Catalog, path: Path) -> Iterator[Fault]:
    for message in catalog:
        if message.id and not message.fuzzy and not _placeholders_match(message):
            wanted = " ".join(
                f"%({name})s" for name in _PLACEHOLDER.findall(_forms(message.id)[-1])
            )
            yield Fault(
                "the translation must have exactly the placeholders of the English text "
                f"({wanted or 'none'}), and %% for a percent sign.",
                at=Place(path, f"line {message.lineno}"),
            )


def _placeholders_match(message: Message) -> bool:
    wanted = set(_PLACEHOLDER.findall(_forms(message.id)[-1]))
    # A singular may spell its number out.
    optional = {"count"} if message.pluralizable else set()
    for index, form in enumerate(_forms(message.string)):
        found = set(_PLACEHOLDER.findall(form))
        stray_percent = "%" in _PLACEHOLDER.sub("", form.replace("%%", ""))
        if form and (
            stray_percent or wanted not in (found, found | optional if not index else found)
        ):
            return False
    return True
