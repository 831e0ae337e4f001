"""Digests that change whenever something changes from which a document is made."""

import os
import sys
import zlib
from collections.abc import Iterator, Mapping, Set
from dataclasses import fields, is_dataclass
from hashlib import sha256
from pathlib import Path

from pydantic import BaseModel

from railcst.documents.content.edition import Edition
from railcst.documents.pdf.assets import FONT_FILES
from railcst.libraries import library_versions
from railcst.method.assessment import Assessment
from railcst.resources import DATA, LOCALES, TEMPLATES

# A folder with more in it is no mere folder of templates, and takes too long to read.
_MOST_FILES, _MOST_BYTES = 2000, 100_000_000


def digest(content: bytes) -> str:
    return sha256(content).hexdigest()


def fingerprint(*values: object) -> str:
    """The same in every run for equal values, which neither `hash` nor a pickle is."""
    return digest(repr(_plain(values)).encode())


def of_program(system_libraries: Mapping[str, str]) -> str:
    """The source counts, not its version: a clone changes without a new number."""
    source = [*sorted(DATA.parent.rglob("*.py")), *sorted(DATA.iterdir()), *FONT_FILES.values()]
    return fingerprint(
        [path.read_bytes() for path in source if path.is_file()],
        library_versions(),
        system_libraries,
        sys.version,
        zlib.ZLIB_RUNTIME_VERSION,
    )


def of_assessment(assessment: Assessment) -> str:
    """The findings follow from these and the program."""
    return fingerprint(assessment.year, assessment.evidence, assessment.scope, assessment.flags)


def of_inputs(assessed: str, edition: Edition) -> str | None:
    """All that a year's files are filled from. None where that cannot be told quickly."""
    printed = (*edition.settings.documents, *edition.settings.issuer)
    places = [TEMPLATES, LOCALES, *(value for _, value in printed if isinstance(value, Path))]
    contents = [_contents(place) for place in places]
    return None if None in contents else fingerprint(assessed, edition, contents)


def _contents(place: Path) -> dict[str, bytes] | None:
    contents: dict[str, bytes] = {}
    size = 0
    try:
        for path in _files(place):
            size += path.stat().st_size
            if len(contents) == _MOST_FILES or size > _MOST_BYTES:
                return None
            contents[path.relative_to(place).as_posix()] = path.read_bytes()
    except OSError:
        return None
    return dict(sorted(contents.items()))


def _files(place: Path) -> Iterator[Path]:
    if not place.is_dir():
        yield from filter(Path.is_file, [place])
    for folder, _, names in os.walk(place, followlinks=True):
        yield from filter(Path.is_file, (Path(folder, name) for name in names))


def _plain(value: object) -> object:
    """Lists of texts. A type that shows its address in `repr` is merely never found equal."""
    if isinstance(value, bytes):
        return digest(value)
    if isinstance(value, Path):
        return value.name  # so that a working folder can be moved
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, Mapping):
        return [_plain(item) for item in value.items()]
    if isinstance(value, Set):
        return sorted(repr(_plain(item)) for item in value)
    if isinstance(value, BaseModel):
        return _plain(dict(value))
    if is_dataclass(value):
        given = (field.name for field in fields(value) if field.init)
        return [type(value).__name__, *(_plain(getattr(value, name)) for name in given)]
    return repr(value)
