"""What the yearly figures say against a single accident."""

from railcst.inputs.accidents.merging import years_answered
from railcst.inputs.accidents.reading import AccidentRow, span
from railcst.method.figures import HARMS, Category, Figures, StateFigures, victim_column
from railcst.method.indicators import victims


def check_against_figures(row: AccidentRow, figures: Figures, nrv_years: range) -> None:
    by_year = figures.get(row.accident.state, {})
    if any(row.accident.victims.values()):
        _refuse_more_than_its_year(row, by_year)
    else:
        _doubt_that_there_was_none(row, by_year, nrv_years)


def _refuse_more_than_its_year(row: AccidentRow, by_year: StateFigures) -> None:
    accident, record = row
    for harm in HARMS:
        for category in [accident.category] if accident.category else Category:
            if not (own := accident.count(category, harm)):
                continue
            yearly = [victims(by_year.get(year, {}), category, harm) for year in accident.years]
            if None not in yearly and own > (most := max(filter(None, yearly), default=0)):
                scope = (
                    f"no year of {span(accident.years)} has more than"
                    if accident.last_year
                    else f"all of {accident.year} has only"
                )
                record.refuse(
                    victim_column(category, harm),
                    f"this accident has {own} here, but {scope} {most} in the figures for "
                    f"{accident.state}.",
                    "Correct one of the two.",
                )
                break  # the total would only repeat it


def _doubt_that_there_was_none(row: AccidentRow, by_year: StateFigures, nrv_years: range) -> None:
    accident, record = row
    # A row without a category may have been written with only one of its columns in mind.
    tell = record.log.problem if accident.category else record.log.note
    for category in filter(accident.counts_for, Category):
        for year in years_answered(accident, nrv_years):
            if any(victims(by_year.get(year, {}), category, harm) for harm in HARMS):
                tell(
                    record.place(victim_column(category, "killed")),
                    "this says that there was no such accident, but the figures for "
                    f"{accident.state} have victims among {category} in {year}.",
                    "Enter the worst accident, or correct the figures.",
                )
                break
