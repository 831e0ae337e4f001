"""revision.json, format 1: what a revision is, and all that is needed to repeat it."""

import json
from datetime import date
from typing import Literal

from pydantic import BaseModel, ValidationError

from railcst.errors import CheckError
from railcst.method.poisson import Reading
from railcst.results.changes import Correction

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
    reference: str
    previous: list[str]
    states: list[str]  # empty for all
    step4: Reading
    confidence: float
    decimal: Literal["point", "comma"] | None
    encoding: str | None
    indicators: dict[str, str] = {}  # the column of each of the Agency's codes
    input_rules: int = 1  # 1: the layouts, checks and limits of release 1.0; 2: docs/inputs.md
    single_accident_rule: int = 1  # 1: every row counts for every category; 2: docs/method.md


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
    reply_by: date | None = None  # the deadline that the letters print; 1.0 did not record it


def parse_record(name: str, content: bytes) -> RevisionRecord:
    try:
        if (version := json.loads(content)["format"]) > FORMAT:
            raise NewerFormatError(f"{name}: format {version} needs a newer railcst.")
        return RevisionRecord.model_validate_json(content)
    except (ValidationError, ValueError, LookupError, TypeError):
        raise CheckError(f"{name}: damaged. Restore the revision from a backup.") from None
