"""Several tables of accidents as one."""

from collections.abc import Iterable, Sequence

from railcst.inputs.accidents.reading import AccidentRow, span
from railcst.method.figures import HARMS, Accident


def merge_accidents(tables: Iterable[Sequence[AccidentRow]], nrv_years: range) -> list[AccidentRow]:
    """A year has one worst accident in a category. Where tables differ on it, the first wins."""
    merged: dict[object, AccidentRow] = {}
    first_answers: dict[object, tuple[int, AccidentRow]] = {}
    for index, rows in enumerate(tables):
        for row in rows:
            accident, record = row
            years = years_answered(accident, nrv_years)
            question = (accident.state, accident.category, years)
            table, first = first_answers.setdefault(question, (index, row))
            if table == index or not accident.category:
                merged.setdefault(_identity(accident), row)
            if (category := accident.category) and any(
                first.accident.count(category, harm) != accident.count(category, harm)
                for harm in HARMS
            ):
                record.log.note(
                    record.place(),
                    f"the worst accident of {accident.state} {category} in {span(years)} differs "
                    f"from that in {first.record.place()}. "
                    + ("The worse one is used." if table == index else "That one is used."),
                )
    return list(merged.values())


def years_answered(accident: Accident, nrv_years: range) -> range:
    """A row in one of the NRV's years speaks for that whole period."""
    return nrv_years if not accident.last_year and accident.year in nrv_years else accident.years


def _identity(accident: Accident) -> object:
    return tuple((vars(accident) | {"victims": frozenset(accident.victims.items())}).values())
