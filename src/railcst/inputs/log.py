"""Collects faults and remarks, so that a user learns of all of them in one run."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from railcst.errors import InputError

MOST_PROBLEMS = 1000


@dataclass
class Log:
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def problem(self, place: str, message: str) -> None:
        self.problems.append(f"{place}: {message}")

    def note(self, place: str, message: str) -> None:
        self.notes.append(f"{place}: {message}")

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
        problems = list(dict.fromkeys(self.problems))
        if len(problems) > MOST_PROBLEMS:
            problems[MOST_PROBLEMS:] = [f"… and {len(problems) - MOST_PROBLEMS} more."]
        if problems:
            raise InputError(*problems)


def quoted(value: object) -> str:
    """A cell's content, short enough for a message."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "…")
