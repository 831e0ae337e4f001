"""Reads a results file back, as far as later work depends on it."""

import json
from collections.abc import Container
from datetime import date
from typing import Any, Literal

from pydantic import AliasPath, BaseModel, ConfigDict, Field, ValidationError, model_validator

from railcst.earlier_releases import Rules, with_todays_keys
from railcst.errors import Fault, InputError
from railcst.method.assessment import Assessment
from railcst.method.decision import Outcome, Result
from railcst.method.figures import Category
from railcst.results.trace import FORMAT, results


class _Stored(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)


class StoredIndicator(_Stored):
    limit: float | None = None
    latest: float | None = None
    mwa: float | None = None
    mwa_after_exclusion: float | None = None


class StoredDependence(_Stored):
    kind: str
    result: Result | None = None
    column: str | None = None
    source: str | None = None
    reading: str | None = None
    years: list[int] = []


class StoredFinding(_Stored):
    state: str
    category: Category
    result: Result
    provisional: bool = False
    sensitive: bool = False
    steps: dict[Literal["1", "2", "3", "4"], Outcome]
    indicators: dict[str, StoredIndicator] = {}
    # Both are None where they were not recorded.
    open_years: list[int] | None = Field(None, validation_alias=AliasPath("inquiry", "open_years"))
    unanswered_by: date | None = Field(None, validation_alias=AliasPath("inquiry", "unanswered_by"))
    firm: bool
    final: bool
    depends_on: list[StoredDependence] | None = None

    @model_validator(mode="before")
    @classmethod
    def _of_any_release(cls, stored: Any) -> Any:
        return with_todays_keys(stored) if isinstance(stored, dict) else stored


class StoredAccident(_Stored):
    state: str
    year: int
    last_year: int | None = None
    category: Category | None = None
    name: str = ""
    victims: dict[str, int] = {}


class StoredFigures(_Stored):
    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, float | None]

    state: str
    year: int


class StoredStates(_Stored):
    non_members: list[str] = []


class StoredReference(_Stored):
    adopted: bool = True


class StoredResults(_Stored):
    format: int
    year: int
    findings: list[StoredFinding]
    figures: list[StoredFigures] = []
    states: StoredStates = StoredStates()
    reference: StoredReference = StoredReference()
    accidents: list[StoredAccident] | None = None  # None where they were not recorded

    def of_states(self, states: Container[str]) -> "StoredResults":
        findings = [finding for finding in self.findings if finding.state in states]
        return self.model_copy(update={"findings": findings})

    def marked_under(self, rules: Rules) -> "StoredResults":
        """It loses the marks that a release with these rules did not set as today's does."""
        findings = [f.model_copy(update=rules.comparable_marks(f.firm)) for f in self.findings]
        return self.model_copy(update={"findings": findings})


def as_stored(assessment: Assessment) -> StoredResults:
    """As it would be read back, and so comparable with what was stored."""
    return StoredResults.model_validate(results(assessment))


def read_results(name: str, content: bytes) -> StoredResults:
    cure = "Give a results.json as railcst wrote it."
    try:
        data = json.loads(content)
    except (ValueError, RecursionError) as error:
        line = f", line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise InputError.of(f"{name}{line}: this is not JSON.", cure) from None
    if isinstance(data, dict) and isinstance(data.get("format"), int) and data["format"] > FORMAT:
        raise InputError.of(f"results of format {data['format']} need a newer railcst.", at=name)
    try:
        return StoredResults.model_validate(data)
    except ValidationError as error:
        raise InputError(
            *(
                Fault(
                    f"{name}, at {'.'.join(map(str, fault['loc'])) or 'the top'}: {fault['msg']}.",
                    cure,
                )
                for fault in error.errors()[:10]
            )
        ) from None
