"""The public names. Import them from `railcst`."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from railcst.errors import Fault, InputError, Place
from railcst.overrides import Overrides

if TYPE_CHECKING:
    from pandas import DataFrame

    from railcst.inputs.files import InputFile
    from railcst.method.assessment import Assessment
    from railcst.workflow.assess.loading import Inputs

_Path: TypeAlias = "str | PathLike[str]"
_Table: TypeAlias = "_Path | DataFrame"


@dataclass(frozen=True, kw_only=True)
class Indicator:
    """Rates in FWSI per km, and None where unknown. `mwa` is the value before any exclusion."""

    limit: float | None
    latest: float | None
    mwa: float | None


@dataclass(frozen=True, kw_only=True)
class Finding:
    """One state in one risk category, in the words of results.json."""

    state: str
    category: str
    result: str
    provisional: bool
    firm: bool = False
    final: bool = False
    depends_on: Sequence[Mapping[str, Any]] = ()
    sensitive: bool
    steps: Mapping[str, str]
    indicators: Mapping[str, Indicator]


@dataclass(frozen=True, kw_only=True)
class Results:
    """What `assess` returns. `notes` are the remarks that the command prints while reading."""

    year: int
    findings: Sequence[Finding] = field(repr=False)
    warnings: Sequence[Mapping[str, Any]] = field(repr=False)
    notes: Sequence[str] = field(repr=False)
    _assessment: "Assessment" = field(repr=False, compare=False)

    def to_frame(self) -> "DataFrame":
        """A row for each finding, with the columns of results.csv."""
        from pandas import DataFrame

        from railcst.results.tables import finding_records

        return DataFrame(finding_records(self._assessment))

    def to_json(self) -> str:
        """The whole trace, as in results.json."""
        from railcst.results.trace import results, to_json

        return to_json(results(self._assessment))


class Outlook(dict[str, Any]):
    """`outlook` returns the mapping that the command prints as JSON, and its `notes`."""

    notes: Sequence[str] = ()

    def to_frame(self) -> "DataFrame":
        """It has a row for each state and category, with the columns of the CSV."""
        from pandas import DataFrame

        return DataFrame([{"year": self["year"]} | case for case in self["outlook"]])

    def to_json(self) -> str:
        from railcst.results.trace import to_json

        return to_json(self)


def assess(
    figures: "_Table | Sequence[_Table]",
    year: int | None = None,
    *,
    states: str | Iterable[str] = (),
    accidents: "_Table | Sequence[_Table] | None" = None,
    checked: "_Table | None" = None,
    reference: "_Table | None" = None,
    previous: "_Path | Sequence[_Path]" = (),
    step4: str | None = None,
    confidence: float | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    indicators: Mapping[str, str] | None = None,
) -> Results:
    """Assesses one year, by default the last year with figures of victims + 2.

    A table is a path or a DataFrame, and a notice or report will do for `figures`. `step4` and
    `confidence` are by default those of such a PDF, else "prediction" and 0.95. No settings file
    is read. Bad input raises `InputError`.
    """
    # Imported here, so that `import railcst` and `railcst --help` stay quick.
    from railcst.results.trace import results
    from railcst.workflow.assess.assessing import assess_inputs

    options = Overrides(
        step4=step4,
        confidence=confidence,
        decimal=decimal,
        encoding=encoding,
        indicators=indicators,
    )
    inputs = _inputs(figures, year, states, accidents, checked, reference, previous, options)
    notes: list[Fault] = []
    assessment = assess_inputs(inputs, notes.append).assessment
    trace = results(assessment)
    return Results(
        year=assessment.year,
        findings=[_finding(finding) for finding in trace["findings"]],
        warnings=trace["warnings"],
        notes=[str(note) for note in notes],
        _assessment=assessment,
    )


def outlook(
    figures: "_Table | Sequence[_Table]",
    year: int | None = None,
    *,
    states: str | Iterable[str] = (),
    accidents: "_Table | Sequence[_Table] | None" = None,
    checked: "_Table | None" = None,
    reference: "_Table | None" = None,
    previous: "_Path | Sequence[_Path]" = (),
    step4: str | None = None,
    confidence: float | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    indicators: Mapping[str, str] | None = None,
) -> Outlook:
    """Says what would tip each result in the assessment of `year`, by default the next one.

    It takes the arguments of `assess`.
    """
    from railcst.results.outlook import outlook_json
    from railcst.workflow.assess.looking_ahead import look_ahead

    options = Overrides(
        step4=step4,
        confidence=confidence,
        decimal=decimal,
        encoding=encoding,
        indicators=indicators,
    )
    inputs = _inputs(figures, year, states, accidents, checked, reference, previous, options)
    notes: list[Fault] = []
    found = Outlook(outlook_json(look_ahead(inputs, notes.append)[0]))
    found.notes = [str(note) for note in notes]
    return found


def _inputs(
    figures: Any,
    year: Any,
    states: Any,
    accidents: Any,
    checked: Any,
    reference: Any,
    previous: Any,
    options: Overrides,
) -> "Inputs":
    from railcst.settings import Settings, override
    from railcst.states import require_state
    from railcst.workflow.assess.loading import Inputs, dialect_of, read_files, with_method

    settings = override(Settings(), options)
    inputs = Inputs(
        figures=[_table(table) for table in _several(figures)],
        accidents=[] if accidents is None else [_table(table) for table in _several(accidents)],
        checked=None if checked is None else _table(checked),
        reference=None if reference is None else _table(reference),
        previous=read_files(map(_path, _several(previous))),
        year=None if year is None else _year(year),
        states=[require_state(str(state), "states") for state in _several(states)],
        dialect=dialect_of(settings),
    )
    return with_method(inputs, settings)


def _several(given: Any) -> Sequence[Any]:
    """Any collection will do: a set, an array, a Series, the keys of a dict."""
    is_one = isinstance(given, str | bytes | PathLike) or hasattr(given, "columns")
    return list(given) if isinstance(given, Iterable) and not is_one else [given]


def _year(given: Any) -> int:
    try:
        if (year := int(given)) == float(given):
            return year
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError.of(f"{given!r} is not a year.", "Give one such as 2026.", Place(within="year"))


def _table(table: _Table) -> "InputFile | DataFrame":
    from railcst.inputs.files import InputFile

    if isinstance(table, str | PathLike):
        return InputFile.read(Path(table))
    if not hasattr(table, "columns"):
        raise InputError.of(f"A table must be a path or a DataFrame, not {type(table).__name__}.")
    return table


def _finding(trace: Mapping[str, Any]) -> Finding:
    plain = (
        "state",
        "category",
        "result",
        "provisional",
        "firm",
        "final",
        "depends_on",
        "sensitive",
        "steps",
    )
    return Finding(
        **{key: trace[key] for key in plain},
        indicators={
            code: Indicator(limit=values["limit"], latest=values["latest"], mwa=values["mwa"])
            for code, values in trace["indicators"].items()
        },
    )


def _path(given: Any) -> Path:
    if not isinstance(given, str | PathLike):
        raise InputError.of(f"Earlier results must be a path, not {type(given).__name__}.")
    return Path(given)
