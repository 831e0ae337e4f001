"""Writes files whole or not at all, and lets runs take turns."""

import errno
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from railcst.errors import InputError

# How a file system says that it has no such call, as some network shares do.
_NO_SYNC = {errno.EINVAL, errno.ENOSYS, errno.ENOTSUP, errno.EOPNOTSUPP}


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turns a failed write into a message."""
    try:
        yield
    except OSError as error:
        raise InputError.of(
            f"cannot be written ({error.strerror}).",
            "Check the free space and your rights there, and close its files in other programs.",
            at=path,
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
        raise InputError.of(
            "this is a folder.", f"Name a file, such as {path / 'table.csv'}.", at=path
        )
    if path.exists() and not force:
        raise InputError.of("exists already.", "Choose another name, or add --force.", at=path)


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


def read_at_most(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as stream:
            content = stream.read(limit + 1)
    except FileNotFoundError:
        raise InputError.of("there is no such file.", "Check its name and folder.", path) from None
    except IsADirectoryError:
        raise InputError.of("this is a folder.", "Name the files in it.", path) from None
    except OSError as error:
        raise InputError.of(f"cannot be read ({error.strerror}).", at=path) from None
    if len(content) > limit:
        text = f"it has more than the limit of {limit // 10**6} MB."
        raise InputError.of(text, "Keep only what is needed.", path)
    return content
