"""Collects faults and remarks, so that a user learns of all of them in one run."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from railcst.errors import InputError

MOST_MESSAGES = 1000
_NO_MORE_NOTES = f"Only the first {MOST_MESSAGES:,} notes on the tables are shown."


@dataclass
class Log:
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def problem(self, place: str, message: str) -> None:
        self.problems.append(f"{place}: {message}")
        if len(self.problems) > MOST_MESSAGES:
            raise InputError(f"{place}: reading stopped here, after {MOST_MESSAGES:,} faults.")

    def note(self, place: str, message: str) -> None:
        if len(self.notes) < MOST_MESSAGES:
            self.notes.append(f"{place}: {message}")
        elif self.notes[-1] != _NO_MORE_NOTES:
            self.notes.append(_NO_MORE_NOTES)

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Keeps a fault that ends the reading of one file, and goes on to the next."""
        try:
            yield
        except InputError as error:
            self.problems += error.problems

    def report(self, note: Callable[[str], None]) -> None:
        """Remarks come first, since they often explain a fault."""
        for remark in self.notes:
            note(remark)
        self.raise_problems()

    def raise_problems(self) -> None:
        if self.problems:
            raise InputError(*dict.fromkeys(self.problems))


def quoted(value: object) -> str:
    """A cell's content, short enough for a message."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "…")


def listed(items: Sequence[str], most: int = 12) -> str:
    more = f" and {len(items) - most:,} more" if items[most:] else ""
    return ", ".join(items[:most]) + more
