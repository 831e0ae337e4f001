"""The log collects faults and remarks, so that a user learns of all of them in one run."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from railcst.errors import Fault, InputError, Level, Note, Where, remark

MOST_MESSAGES = 1000
_NO_MORE_NOTES = remark(f"Only the first {MOST_MESSAGES:,} notes on the tables are shown.")


@dataclass
class Log:
    problems: list[Fault] = field(default_factory=list)
    notes: list[Fault] = field(default_factory=list)

    def problem(self, at: Where, text: str, cure: str = "") -> None:
        self.problems.append(Fault(text, cure, at))
        if len(self.problems) > MOST_MESSAGES:
            raise InputError.of(f"reading stopped here, after {MOST_MESSAGES:,} faults.", at=at)

    def note(self, at: Where, text: str, cure: str = "") -> None:
        if len(self.notes) < MOST_MESSAGES:
            self.notes.append(remark(text, cure, at))
        elif self.notes[-1] != _NO_MORE_NOTES:
            self.notes.append(_NO_MORE_NOTES)

    def tolerate(self, faults: Iterable[Fault]) -> None:
        """The faults of one part of a file are mere notes where the rest can be used."""
        self.notes += (replace(fault, level=Level.NOTE) for fault in faults)

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Keeps a fault that ends the reading of one file, and goes on to the next."""
        try:
            yield
        except InputError as error:
            self.problems += error.faults

    def report(self, note: Note) -> None:
        """Remarks come first, since they often explain a fault."""
        for each in self.notes:
            note(each)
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
