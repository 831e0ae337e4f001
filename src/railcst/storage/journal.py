"""A file of JSON lines that is only ever appended to, and that a crash cannot spoil."""

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar

from pydantic import TypeAdapter

from railcst.errors import CheckError, Place
from railcst.storage.files import sync_file, sync_folder, writing

Line = TypeVar("Line")
_LINE_START = b'{"format":'


@dataclass(frozen=True)
class Journal(Generic[Line]):
    """Each line is an object with no other inside it, and `format` is its first key."""

    path: Path
    lines: TypeAdapter[Line]
    newest_format: int
    subject: str  # what the file tells, for a message

    def append(self, line: Line) -> None:
        # With any brace in a text escaped, only a whole line ends in one.
        content = self.lines.dump_json(line)[:-1].replace(b"}", rb"\u007d") + b"}\n"
        with writing(self.path), self.path.open("ab+") as stream:
            torn = False
            if stream.tell():
                stream.seek(-1, os.SEEK_END)
                torn = stream.read(1) != b"\n"
            stream.write(b"\n" * torn + content)
            sync_file(stream)
            sync_folder(self.path.parent)

    def read(self) -> list[Line]:
        """Without the lines that a crash cut off: what they record was never reported as done."""
        try:
            # A power cut can leave zeros where the end of a line was to be.
            lines = [line.rstrip(b"\0") for line in self.path.read_bytes().splitlines()]
        except FileNotFoundError:
            return []
        except OSError as error:
            raise CheckError.of(f"cannot be read ({error.strerror}).", at=self.path) from None
        return [self._parse(n, line) for n, line in enumerate(lines, 1) if not _is_torn(line)]

    def _parse(self, number: int, line: bytes) -> Line:
        try:
            if json.loads(line)["format"] > self.newest_format:
                raise CheckError.of(
                    "this format needs a newer railcst.", at=Place(self.path, f"line {number}")
                )
            return self.lines.validate_json(line)
        except (ValueError, LookupError, TypeError, RecursionError):
            raise CheckError.of(
                f"damaged, so {self.subject} is not known.",
                "Restore the file from a backup.",
                at=Place(self.path, f"line {number}"),
            ) from None


def _is_torn(line: bytes) -> bool:
    return _LINE_START.startswith(line[: len(_LINE_START)]) and not line.rstrip().endswith(b"}")
