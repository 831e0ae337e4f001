"""evidence.json, format 1, holds all that a PDF's results rest on beside its figures.csv.

Numbers are decimal texts, so that they come back exactly. A notice's holds nothing of any other
state.
"""

import re
from datetime import date
from fractions import Fraction
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, PlainSerializer, PlainValidator

from railcst.method.assessment import Assessment
from railcst.method.decision import Outcome, Result
from railcst.method.figures import COLUMNS, VICTIM_COLUMNS, Category
from railcst.method.indicators import INDICATORS
from railcst.method.limits import NRV_YEARS_OF_SET
from railcst.method.plausibility import BY_COMPARISON, Kind
from railcst.method.poisson import Reading
from railcst.results.tables import csv_cell
from railcst.results.trace import to_json

FORMAT = 1
FILE_NAME = "evidence.json"
_DECIMAL = re.compile(r"[0-9]{1,20}(\.[0-9]{1,90})?")
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def _exact(given: object) -> Fraction:
    if isinstance(given, Fraction) or (isinstance(given, str) and _DECIMAL.fullmatch(given)):
        return Fraction(given)
    raise ValueError("it is not a decimal number in quotes")


def _one_of(*known: str) -> AfterValidator:
    def check(given: str) -> str:
        if given not in known:
            raise ValueError(f"it is none of {', '.join(known)}")
        return given

    return AfterValidator(check)


_Exact = Annotated[Fraction, PlainValidator(_exact), PlainSerializer(csv_cell)]
_Text = Annotated[str, AfterValidator(lambda text: _CONTROL.sub(" ", text))]
_Year = Annotated[int, Field(ge=1800, le=3000)]
_Column = Annotated[str, _one_of(*COLUMNS)]
_Indicator = Annotated[str, _one_of(*INDICATORS)]


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)


class _OfState(_Part):
    state: Annotated[str, Field(pattern="^[A-Z]{2}$")]


class AttachedNrv(_OfState):
    indicator: _Indicator
    value: _Exact | None  # None while it is open
    reason: _Text = ""


class AttachedReference(_Part):
    adopted: bool
    first_year: _Year
    last_year: _Year
    nrvs: list[AttachedNrv]
    csts: dict[_Indicator, _Exact]


class AttachedAccident(_OfState):
    year: _Year
    last_year: _Year | None = None
    name: _Text = ""
    category: Category | None = None
    victims: dict[Annotated[str, _one_of(*VICTIM_COLUMNS)], Annotated[int, Field(ge=0, le=10**9)]]
    speaks_for: list[Category] = []


class AttachedResult(_OfState):
    year: _Year
    category: Category
    step2: Outcome
    result: Result


class AttachedRequest(_OfState):
    category: Category
    by: date


class AttachedFigure(_OfState):
    year: _Year
    column: _Column
    value: _Exact


class AttachedChecked(AttachedFigure):
    reason: _Text
    reported: _Exact | None


class AttachedSource(_Part):
    file: _Text
    figures: list[AttachedFigure]


class AttachedWarning(AttachedFigure):
    code: Kind
    compared_with: _Exact | None


class AttachedEvidence(_Part):
    format: Literal[1]
    year: _Year
    step4: Reading
    confidence: float = Field(ge=0.5, lt=1)
    references: dict[Annotated[str, _one_of(*NRV_YEARS_OF_SET)], AttachedReference]
    accidents: list[AttachedAccident] = []
    recorded: list[AttachedResult] = []
    unanswered: list[AttachedRequest] = []
    checked: list[AttachedChecked] = []
    other_sources: list[AttachedSource] = []
    compared: list[AttachedWarning] = []  # the warnings that rest on other states' figures


def evidence_json(assessment: Assessment) -> str:
    evidence, states = assessment.evidence, assessment.scope.states
    last = assessment.window[-1]
    attached = AttachedEvidence(
        format=1,
        year=assessment.year,
        step4=evidence.reading,
        confidence=evidence.confidence,
        references={
            name: AttachedReference(
                adopted=own.adopted,
                first_year=own.years[0],
                last_year=own.years[-1],
                nrvs=[
                    AttachedNrv(state=s, indicator=i, value=nrv, reason=own.reasons.get((s, i), ""))
                    for (s, i), nrv in own.nrvs.items()
                    if s in (*states, *assessment.scope.absent)
                ],
                csts=dict(own.csts),
            )
            for name, own in evidence.references.items()
        },
        accidents=[
            AttachedAccident.model_validate(
                vars(accident) | {"speaks_for": sorted(accident.speaks_for)}
            )
            for accident in evidence.accidents
            if accident.state in states
        ],
        recorded=[
            AttachedResult(year=year, state=state, category=category, **recorded._asdict())
            for (year, state, category), recorded in evidence.recorded.items()
            if state in states
        ],
        unanswered=[
            AttachedRequest(state=state, category=category, by=day)
            for (state, category), day in evidence.unanswered.items()
            if state in states
        ],
        checked=[
            AttachedChecked(**cell._asdict(), **checked._asdict())
            for cell, checked in evidence.provenance.checked.items()
            if cell.state in states and cell.year <= last
        ],
        other_sources=[
            AttachedSource(
                file=file,
                figures=[AttachedFigure(**c._asdict(), value=v) for c, v in values.items()],
            )
            for file, values in assessment.lost_in_use
        ],
        compared=[
            AttachedWarning(code=doubt.kind, column=doubt.column, **vars(case))
            for doubt in assessment.doubts
            if doubt.kind in BY_COMPARISON
            for case in doubt.cases
        ],
    )
    return to_json(attached.model_dump(mode="json"))
