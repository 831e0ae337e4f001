"""The gettext catalogues: the bundled ones, overlaid with a user's own."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from gettext import c2py
from pathlib import Path

from babel import Locale, UnknownLocaleError
from babel.messages.catalog import Catalog, Message
from babel.messages.pofile import PoFileError, read_po

from railcst.errors import InputError
from railcst.resources import LOCALES

SOURCE_LANGUAGE = "en"
_PLACEHOLDER = re.compile(r"%\((\w+)\)s")


@dataclass(frozen=True)
class Catalogue:
    language: str
    name: str  # the file in which a missing sentence belongs
    forms: dict[tuple[str | None, str], tuple[str, ...]]  # by context and English text
    plural_index: Callable[[int], int]
    seen: frozenset[tuple[str | None, str]]  # also those that are empty or fuzzy

    def translate(
        self, context: str | None, english: str, plural: str | None = None, count: int = 1
    ) -> str:
        if forms := self.forms.get((context, english)):
            return forms[min(self.plural_index(count), len(forms) - 1) if plural else 0]
        if self.language == SOURCE_LANGUAGE or (context, english) not in self.seen:
            return plural if plural and count != 1 else english
        # English in the midst of an official letter would be worse than no letter.
        raise InputError(_untranslated(self.name, english))


def _files(own_folder: Path | None) -> dict[str, list[Path]]:
    if own_folder and not own_folder.is_dir():
        raise InputError(
            f"{own_folder}: no such folder. Correct documents.locales in the settings."
        )
    files: dict[str, list[Path]] = {SOURCE_LANGUAGE: []}
    for folder in filter(None, (LOCALES, own_folder)):
        for path in sorted(folder.glob("*.po")):
            files.setdefault(path.stem, []).append(path)
    return files


def available_languages(own_folder: Path | None) -> list[str]:
    return sorted(_files(own_folder))


@cache
def load_catalogue(language: str, own_folder: Path | None) -> Catalogue:
    paths = _files(own_folder)[language]
    forms, plural_index, seen = {}, c2py("n != 1"), set()
    for path in paths:
        catalog = _read(path)
        if problems := list(placeholder_problems(catalog, path)):
            raise InputError(*problems)
        for message in catalog:
            seen.add((message.context, _forms(message.id)[0]))
            if message.id and not message.fuzzy and all(translated := _forms(message.string)):
                forms[message.context, _forms(message.id)[0]] = translated
        plural_index = c2py(catalog.plural_expr)
    catalogue = Catalogue(
        language, str(paths[-1]) if paths else language, forms, plural_index, frozenset(seen)
    )
    if language != SOURCE_LANGUAGE and paths[0].parent != LOCALES:
        _require_complete(catalogue)
    return catalogue


def _require_complete(catalogue: Catalogue) -> None:
    """Lists all that a new language lacks now, and not one sentence a run."""
    with (LOCALES / "messages.pot").open("rb") as template:
        wanted = [(m.context, _forms(m.id)[0]) for m in read_po(template) if m.id]
    if lacking := [
        english for context, english in wanted if (context, english) not in catalogue.forms
    ]:
        raise InputError(*(_untranslated(catalogue.name, english) for english in lacking))


def _untranslated(name: str, english: str) -> str:
    return f"{name}: {english!r} has no translation, or is marked fuzzy. Translate it."


def _read(path: Path) -> Catalog:
    try:
        lines = path.read_text(encoding="utf-8-sig").splitlines()
        catalog = read_po(lines, locale=Locale.parse(path.stem), abort_invalid=True)
        c2py(catalog.plural_expr)
    except UnknownLocaleError:
        raise InputError(f"{path}: name a catalogue after its language, such as fr.po.") from None
    except (OSError, ValueError, LookupError, PoFileError) as error:
        raise InputError(
            f"{path}: not a valid catalogue ({error}). Mend it, save it as UTF-8, and name it "
            "after its language, such as fr.po."
        ) from None
    return catalog


def _forms(text: str | tuple[str, ...] | list[str] | None) -> tuple[str, ...]:
    return (text or "",) if text is None or isinstance(text, str) else tuple(text)


def placeholder_problems(catalog: Catalog, path: Path) -> Iterator[str]:
    for message in catalog:
        if message.id and not message.fuzzy and not _placeholders_match(message):
            wanted = " ".join(
                f"%({name})s" for name in _PLACEHOLDER.findall(_forms(message.id)[-1])
            )
            yield (
                f"{path}, line {message.lineno}: the translation must have exactly the "
                f"placeholders of the English text ({wanted or 'none'}), and %% for a percent sign."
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
