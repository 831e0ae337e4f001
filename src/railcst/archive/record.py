"""revision.json, format 1: what a revision is, and all that is needed to repeat it."""

import json
from datetime import date, datetime
from typing import Literal

from pydantic import BaseModel, ValidationError

from railcst.earlier_releases import UNRECORDED, Rules
from railcst.errors import CheckError
from railcst.method.figures import Category
from railcst.method.poisson import Reading
from railcst.results.changes import Correction
from railcst.results.follow_up import Deadline, ReplyKind, dates_among

FORMAT = 1


class NewerFormatError(CheckError):
    pass


class ArchivedDocument(BaseModel):
    kind: Literal["report", "notice", "request"]
    language: str
    state: str | None
    path: str  # below data/


class Recipe(BaseModel):
    """The inputs, by their paths below data/, and the method's settings."""

    figures: list[str]
    accidents: str | None
    further_accidents: list[str] = []
    checked: str | None = None
    disputing: list[str] = []  # figures that only ever count as a source that lost
    unanswered: list[tuple[str, Category, date]] = []  # requests, with the date that each set
    reference: str
    previous: list[str]
    states: list[str]  # empty for all
    step4: Reading
    confidence: float
    decimal: Literal["point", "comma"] | None
    encoding: str | None
    indicators: dict[str, str] = {}  # the column of each of the Agency's codes
    input_rules: int = UNRECORDED.inputs
    single_accident_rule: int = UNRECORDED.single_accident
    finality_rule: int = UNRECORDED.finality

    @property
    def rules(self) -> Rules:
        return Rules(self.input_rules, self.single_accident_rule, self.finality_rule)


class RevisionRecord(BaseModel):
    format: int = FORMAT
    year: int
    revision: int
    issued: date
    issuer: str
    specimen: bool
    level: str
    documents: list[ArchivedDocument]
    corrections: list[Correction]  # every one so far, the oldest first
    recipe: Recipe
    versions: dict[str, str]
    time: datetime | None = None  # at which it was sealed
    user: str | None = None  # the account under which it was issued
    reply_by: date | None = None  # the setting; earlier releases printed it in every letter
    deadlines: list[Deadline] | None = None  # as the letters print them; None if not recorded

    def deadline(
        self, state: str, what: ReplyKind, category: Category | None = None
    ) -> date | None:
        """Without a category it is the latest of the state's dates."""
        if self.deadlines is None:
            return self.reply_by
        return next(iter(dates_among(self.deadlines, state, what, category)), None)


def parse_record(name: str, content: bytes) -> RevisionRecord:
    try:
        if (version := json.loads(content)["format"]) > FORMAT:
            raise NewerFormatError.of(f"format {version} needs a newer railcst.", at=name)
        return RevisionRecord.model_validate_json(content)
    except (ValidationError, ValueError, LookupError, TypeError):
        raise CheckError.of("damaged.", "Restore the revision from a backup.", at=name) from None
