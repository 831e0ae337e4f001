"""From files to derived NRVs and CSTs."""

from dataclasses import replace

from railcst.errors import Fault, InputError, Note, Place, remark
from railcst.inputs.cells.opening import open_sheets
from railcst.inputs.files import InputFile
from railcst.inputs.log import Log
from railcst.inputs.reference import adopted_values, read_discretions
from railcst.method.averages import FIRST_DERIVATION, FIRST_SIX_YEAR_DERIVATION, nrv_years
from railcst.method.derivation import MOST_ZERO_YEARS, Basis, Derivation, Discretion, derive
from railcst.method.limits import ReferenceValues
from railcst.method.plausibility import Doubt, doubts
from railcst.states import membership, named
from railcst.workflow.assess.figures import load_figures
from railcst.workflow.assess.loading import Inputs, chosen_year


def derive_values(
    inputs: Inputs, discretionary: InputFile | None, note: Note
) -> tuple[Derivation, tuple[Doubt, ...]]:
    log = Log()
    loaded = load_figures(inputs, log)
    figures, checked = loaded.merged.figures, loaded.provenance.checked
    discretions: dict[tuple[str, str], Discretion] = {}
    if discretionary:
        with log.collecting():
            sheets = open_sheets(discretionary, inputs.dialect, log)
            discretions = read_discretions(sheets, inputs.dialect, log)
    log.report(note)

    year = chosen_year(inputs.year, figures, note)
    if year < FIRST_DERIVATION:
        raise InputError.of(
            f"the first values were derived in {FIRST_DERIVATION}, not {year}.",
            at=Place(within="--year"),
        )
    derivation = derive(figures, year, membership(year), discretions)
    states = {nrv.state for nrv in derivation.nrvs}
    if not any(figures[state].get(y) for state in states for y in nrv_years(year)):
        raise InputError.of(
            f"The values of {year} rest on {derivation.years[0]}–{derivation.years[-1]}, and no "
            "Member State has figures for those years.",
            "Add them, or give another --year.",
        )
    open_to_choice = {
        (n.state, n.indicator) for n in derivation.nrvs if n.basis is Basis.DISCRETIONARY
    }
    if discretionary and (refused := sorted(discretions.keys() - open_to_choice)):
        raise InputError(
            *(
                Fault(
                    f"{state} {indicator} is not discretionary, which takes more than "
                    f"{MOST_ZERO_YEARS} years without victims.",
                    "Remove its row.",
                    at=discretionary.name,
                )
                for state, indicator in refused
            )
        )
    if derivation.passed_over:
        note(remark(f"Passed over, as they are not assessed: {named(derivation.passed_over)}."))
    if lacking := sorted(set(inputs.states) - states):
        raise InputError.of(
            f"no values can be derived for {named(lacking)} from these figures.",
            at=Place(within="--state"),
        )
    shown = set(inputs.states or states)
    # The targets always rest on every Member State.
    derivation = replace(derivation, nrvs=tuple(n for n in derivation.nrvs if n.state in shown))
    return derivation, doubts(
        {state: figures[state] for state in states}, derivation.years, shown, checked
    )


def adopted_beside(year: int) -> ReferenceValues:
    return adopted_values()["second" if year >= FIRST_SIX_YEAR_DERIVATION else "first"]
