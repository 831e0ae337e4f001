"""These are the lines of a year's record of replies, format 1, numbered from 1."""

import datetime as dt
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Literal

from pydantic import BaseModel, Field

from railcst.method.figures import Category
from railcst.results.follow_up import ReplyKind

FORMAT = 1


FOLDER = "replies"
_LONGEST_STEM, _LONGEST_SUFFIX = 60, 10


STORED_NAME = r"[0-9]+-[A-Za-z0-9_.-]+"


class _Entry(BaseModel):
    format: int = FORMAT
    entry: int
    time: dt.datetime  # of the entry
    user: str | None = None  # the account under which it was made


class Reply(_Entry):
    action: Literal["received"] = "received"
    date: dt.date  # on which it came
    state: str
    kind: ReplyKind
    revision: int  # 0 for a reply that came before the first
    revision_digest: str
    name: str  # as it came
    path: str = Field(pattern=f"^{FOLDER}/{STORED_NAME}$")  # below the year's folder
    sha512: str
    note: str = ""


class NoAnswer(_Entry):
    """The office records that the date in a request has passed with questions still open."""

    action: Literal["unanswered"] = "unanswered"
    date: dt.date  # by which nothing had come
    state: str
    revision: int  # whose request it is
    revision_digest: str
    requests: list[tuple[Category, dt.date]]  # each with the date that was set for it


class Withdrawal(_Entry):
    action: Literal["withdrawn"] = "withdrawn"
    withdraws: int
    reason: str


Line = Reply | NoAnswer | Withdrawal


@dataclass(frozen=True)
class Register:
    """A year's record, as it was when it was read."""

    replies: tuple[Reply, ...] = ()
    withdrawals: tuple[Withdrawal, ...] = ()
    no_answers: tuple[NoAnswer, ...] = ()

    @classmethod
    def of(cls, lines: Sequence[Line]) -> "Register":
        return cls(
            tuple(line for line in lines if isinstance(line, Reply)),
            tuple(line for line in lines if isinstance(line, Withdrawal)),
            tuple(line for line in lines if isinstance(line, NoAnswer)),
        )

    @property
    def entries(self) -> list[Reply | NoAnswer]:
        """These can be withdrawn. They come in the order of the record."""
        return sorted((*self.replies, *self.no_answers), key=lambda each: each.entry)

    @property
    def no_answers_in_force(self) -> list[NoAnswer]:
        return [each for each in self.no_answers if not self.withdrawal_of(each)]

    @property
    def unanswered(self) -> dict[tuple[str, Category], dt.date]:
        entries = self.no_answers_in_force
        return {(each.state, category): day for each in entries for category, day in each.requests}

    @property
    def in_force(self) -> list[Reply]:
        """In the order in which they came."""
        kept = (reply for reply in self.replies if not self.withdrawal_of(reply))
        return sorted(kept, key=lambda reply: (reply.date, reply.entry))

    @property
    def numbers(self) -> list[int]:
        return [line.entry for line in (*self.entries, *self.withdrawals)]

    @property
    def next_number(self) -> int:
        return max(self.numbers, default=0) + 1

    def withdrawal_of(self, reply: Reply | NoAnswer) -> Withdrawal | None:
        return next((each for each in self.withdrawals if each.withdraws == reply.entry), None)


def stored_path(number: int, state: str, kind: ReplyKind, name: str) -> str:
    """Short and plain, so that it means the same on every file system and in every shell."""
    ascii_only = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    plain = PurePosixPath("_" + re.sub(r"[^\w.-]+", "_", ascii_only).rstrip("."))
    stem = re.sub(r"\.+", ".", plain.stem[:_LONGEST_STEM]).strip("_.-")
    parts = filter(None, (f"{number:03}", state, kind, stem))
    return f"{FOLDER}/{'-'.join(parts)}{plain.suffix[:_LONGEST_SUFFIX]}"
