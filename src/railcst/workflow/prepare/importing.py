"""Merges downloads and tables into one figures table."""

from dataclasses import dataclass, replace
from pathlib import Path

from railcst.errors import InputError, Note, Place, remark
from railcst.inputs.figures.conflicts import source_changes
from railcst.inputs.log import Log
from railcst.method.assessment import years_in_use
from railcst.method.averages import mwa_years
from railcst.method.figures import COLUMNS, Figures
from railcst.method.plausibility import Doubt, doubts
from railcst.results.tables import figures_csv
from railcst.states import known_states, membership, named
from railcst.storage.files import refuse_to_overwrite, replace_file
from railcst.workflow.assess.figures import load_figures
from railcst.workflow.assess.loading import Inputs, chosen_year
from railcst.workflow.prepare.new_office import is_blank


@dataclass(frozen=True)
class Imported:
    figures: Figures
    year: int  # of the assessment that they allow
    doubts: tuple[Doubt, ...]
    missing: dict[str, dict[str, list[int]]]  # the years, by column and state
    absent: list[str]
    unmapped: dict[str, str]  # the Agency's codes that were not read, with their names


def import_figures(inputs: Inputs, out: Path, force: bool, note: Note) -> Imported:
    if out.suffix.lower() in (".xlsx", ".xls", ".ods", ".json", ".gz"):
        raise InputError.of(
            "the table is written as CSV.",
            f"Name it {out.with_suffix('.csv')}.",
            at=Place(within="--out"),
        )
    refuse_to_overwrite(out, force or is_blank(out))
    log = Log()
    # The checked figures stay in their own table, with their reasons.
    found = load_figures(replace(inputs, checked=None), log).merged
    log.report(note)

    everything = found.figures
    wanted = inputs.states or [code for code, state in known_states().items() if state.railway]
    figures = {state: by_year for state, by_year in everything.items() if state in wanted}
    if not any(row for by_year in figures.values() for row in by_year.values()):
        raise InputError.of(
            f"There are figures only for {named(everything)}.", "Add a Member State's."
        )
    if not inputs.states and (others := everything.keys() - figures.keys()):
        note(remark(f"Passed over, as they are not assessed: {named(sorted(others))}."))
    replace_file(out, figures_csv(figures, found.flags, found.sources, found.notes).encode())

    year = chosen_year(inputs.year, figures, note)
    standing = membership(year)
    covered = {state: figures[state] for state in figures if state not in standing.departed}
    for change in source_changes(found.sources, covered, years_in_use(year)):
        note(change)
    missing = {
        column: {
            state: years
            for state, by_year in covered.items()
            if (years := [y for y in mwa_years(year) if column not in by_year.get(y, {})])
        }
        for column in COLUMNS
    }
    return Imported(
        figures,
        year,
        doubts(covered, years_in_use(year), about=covered),
        {column: states for column, states in missing.items() if states},
        absent=sorted(standing.members.intersection(wanted) - figures.keys()),
        unmapped=found.unmapped,
    )
