"""A fault is a value that names its place and its cure. Each front end shows it in its own way."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from enum import StrEnum
from pathlib import Path
from typing import Self


class Level(StrEnum):
    ERROR = "error"  # it stops the work
    WARNING = "warning"
    NOTE = "note"


@dataclass(frozen=True)
class Place:
    """A place is a file, a part of one, or the name of a setting or an option."""

    file: str | Path = ""
    within: str = ""

    def at(self, part: str) -> "Place":
        return Place(self.file, ", ".join(filter(None, (self.within, part))))

    def __str__(self) -> str:
        return ", ".join(filter(None, (str(self.file), self.within)))


Where = Place | Path | str  # the last two name a file


@dataclass(frozen=True)
class Fault:
    text: str
    cure: str = ""
    at: Where = ""
    level: Level = Level.ERROR

    @property
    def file(self) -> str:
        return str(self.at.file if isinstance(self.at, Place) else self.at)

    @property
    def place(self) -> str:
        return self.at.within if isinstance(self.at, Place) else ""

    def __str__(self) -> str:
        return " ".join(filter(None, (str(self.at) and f"{self.at}:", self.text, self.cure)))


def warning(text: str, cure: str = "", at: Where = "") -> Fault:
    return Fault(text, cure, at, Level.WARNING)


def remark(text: str, cure: str = "", at: Where = "") -> Fault:
    return Fault(text, cure, at, Level.NOTE)


Note = Callable[[Fault], None]  # hears the warnings and remarks of a task


def unheard(_: Fault) -> None:
    """This stands for a `Note` where the remarks were made already, or interest nobody."""


class UserError(Exception):
    """The user can mend this. `problems` holds each of its `faults` as one message."""

    def __init__(self, *problems: Fault | str) -> None:
        self.faults = tuple(p if isinstance(p, Fault) else Fault(p) for p in problems)
        self.problems = tuple(map(str, problems))
        super().__init__(*self.problems)

    @classmethod
    def of(cls, text: str, cure: str = "", at: Where = "") -> Self:
        return cls(Fault(text, cure, at))

    def __str__(self) -> str:
        return "\n".join(self.problems)


class InputError(UserError, ValueError):
    """Bad input or usage. `problems` holds every fault that was found, one message each."""


class CheckError(UserError):
    """A verification or a delivery failed."""


def faults_of(error: BaseException) -> tuple[Fault, ...]:
    """There are none for a fault of the program itself."""
    if isinstance(error, OSError):
        at = str(error.filename or "Reading or writing failed")
        return (Fault(f"{error.strerror or error}.", "Check the free space and your rights.", at),)
    return error.faults if isinstance(error, UserError) else ()


def nearest(word: str, known: Iterable[str], cutoff: float = 0.0) -> str | None:
    """The known word that a misspelt one most resembles."""
    matches = get_close_matches(word, list(known), n=1, cutoff=cutoff)
    return matches[0] if matches else None
