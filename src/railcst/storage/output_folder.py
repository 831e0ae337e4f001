"""An output folder, in which the program replaces only what it wrote itself."""

import json
import shutil
from collections.abc import Mapping
from contextlib import suppress
from hashlib import sha256
from itertools import count
from pathlib import Path

from railcst.errors import Fault, InputError, Note, remark
from railcst.storage.files import locked, replace_file, write_durably, writing

INVENTORY = ".railcst-files.json"
INVENTORY_FORMAT = 1
_WORKSPACE = ".railcst-work"


def publish(folder: Path, files: Mapping[str, bytes]) -> list[Path]:
    """Makes `files` the program's part of a folder, in place of those that it wrote before.

    A file that is already as it should be is not touched. One that the user has edited since is
    kept under a new name; those names are returned.
    """
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
    with locked(folder / ".railcst-lock"), writing(folder):
        owned = _inventory(folder)
        digests = {name: sha256(content).hexdigest() for name, content in files.items()}
        changed = [name for name in files if _digest(folder / name) != digests[name]]
        _refuse_foreign(folder, changed, owned)
        replaced = {name: owned[name] for name in owned if name in changed or name not in files}
        workspace = folder / _WORKSPACE
        shutil.rmtree(workspace, ignore_errors=True)
        try:
            for name in changed:
                write_durably(workspace / "new" / name, files[name])
            # Should the run be killed below, the next one knows both generations as its own.
            both = {name: list(owned.get(name, ())) for name in {**owned, **digests}}
            for name, digest in digests.items():
                both[name].append(digest)
            _write_inventory(folder, both)
            kept = _swap(folder, workspace, replaced, changed)
            _write_inventory(folder, {name: [digest] for name, digest in digests.items()})
        finally:
            shutil.rmtree(workspace, ignore_errors=True)
        for name in owned.keys() - files.keys():
            for parent in Path(name).parents[:-1]:
                with suppress(OSError):
                    (folder / parent).rmdir()
    return kept


def own_files(folder: Path) -> dict[str, Path]:
    """These are the files that the program wrote there, and that are still as it wrote them."""
    owned = _inventory(folder)
    return {name: folder / name for name in owned if _digest(folder / name) in owned[name]}


def set_aside_if_edited(folder: Path, part: str) -> Path | None:
    """For a part of a published folder that is of use only with nothing added to it."""
    owned = _inventory(folder)
    files = (path for path in (folder / part).rglob("*") if path.is_file())
    if all(_digest(path) in owned.get(path.relative_to(folder).as_posix(), ()) for path in files):
        return None
    with writing(folder):
        return (folder / part).rename(_name_for_edited(folder / part))


def _digest(path: Path) -> str | None:
    return sha256(path.read_bytes()).hexdigest() if path.is_file() else None


def _refuse_foreign(folder: Path, names: list[str], owned: Mapping[str, list[str]]) -> None:
    foreign = [
        folder / name
        for name in names
        if (folder / name).is_dir() or (name not in owned and (folder / name).is_file())
    ]
    if foreign:
        cure = "railcst did not write this and will not replace it. Move it, or use another --out."
        raise InputError(*(Fault(cure, at=path) for path in foreign))


def _swap(
    folder: Path, workspace: Path, owned: Mapping[str, list[str]], names: list[str]
) -> list[Path]:
    moves, kept = [], []
    for name, digests in owned.items():
        if (digest := _digest(folder / name)) in digests:
            moves.append((folder / name, workspace / "old" / name))
        elif digest:
            kept.append(_name_for_edited(folder / name))
            moves.append((folder / name, kept[-1]))
    moves += [(workspace / "new" / name, folder / name) for name in names]
    begun = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            begun.append((source, target))
            source.replace(target)
    except BaseException:
        for source, target in reversed(begun):
            if not source.exists():
                target.replace(source)
        raise
    return kept


def _name_for_edited(path: Path) -> Path:
    names = (path.with_name(f"{path.stem}.edited-{n}{path.suffix}") for n in count(1))
    return next(name for name in names if not name.exists())


def _inventory(folder: Path) -> dict[str, list[str]]:
    try:
        listed = json.loads((folder / INVENTORY).read_bytes())["files"]
        return {
            name: list(digests)
            for name, digests in listed.items()
            if (folder / name).resolve().is_relative_to(folder.resolve())
        }
    except (FileNotFoundError, ValueError, LookupError, TypeError, AttributeError):
        return {}


def _write_inventory(folder: Path, files: Mapping[str, list[str]]) -> None:
    content = json.dumps({"format": INVENTORY_FORMAT, "files": files}, indent=1, sort_keys=True)
    replace_file(folder / INVENTORY, content.encode())


def publish_folder(folder: Path, files: Mapping[str, bytes], note: Note) -> None:
    for path in publish(folder, files):
        note(remark(f"A file that you had edited was kept as {path}."))
