"""An arrival is what a state has sent, as the user describes it."""

from collections.abc import Iterable, Sequence
from datetime import date
from pathlib import Path
from typing import NamedTuple

from railcst.errors import InputError, Place
from railcst.inputs.files import SIZE_LIMIT, InputFile
from railcst.inputs.log import Log
from railcst.results.follow_up import ReplyKind


class Arrival(NamedTuple):
    files: Sequence[InputFile]  # of each path only the name is kept
    state: str
    kind: ReplyKind
    day: date
    revision: int | None = None  # that it answers, if the user says so
    accept: bool = False  # the office vouches for these figures
    reason: str = ""  # of the accepted figures, in place of a mention of the reply

    def check(self) -> None:
        refuse_future(self.day)
        if self.accept and self.kind is not ReplyKind.FIGURES:
            raise InputError.of("--accept is for --as figures.", "Leave it out.")
        if not self.files:
            raise InputError.of("There is no file to receive.", "Name one.")
        log = Log()
        for file in self.files:
            if not file.given:
                log.problem(file.name, "the file is empty.", "Save it from the message again.")
        log.raise_problems()


def refuse_future(day: date) -> None:
    if day > date.today():
        raise InputError.of(
            f"{day} is in the future.", "Give the day it came.", at=Place(within="--date")
        )


def read_arrived(paths: Iterable[Path], kind: ReplyKind) -> list[InputFile]:
    """The size limit is for tables, and a scanned report may well be larger."""
    log, files = Log(), []
    is_table = kind in (ReplyKind.ACCIDENTS, ReplyKind.FIGURES)
    for path in paths:
        if not is_table and path.is_file() and path.stat().st_size > SIZE_LIMIT:
            files.append(InputFile(path, path.read_bytes()))
            continue
        with log.collecting():
            files.append(InputFile.read(path))
    log.raise_problems()
    return files


def printable(text: str) -> str:
    """Without control characters, and without the bytes of a file name that are not Unicode."""
    return "".join(c if c.isprintable() else " " if c.isspace() else "\ufffd" for c in text)
