"""This module tells which texts differ between two revisions."""

from collections.abc import Mapping

from railcst.documents.texts.topics import ARCHIVE_FOLDER
from railcst.errors import Fault, InputError, Level, Place


def changed_texts(old: Mapping[str, bytes], new: Mapping[str, bytes]) -> list[str]:
    """Both are as in `Texts.archived`. Word writes other bytes each time, so its words count."""
    return sorted(
        path.removeprefix(ARCHIVE_FOLDER)
        for path in old.keys() | new.keys()
        if old.get(path) != new.get(path)
        and not (path.endswith(".docx") and _read_alike(old.get(path), new.get(path)))
    )


def _read_alike(one: bytes | None, other: bytes | None) -> bool:
    from railcst.documents.texts.word.reading import read_word

    if not (one and other):
        return False
    faults: list[Fault] = []
    try:
        alike = read_word(one, Place(), faults.append) == read_word(other, Place(), faults.append)
    except InputError:
        return False
    return alike and all(fault.level is not Level.ERROR for fault in faults)
