"""Writes files whole or not at all, and replaces only what the program wrote itself."""

import errno
import json
import os
import shutil
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from hashlib import sha256
from itertools import count
from pathlib import Path
from typing import IO

from railcst.errors import InputError

INVENTORY = ".railcst-files.json"
INVENTORY_FORMAT = 1
_WORKSPACE = ".railcst-work"
# How a file system says that it has no such call, as some network shares do.
_NO_SYNC = {errno.EINVAL, errno.ENOSYS, errno.ENOTSUP, errno.EOPNOTSUPP}


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turns a failed write into a message."""
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}). Check the free space and your "
            "rights there, and close its files in other programs."
        ) from None


def write_durably(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as stream:
        stream.write(content)
        sync_file(stream)


def sync_file(stream: IO[bytes]) -> None:
    """Makes what was written survive a power cut, where the file system can be asked to."""
    stream.flush()
    with _ignoring(_NO_SYNC):
        os.fsync(stream.fileno())


def sync_folder(folder: Path) -> None:
    """The same for the names in a folder. Windows has no way to ask for this."""
    if os.name == "posix":
        # Some systems sync only what is open for writing, which a folder never is.
        with _ignoring({*_NO_SYNC, errno.EBADF, errno.EACCES}):
            handle = os.open(folder, os.O_RDONLY)
            try:
                os.fsync(handle)
            finally:
                os.close(handle)


@contextmanager
def _ignoring(codes: set[int]) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno not in codes:
            raise


def refuse_unwritable(folder: Path) -> None:
    """Says so before the rendering, and creates nothing."""
    existing = next(
        path for path in (folder.absolute(), *folder.absolute().parents) if path.exists()
    )
    with writing(folder):
        if not existing.is_dir():
            raise NotADirectoryError(0, f"{existing} is not a folder")
        if not os.access(existing, os.W_OK):
            raise PermissionError(0, "Permission denied")


def refuse_to_overwrite(path: Path, force: bool) -> None:
    if path.is_dir():
        raise InputError(f"{path}: this is a folder. Name a file, such as {path / 'table.csv'}.")
    if path.exists() and not force:
        raise InputError(f"{path}: exists already. Choose another name, or add --force.")


def replace_file(path: Path, content: bytes) -> None:
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    with writing(path):
        try:
            write_durably(draft, content)
            draft.replace(path)
        finally:
            with suppress(OSError):
                draft.unlink()


@contextmanager
def locked(path: Path, before_waiting: Callable[[], None] = lambda: None) -> Iterator[None]:
    """Waits until no other run holds the lock. The system frees it when a run dies."""
    from filelock import FileLock, Timeout

    lock = FileLock(path)
    with writing(path):
        try:
            lock.acquire(blocking=False)
        except Timeout:
            before_waiting()
            lock.acquire()
    try:
        yield
    finally:
        lock.release()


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
        raise InputError(*(f"{path}: {cure}" for path in foreign))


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
