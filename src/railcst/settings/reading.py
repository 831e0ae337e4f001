"""From the file and the options to settings, with each fault named by its key."""

import re
import tomllib
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from railcst.errors import Fault, InputError, Place, nearest
from railcst.overrides import Overrides
from railcst.settings.model import Section, Settings
from railcst.storage.text import marked_encoding

DEFAULT_FILE = Path("railcst.toml")


def load_settings(path: Path | None) -> Settings:
    """The named file, else ./railcst.toml if it is there, else the defaults."""
    if path is None and not DEFAULT_FILE.exists():
        return Settings()
    path = path or DEFAULT_FILE
    return settings_in(settings_text(path), path)


def settings_in(text: str, path: Path) -> Settings:
    try:
        table = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError.of(
            f"{error}.",
            "Use straight quotation marks and plain spaces, and write paths with /.",
            at=path,
        ) from None
    try:
        return Settings.model_validate(table, context=path.parent)
    except ValidationError as error:
        raise InputError(*(_explain(fault, path) for fault in error.errors())) from None


def override(settings: Settings, given: Overrides) -> Settings:
    return settings.model_copy(
        update={
            "data": tuple(given.data or settings.data),
            "accidents": tuple(given.accidents or settings.accidents),
            "checked": given.checked or settings.checked,
            "reference": given.reference or settings.reference,
            "previous": tuple(given.previous or settings.previous),
            "method": _changed(settings.method, step4=given.step4, confidence=given.confidence),
            "input": _changed(
                settings.input,
                decimal=given.decimal,
                encoding=given.encoding,
                indicators=given.indicators,
            ),
            "signing": _changed(settings.signing, trust=given.trust or None),
        }
    )


def _changed(section: Section, **values: object) -> Section:
    given = {key: value for key, value in values.items() if value is not None}
    try:
        checked = section.model_validate(given)
    except ValidationError as error:
        raise InputError(*map(_explain, error.errors())) from None
    return section.model_copy(update={key: getattr(checked, key) for key in given})


def settings_text(path: Path) -> str:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError.of(
            f"cannot be read ({error.strerror}).", "`railcst init` writes a settings file.", at=path
        ) from None
    try:
        return re.sub(r"\r+\n?", "\n", content.decode(marked_encoding(content) or "utf-8"))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError.of(
            "not UTF-8.", "Save the file as UTF-8.", at=Place(path, f"line {line}")
        ) from None


def _explain(fault: Any, path: Path | str = "") -> Fault:
    keys = [part for part in fault["loc"] if isinstance(part, str)]
    place = Place(path, ".".join(keys))
    if fault["type"] != "extra_forbidden":
        return Fault(f"{fault['msg'].removeprefix('Value error, ')}.", at=place)
    if re.search("password|passphrase|secret|^pin$|^token$", keys[-1], re.IGNORECASE):
        cure = (
            "Remove it, and set RAILCST_KEY_PASSWORD, RAILCST_TSA_PASSWORD, RAILCST_SMTP_PASSWORD "
            "or RAILCST_SMTP_TOKEN, or answer the prompt."
        )
        return Fault("secrets do not belong in this file.", cure, place)
    sections = _sections()
    known = sections.get(keys[0], Settings) if keys[1:] else Settings
    for name, section in (sections | {"": Settings}).items():
        if keys[-1] in section.model_fields and not nearest(keys[-1], known.model_fields, 0.7):
            where = f"under [{name}]" if name else "at the top, above the first [section]"
            return Fault("unknown key here.", f"It belongs {where}.", place)
    return Fault("unknown key.", f"Did you mean {nearest(keys[-1], known.model_fields)}?", place)


def _sections() -> dict[str, type[BaseModel]]:
    return {
        name: kind
        for name, field in Settings.model_fields.items()
        for kind in (field.annotation, *get_args(field.annotation))
        if isinstance(kind, type) and issubclass(kind, Section)
    }
