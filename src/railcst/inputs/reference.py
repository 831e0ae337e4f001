"""Tables of reference values: the adopted ones, and a user's own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache

from railcst.inputs.cells.opening import open_sheets
from railcst.inputs.files import InputFile
from railcst.inputs.log import Log, quoted
from railcst.inputs.records.header_row import Layout
from railcst.inputs.records.numbers import readings
from railcst.inputs.records.record import Record, read_records
from railcst.inputs.sheets import Dialect, Sheet, as_text
from railcst.method.derivation import Basis, Discretion
from railcst.method.indicators import INDICATORS
from railcst.method.limits import NRV_YEARS_OF_SET, ReferenceSets, ReferenceValues
from railcst.resources import ADOPTED_VALUES
from railcst.states import UNION

LAYOUT = Layout(
    required=("state", "indicator", "value"),
    numbers=("value", "scale"),
    texts=("set", "kind", "act", "first_year", "last_year", "basis", "reason"),
    reads_union=True,
)
HIGHEST_PLAUSIBLE = Fraction(1, 1000)
POSSIBLE = (Fraction(1, 10**20), 10**6)


@dataclass
class _Collected:
    values: dict[tuple[str, str], Fraction | None] = field(default_factory=dict)
    reasons: dict[tuple[str, str], str] = field(default_factory=dict)
    years: range | None = None


@cache
def adopted_values() -> ReferenceSets:
    log = Log()
    sets = _read_sets(open_sheets(InputFile.read(ADOPTED_VALUES), Dialect(), log), Dialect(), log)
    log.raise_problems()
    return {name: replace(values, adopted=True) for name, values in sets.items()}


def read_reference(sheets: Sequence[Sheet], dialect: Dialect, log: Log) -> ReferenceSets:
    """A user's own values. They count as adopted only where they equal the adopted set."""
    sets = _read_sets(sheets, dialect, log)
    if not log.problems and not any(own.nrvs for own in sets.values()):
        log.problem(
            sheets[0].name, "there is no NRV in it.", "Add a row for each state and indicator."
        )
    return {
        name: replace(own, adopted=replace(own, adopted=True) == adopted_values()[name])
        for name, own in sets.items()
    }


def read_discretions(
    sheets: Sequence[Sheet], dialect: Dialect, log: Log
) -> dict[tuple[str, str], Discretion]:
    """Discretionary NRVs, from a table of their own or from a reference file filled in."""
    discretions: dict[tuple[str, str], Discretion] = {}
    for record, key, value in _rows(sheets, dialect, log):
        if (
            value is not None
            and key[0] != UNION
            and record.text("basis").lower() in ("", "discretionary")
        ):
            given = Discretion(value, _reason(record, key[0]))
            if discretions.setdefault(key, given).value != value:
                _refuse_repeat(record, key)
    return discretions


def _read_sets(sheets: Sequence[Sheet], dialect: Dialect, log: Log) -> ReferenceSets:
    collected = {name: _Collected() for name in NRV_YEARS_OF_SET}
    for record, key, value in _rows(sheets, dialect, log):
        name, years = record.text("set").lower(), _years(record)
        discretionary = value is not None and record.text("basis").lower() == Basis.DISCRETIONARY
        reason = _reason(record, key[0]) if discretionary else ""
        # Values that name neither adopted set hold for every year.
        for target in [collected[name]] if name in collected else collected.values():
            if target.values.setdefault(key, value) != value:
                _refuse_repeat(record, key)
            if reason:
                target.reasons[key] = reason
            if years and target.years and years != target.years:
                record.refuse(
                    "first_year", "the years differ from earlier rows.", "Give one period."
                )
            target.years = target.years or years
    return {
        name: ReferenceValues(
            nrvs={key: value for key, value in found.values.items() if key[0] != UNION},
            csts={
                i: v for (state, i), v in found.values.items() if state == UNION and v is not None
            },
            years=found.years or NRV_YEARS_OF_SET[name],
            adopted=False,
            reasons=found.reasons,
        )
        for name, found in collected.items()
    }


def _rows(
    sheets: Sequence[Sheet], dialect: Dialect, log: Log
) -> Iterator[tuple[Record, tuple[str, str], Fraction | None]]:
    for record in read_records(sheets, LAYOUT, dialect, log):
        kind = record.text("kind").lower()
        state = UNION if kind == "cst" and not record.text("state") else record.state()
        if state and kind not in ("", "cst" if state == UNION else "nrv"):
            record.refuse("kind", "write nrv in a state's row, and cst in a row for EU.")
        if state == UNION and not kind and not record.text("state").upper().startswith("EU"):
            log.note(
                record.place("state"), "this row is taken for a CST.", "If it is a sum, remove it."
            )
        indicator, value = _indicator(record), _value(record)
        if state and indicator:
            yield record, (state, indicator), value


def _indicator(record: Record) -> str | None:
    # A spreadsheet takes the code for a number, and may save it as 1,1 or 2.0.
    for number in readings(record.cell("indicator")).values():
        if as_text(number) in INDICATORS:
            return as_text(number)
    record.refuse(
        "indicator",
        f"{quoted(record.text('indicator'))} is not an indicator.",
        f"Write one of {', '.join(INDICATORS)}, as text if your spreadsheet takes it for a date.",
    )
    return None


def _value(record: Record) -> Fraction | None:
    value, scale = record.number("value"), record.number("scale")
    if value is None:
        return None
    if scale is None and "scale" in record.columns and record.cell("scale") == "":
        record.refuse(
            "scale", "the scale is missing.", "Write 1e-9 for a value per billion km, or 1."
        )
    elif scale is not None and scale <= 0:
        record.refuse("scale", "the scale must be above zero, such as 1e-9.")
    elif (value := value * (scale or 1)) and not POSSIBLE[0] <= value <= POSSIBLE[1]:
        record.refuse("value", "this cannot be a rate of FWSI per km.", "Check its sign and scale.")
    elif value > HIGHEST_PLAUSIBLE:
        tell = record.log.note if scale else record.log.problem
        tell(
            record.place("value"),
            "this is far above any real rate.",
            "For a value per billion km, give the scale 1e-9.",
        )
    return value


def _years(record: Record) -> range | None:
    if not record.text("first_year") and not record.text("last_year"):
        return None
    first, last = record.year("first_year"), record.year("last_year")
    if first and last and first > last:
        record.refuse("last_year", "the period ends before it begins.", "Swap the two years.")
    return range(first, last + 1) if first and last else None


def _reason(record: Record, state: str) -> str:
    if not record.text("reason"):
        record.refuse("reason", "a discretionary value needs its reason.", "Say how it was agreed.")
    return record.prose("reason", state)


def _refuse_repeat(record: Record, key: tuple[str, str]) -> None:
    record.refuse("value", f"an earlier row gives {' '.join(key)} another value.", "Remove one.")
