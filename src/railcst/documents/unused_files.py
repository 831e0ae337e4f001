"""An office that adds a catalogue or a template is told if it has no effect."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from railcst.documents.languages.catalogues import load_catalogue
from railcst.documents.languages.file_names import (
    catalogue_files,
    code_of,
    is_of_its_home,
    language_of,
)
from railcst.errors import Fault, nearest, remark
from railcst.resources import TEMPLATES
from railcst.settings import Settings
from railcst.states import known_states

_MOST_FILES, _MOST_NOTES = 2000, 20  # the settings may name a folder that holds much else
_MAY_LOAD_OTHERS = (".html", ".txt", ".jinja", ".j2", ".css", ".svg")
_OF_THE_SYSTEM = ("thumbs.db", "desktop.ini")


def unused_files(settings: Settings) -> list[Fault]:
    """It gives a remark on each such file in the folders of catalogues and templates."""
    locales, templates = settings.documents.locales, settings.documents.templates
    in_locales, in_templates = _files_in(locales), _files_in(templates)
    # One folder may serve for both, and hold the logo too.
    loaded = _loaded_templates(templates, in_templates) if templates else set()
    others = {path.resolve() for path in (*loaded, settings.issuer.logo) if path}
    catalogues = [p for p in in_locales if p.parent == locales and p.suffix.lower() == ".po"]
    notes = list(_on_catalogues(catalogues, settings))
    for path in dict.fromkeys((*in_templates, *in_locales)):
        if path in catalogues or path.resolve() in others:
            continue
        if templates and path in in_templates:
            notes.append(_on_template(path, templates))
        else:
            cure = "A catalogue lies directly in the folder, and is named like fr.po."
            notes.append(remark("this file is not used.", cure, path))
    if more := len(notes[_MOST_NOTES:]):
        notes[_MOST_NOTES:] = [remark(f"{more} more files in those folders are not used.")]
    return notes


def _files_in(folder: Path | None) -> list[Path]:
    def is_users(path: Path, folder: Path) -> bool:
        is_hidden = any(part.startswith((".", "~")) for part in path.relative_to(folder).parts)
        return path.is_file() and not is_hidden and path.name.lower() not in _OF_THE_SYSTEM

    if folder is None:
        return []
    return sorted(path for path in islice(folder.rglob("*"), _MOST_FILES) if is_users(path, folder))


def _on_catalogues(paths: Collection[Path], settings: Settings) -> Iterator[Fault]:
    folder = settings.documents.locales
    files = catalogue_files(folder)
    chosen = {code for entry in settings.recipients.values() for code in entry.languages}
    wanted = chosen.union(*(state.languages for state in known_states().values()))
    for path in paths:
        code, language = code_of(path), language_of(code_of(path))
        served = [each for each, file in files.items() if file == path]
        if wanted.intersection(served) or any(
            load_catalogue(each, folder).covers_report for each in served
        ):
            if language in served and not is_of_its_home(code):
                text = f"this catalogue is used for all that is written in {language}."
                yield remark(
                    text, f"To keep it for {code} alone, add an empty {language}.po.", path
                )
        elif language in files and language not in served:
            text = f"this catalogue is not used, since {files[language].name} serves {language}."
            yield remark(text, f"Merge the two, or name {code} in a recipient's languages.", path)
        else:
            text = f"this catalogue is not used, since no state gets its letters in {code}."
            cure = "Name it after its language, such as fr.po, or in a recipient's languages."
            yield remark(text, cure, path)


def _loaded_templates(folder: Path, paths: Collection[Path]) -> set[Path]:
    """Those that replace a bundled file, and all that these name."""
    waiting = [path for path in paths if (TEMPLATES / path.relative_to(folder)).is_file()]
    loaded = set(waiting)
    while waiting:
        if (path := waiting.pop()).suffix in _MAY_LOAD_OTHERS:
            with suppress(OSError):  # rendering says so
                text = path.read_text(encoding="utf-8", errors="replace")
                named = [other for other in paths if other not in loaded and other.name in text]
                loaded.update(named)
                waiting += named
    return loaded


def _on_template(path: Path, folder: Path) -> Fault:
    bundled = [each.relative_to(TEMPLATES).as_posix() for each in _files_in(TEMPLATES)]
    same_name = (name for name in bundled if Path(name).name == path.name.lower())
    meant = next(same_name, None) or nearest(path.relative_to(folder).as_posix(), bundled, 0.7)
    return remark(
        "this file is not used: it replaces no bundled template, and none of yours names it.",
        f"If it is to replace {meant}, give it that path in the folder." if meant else "",
        path,
    )
