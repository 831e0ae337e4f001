"""Each message is kept as it left in YEAR/messages/, and the dispatch record has its digest."""

import re
from contextlib import suppress
from pathlib import Path

from railcst.archive.alterations import file_fault
from railcst.archive.bag import digest
from railcst.archive.revision import read_stored
from railcst.errors import CheckError
from railcst.storage.files import replace_file, sync_folder, writing

_FOLDER = "messages"
_PATH = re.compile(rf"{_FOLDER}/[0-9a-f]+-[A-Za-z0-9_.-]*")
_LONGEST_NAME = 100

Kept = tuple[str, str]  # the path below the year's folder, and the SHA-512


def keep_message(year_folder: Path, name: str, content: bytes) -> Kept:
    own, plain = digest(content), re.sub(r"[^A-Za-z0-9_.-]+", "_", name)[-_LONGEST_NAME:]
    kept = f"{_FOLDER}/{own[:12]}-{plain.rstrip('.')}", own
    if message_fault(year_folder, kept):  # else an earlier attempt has stored it
        file = year_folder / kept[0]
        replace_file(file, content)
        with writing(file):
            sync_folder(file.parent)
        with suppress(OSError):
            file.chmod(0o444)
    return kept


def message_fault(year_folder: Path, kept: Kept) -> str | None:
    if not _PATH.fullmatch(kept[0]):
        return f"the dispatch record names {kept[0]!r}, which is not a file in {_FOLDER}/"
    return file_fault(year_folder, *kept)


def read_message(year_folder: Path, kept: Kept) -> bytes:
    if fault := message_fault(year_folder, kept):
        raise CheckError.of(f"{fault}.", "Restore it from a backup.", at=year_folder)
    return read_stored(year_folder / kept[0])
