"""dispatch.jsonl, format 1: one line for each event in sending, only ever appended to."""

import json
import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from pydantic import BaseModel, ValidationError

from railcst.errors import CheckError
from railcst.mail.addresses import Addressee
from railcst.storage import sync_folder, writing

FORMAT = 1
FILE_NAME = "dispatch.jsonl"
_LINE_START = b'{"format":'


class Status(StrEnum):
    SENT = "sent"
    FAILED = "failed"
    UNCERTAIN = "uncertain"
    NOT_YET_SENT = "not yet sent"


class Event(BaseModel):
    """Of several events for one message and address, the last one holds."""

    format: int = FORMAT
    time: datetime
    revision: int
    revision_digest: str
    kind: str
    addressee: str
    addresses: list[str]
    message_id: str
    attachments: list[tuple[str, str]]  # path and SHA-512
    status: Status
    reply: str


class Standing(NamedTuple):
    status: Status
    event: Event | None = None


@dataclass(frozen=True)
class DispatchRecord:
    path: Path

    def append(self, event: Event) -> None:
        with writing(self.path), self.path.open("ab+") as stream:
            torn = False
            if stream.tell():
                stream.seek(-1, os.SEEK_END)
                torn = stream.read(1) != b"\n"
            stream.write(b"\n" * torn + event.model_dump_json().encode() + b"\n")
            stream.flush()
            os.fsync(stream.fileno())
            sync_folder(self.path.parent)

    def events(self) -> list[Event]:
        try:
            lines = self.path.read_bytes().splitlines()
        except FileNotFoundError:
            return []
        except OSError as error:
            raise CheckError(f"{self.path}: cannot be read ({error.strerror}).") from None
        # A line cut off by a crash is safe to skip: "uncertain" is written in full before a
        # message is handed over, so nothing that may have left is forgotten.
        return [self._event(n, line) for n, line in enumerate(lines, 1) if not _is_torn(line)]

    def _event(self, number: int, line: bytes) -> Event:
        try:
            if json.loads(line)["format"] > FORMAT:
                raise CheckError(f"{self.path}, line {number}: this format needs a newer railcst.")
            return Event.model_validate_json(line)
        except (ValidationError, ValueError, LookupError, TypeError):
            raise CheckError(
                f"{self.path}, line {number}: damaged, so what was sent is not known. "
                "Restore the file from a backup."
            ) from None


def _is_torn(line: bytes) -> bool:
    return _LINE_START.startswith(line[: len(_LINE_START)]) and not line.rstrip().endswith(b"}")


def events_for(addressee: Addressee, events: Iterable[Event]) -> list[Event]:
    return [event for event in events if (event.kind, event.addressee) == addressee]


def standing(mailbox: str, events: Sequence[Event], is_current: Callable[[int], bool]) -> Standing:
    """Where one address stands. `is_current` tells if a revision's message still holds for it."""
    attempts = {e.message_id: e for e in events if mailbox.lower() in map(str.lower, e.addresses)}
    left = [event for event in attempts.values() if event.status is not Status.FAILED]
    if left and is_current(left[-1].revision):
        return Standing(left[-1].status, left[-1])
    last = list(attempts.values())[-1] if attempts else None
    if last and last.status is Status.FAILED and is_current(last.revision):
        return Standing(Status.FAILED, last)
    return Standing(Status.NOT_YET_SENT)
