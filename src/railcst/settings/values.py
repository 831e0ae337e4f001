"""The kinds of value that a setting can have."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Generic, TypeVar

from babel.localedata import exists
from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator, ValidationInfo

_Text = TypeVar("_Text", str, tuple[str, ...])


@dataclass(frozen=True)
class PerLanguage(Generic[_Text]):
    """A printed setting: one text, or one for each language."""

    default: _Text  # the English one, else the first
    texts: tuple[tuple[str, _Text], ...] = ()

    def __bool__(self) -> bool:
        return bool(self.default)

    def get(self, language: str) -> _Text:
        return dict(self.texts).get(language.replace("-", "_"), self.default)

    def lacks(self, language: str) -> bool:
        """One text for all languages lacks none."""
        return bool(self.texts) and language not in dict(self.texts)


def _per_language(value: object, read: Callable[[object], _Text]) -> PerLanguage[_Text]:
    if isinstance(value, PerLanguage):
        return value
    if not isinstance(value, Mapping):
        return PerLanguage(read(value))
    if not value:
        raise ValueError('the table is empty. Write { en = "…", de = "…" }, or one text')
    texts = {language_code(key): read(text) for key, text in value.items()}
    return PerLanguage(texts.get("en") or next(iter(texts.values())), tuple(texts.items()))


def language_code(text: str) -> str:
    language, _, region = text.strip().replace("-", "_").partition("_")
    code = "_".join(filter(None, [language.lower(), region.upper()]))
    if not (language.isalpha() and exists(code)):
        raise ValueError(f"{text!r} is not a language. Write a code such as en, de or sv")
    return code


def _one_text(value: object) -> str:
    if not isinstance(value, str):
        raise ValueError('write one text in quotation marks, or { en = "…", de = "…" }')
    return value.strip()


def _lines(value: object) -> tuple[str, ...]:
    return tuple(map(_one_text, value if isinstance(value, list | tuple) else [value]))


def _beside_the_file(path: Path, info: ValidationInfo) -> Path:
    return Path(info.context or ".") / path.expanduser()


def _listed(value: object) -> object:
    return [value] if isinstance(value, str | Path) else value


def _known_encoding(name: str) -> str:
    try:
        b"a\0".decode(name)
    except (LookupError, ValueError):
        raise ValueError(f"{name!r} is not an encoding. Write windows-1250 or the like") from None
    return name


File = Annotated[Path, AfterValidator(_beside_the_file)]
Files = Annotated[tuple[File, ...], BeforeValidator(_listed)]
Lines = Annotated[tuple[str, ...], BeforeValidator(_listed)]
Seconds = Annotated[float, Field(gt=0, le=3600)]
Encoding = Annotated[str, AfterValidator(_known_encoding)]
Language = Annotated[str, AfterValidator(language_code)]
Languages = Annotated[tuple[Language, ...], BeforeValidator(_listed)]
Printed = Annotated[PerLanguage[str], PlainValidator(lambda v: _per_language(v, _one_text))]
PrintedLines = Annotated[
    PerLanguage[tuple[str, ...]], PlainValidator(lambda v: _per_language(v, _lines))
]
NO_TEXT = PerLanguage("")
NO_LINES = PerLanguage[tuple[str, ...]](())
