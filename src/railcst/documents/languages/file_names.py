"""A catalogue's name says which language it serves, with or without a region."""

import re
from pathlib import Path

from railcst.errors import InputError

_NAME = re.compile(r"([a-z]{2,3})(?:[-_]([a-z]{2}))?(?:\.utf-?8)?", re.IGNORECASE)
_SAME = {"no": "nb"}
# These countries have another code than their languages.
_AT_HOME = ("cs_CZ", "da_DK", "el_GR", "en_GB", "et_EE", "ga_IE", "nb_NO", "sl_SI", "sv_SE")


def code_of(path: Path) -> str:
    """It is bg_BG for bg-bg.po. Any other name stays as it is."""
    name = _NAME.fullmatch(path.stem)
    if not name:
        return path.stem
    language = name[1].lower()
    return f"{language_of(language)}_{name[2].upper()}" if name[2] else language


def language_of(code: str) -> str:
    language = name[1] if (name := _NAME.fullmatch(code)) else code
    return _SAME.get(language, language)


def is_of_its_home(code: str) -> bool:
    """That holds for de and de_DE, but not for de_AT."""
    language, _, region = code.partition("_")
    return region in ("", language.upper()) or code in _AT_HOME


def catalogue_files(folder: Path | None) -> dict[str, Path]:
    """Each stands under its own code, and de_AT.po also under de unless another is nearer."""
    if folder is None:
        return {}
    if not folder.is_dir():
        raise InputError.of(
            "no such folder.", "Correct documents.locales in the settings.", at=folder
        )
    paths = (p for p in folder.glob("*.[pP][oO]") if not p.name.startswith((".", "~")))
    # Of two spellings of one name the exact one comes last, and so holds.
    files = {code_of(p): p for p in sorted(paths, key=lambda p: (p.stem == code_of(p), p))}
    for language in {language_of(code) for code in files} - files.keys():
        regional = [code for code in files if language_of(code) == language]
        if nearest := list(filter(is_of_its_home, regional)) or regional * (len(regional) == 1):
            files[language] = files[nearest[0]]
    return files
