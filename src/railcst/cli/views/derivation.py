"""Derived NRVs and CSTs beside the adopted ones."""

from fractions import Fraction

from railcst.cli.terminal import counted, print_table, say, shown, span, words
from railcst.documents.rounding import PER_BILLION, usual_decimals
from railcst.method.derivation import Basis, Cst, Derivation, Nrv
from railcst.method.limits import ReferenceValues


def _rate(value: Fraction | None, indicator: str, otherwise: str = "–") -> str:
    return otherwise if value is None else shown(value, usual_decimals(indicator), PER_BILLION)


def _basis(nrv: Nrv) -> str:
    if nrv.basis is not Basis.DISCRETIONARY:
        return words(nrv.basis)
    return f"discretionary: {nrv.reason or f'{nrv.zero_years} years without victims'}"


def _set_by(cst: Cst) -> str:
    if cst.set_by is None or cst.highest is None:
        return "–"
    bound = f"highest NRV ({cst.highest.state})" if cst.set_by == "highest_nrv" else "10 × average"
    return bound + ", provisional" * cst.provisional


def print_derivation(derivation: Derivation, adopted: ReferenceValues) -> None:
    years, nrvs, csts = derivation.years, derivation.nrvs, derivation.csts
    say(f"Values for {derivation.year} from the figures of {span(years)}, in FWSI per billion km.")
    say(f"The adopted values rest on {span(adopted.years)}.\n")
    calculable = {nrv.indicator for nrv in nrvs if nrv.calculable}
    say("National reference values (point 2.1)")
    print_table(
        ("State", "Indicator", "Derived", "Adopted", "Basis"),
        (
            (
                nrv.state,
                nrv.indicator,
                _rate(nrv.value, nrv.indicator, "open"),
                _rate(adopted.nrvs.get((nrv.state, nrv.indicator)), nrv.indicator),
                _basis(nrv),
            )
            for nrv in nrvs
            if nrv.indicator in calculable
        ),
        right=(2, 3),
    )
    say()
    say("Common safety targets (point 2.2)")
    print_table(
        ("Indicator", "Derived", "Adopted", "Highest NRV", "Average", "Set by"),
        (
            (
                cst.indicator,
                _rate(cst.value, cst.indicator, "open"),
                _rate(adopted.csts.get(cst.indicator), cst.indicator),
                _rate(cst.highest.value if cst.highest else None, cst.indicator),
                _rate(cst.european_average, cst.indicator),
                _set_by(cst),
            )
            for cst in csts
        ),
        right=range(1, 5),
    )
    say()
    for cst in csts:
        if cst.indicator not in calculable:
            say(f"Indicator {cst.indicator}: no state has the figures for it.")
        elif cst.left_out:
            say(
                f"Indicator {cst.indicator}: left out of the European average: "
                f"{', '.join(cst.left_out)}."
            )
    if any(cst.provisional for cst in csts if cst.value is not None):
        say("A target is provisional while any Member State's NRV is open.")
    undecided = [n for n in nrvs if n.basis is Basis.DISCRETIONARY and n.value is None]
    if number := sum(nrv.indicator in calculable for nrv in undecided):
        say(
            f"Open to discretion: {counted(number, 'NRV')}. "
            "Supply values and reasons with --discretionary."
        )
