"""What came back for a year: the files in YEAR/replies/, and their record, YEAR/replies.jsonl.

The record is only ever appended to.
"""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from pydantic import Field, TypeAdapter

from railcst.archive.alterations import file_fault
from railcst.archive.coverage import REPLIES as FILE_NAME
from railcst.archive.reply_entries import (
    FOLDER,
    FORMAT,
    STORED_NAME,
    Line,
    NoAnswer,
    Register,
    Reply,
    Withdrawal,
)
from railcst.archive.revision import Revision
from railcst.errors import CheckError
from railcst.storage.files import locked, sync_folder, write_durably, writing
from railcst.storage.journal import Journal

# Names the file that is being stored, so that one left by a killed run is known as such.
_IN_HAND = ".receiving"


_LINES: TypeAdapter[Line] = TypeAdapter(Annotated[Line, Field(discriminator="action")])


@dataclass(frozen=True)
class ReplyRecord:
    folder: Path  # the year's

    @property
    def path(self) -> Path:
        return self.folder / FILE_NAME

    @property
    def _journal(self) -> Journal[Line]:
        return Journal(self.path, _LINES, FORMAT, "what was received")

    def read(self) -> Register:
        return Register.of(self._journal.read())

    def whole(self) -> Register:
        """For work that would go wrong without a word if an entry had been lost."""
        register, faults = self._audit()
        if faults:
            raise CheckError.of(
                f"{'; '.join(faults)}.", "Restore it from a backup.", at=self.folder
            )
        return register

    def content(self, reply: Reply) -> bytes:
        if fault := self._file_fault(reply):
            raise CheckError.of(f"{fault}.", "Restore it from a backup.", at=self.folder)
        return (self.folder / reply.path).read_bytes()

    def locked(self) -> AbstractContextManager[None]:
        """To be held from reading the `whole` record until the last `add` or `withdraw`."""
        return locked(self.folder / ".replies-lock")

    def add(self, reply: Reply, content: bytes) -> None:
        """The file is on the disk before its entry, so the record never names one that is not."""
        target, in_hand = self.folder / reply.path, self.folder / FOLDER / _IN_HAND
        with writing(target):
            self._clear_up()
            try:
                write_durably(in_hand, reply.path.encode())
                sync_folder(target.parent)
                write_durably(target, content)
                sync_folder(target.parent)
                self._journal.append(reply)
                with suppress(OSError):
                    target.chmod(0o444)
            finally:
                self._clear_up()

    def withdraw(self, withdrawal: Withdrawal) -> None:
        self._journal.append(withdrawal)

    def note(self, line: NoAnswer) -> None:
        self._journal.append(line)

    def faults(self) -> Iterator[str]:
        register, faults = self._audit()
        yield from faults
        yield from filter(None, map(self._file_fault, register.replies))
        for number, answered in sorted(
            {(r.revision, r.revision_digest) for r in register.entries if r.revision}
        ):
            revision = Revision(self.folder / f"r{number}")
            if not revision.folder.is_dir() or revision.digest != answered:
                yield f"r{number} was answered, but is missing or was replaced"

    def _audit(self) -> tuple[Register, list[str]]:
        """The record, and the signs that lines have been lost from it."""
        # In this order, a file that another run is storing is either in hand or in the record.
        stored = {f"{FOLDER}/{path.name}" for path in (self.folder / FOLDER).glob("[0-9]*-*")}
        stored.discard(self._in_hand())
        register = self.read()
        times = Counter(register.numbers)
        faults = [
            f"entry {number} of {FILE_NAME} is {'repeated' if times[number] else 'missing'}"
            for number in range(1, len(times) + 1)
            if times[number] != 1
        ]
        unlisted = stored - {reply.path for reply in register.replies}
        return register, faults + [f"{p} has no entry in {FILE_NAME}" for p in sorted(unlisted)]

    def _file_fault(self, reply: Reply) -> str | None:
        return file_fault(self.folder, reply.path, reply.sha512)

    def _in_hand(self) -> str:
        try:
            path = (self.folder / FOLDER / _IN_HAND).read_text("ascii", "replace")
        except OSError:
            return ""
        return path if re.fullmatch(f"{FOLDER}/{STORED_NAME}", path) else ""

    def _clear_up(self) -> None:
        path = self._in_hand()
        if path and path not in (reply.path for reply in self.read().replies):
            (self.folder / path).unlink(missing_ok=True)
        (self.folder / FOLDER / _IN_HAND).unlink(missing_ok=True)


def reply_faults(year_folder: Path) -> list[str]:
    """What is wrong with a year's replies. Nothing, for a year that has none."""
    try:
        return list(ReplyRecord(year_folder).faults())
    except CheckError as error:
        return [str(error)]
