"""Settings are changed in place, so that the file keeps its comments and its order."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import InlineTable, Item

from railcst.settings.model import Settings
from railcst.settings.reading import settings_in, settings_text
from railcst.storage.files import locked, replace_file

Key = tuple[str, ...]  # such as ("issuer", "name")
_TEXT_OR_COMMENT = re.compile(r""""(?:[^"\\\n]|\\.)*"|'[^'\n]*'|(#.*)""")


def as_written(path: Path) -> dict[str, Any]:
    """These are the values as the file has them, with its relative paths."""
    settings_in(text := settings_text(path), path)
    return tomlkit.parse(text).unwrap()


def changed_settings(path: Path, values: Mapping[Key, object]) -> tuple[str, Settings]:
    """None removes a key. Nothing is written, and a wrong value raises the reader's own error."""
    settings_in(text := settings_text(path), path)
    for key, value in values.items():
        document = tomlkit.parse(text if value is None else _with_room_for(key, text))
        _set(document, key, value)
        text = tomlkit.dumps(document)
    return text, settings_in(text, path)


def change_settings(path: Path, values: Mapping[Key, object]) -> Settings:
    with locked(path.with_name(".settings-lock")):
        text, settings = changed_settings(path, values)
        line_end = "\r\n" if b"\r\n" in path.read_bytes() else "\n"
        replace_file(path, text.replace("\n", line_end).encode())
    return settings


def _with_room_for(key: Key, text: str) -> str:
    """A new key goes below the comment that shows it, and not below the next section's."""
    *tables, name = map(re.escape, key)
    header = rf"^\[{'[.]'.join(tables)}\].*\n" if tables else r"\A"
    found = re.search(rf"{header}(?:(?!#? ?\[).*\n)*?# {name} = .*\n", text, re.MULTILINE)
    if not found:
        return text
    roomy = f'{text[: found.end()]}{key[-1]} = ""\n{text[found.end() :]}'
    try:
        tomlkit.parse(roomy)
    except TOMLKitError:  # the key is there already
        return text
    return roomy


def _set(table: Any, key: Key, value: object) -> None:
    name, *deeper = key
    if deeper:
        if name not in table and value is None:
            return
        if name not in table:
            inline = isinstance(table, InlineTable)
            table[name] = tomlkit.inline_table() if inline else tomlkit.table(bool(deeper[1:]))
        _set(table[name], tuple(deeper), value)
        return
    old = table.get(name)
    old = old if isinstance(old, Item) else None  # a truth value comes unwrapped
    within = _TEXT_OR_COMMENT.findall(old.as_string()) if old is not None else []
    comment = " ".join(filter(None, [*within, old.trivia.comment if old is not None else ""]))
    if value is not None:
        table[name] = value
        if any(within):
            table[name].comment(comment)
    elif name in table:
        del table[name]
        if comment:
            table.add(tomlkit.comment(comment.lstrip("# ")))
