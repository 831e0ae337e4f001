"""Derived NRVs and CSTs as JSON, as CSV, and as a reference file."""

from decimal import ROUND_CEILING, Decimal, localcontext
from fractions import Fraction

from railcst.method.derivation import Derivation
from railcst.method.limits import ReferenceValues
from railcst.results.tables import to_csv
from railcst.results.trace import Json, number, series_trace
from railcst.states import UNION

FORMAT = 1
_PER_BILLION = 10**9


def derivation_json(derivation: Derivation, adopted: ReferenceValues) -> Json:
    return {
        "format": FORMAT,
        "year": derivation.year,
        "years": list(derivation.years),
        "nrvs": [
            {
                "state": nrv.state,
                "indicator": nrv.indicator,
                "value": number(nrv.value),
                "basis": nrv.basis.value,
                "adopted": number(adopted.nrvs.get((nrv.state, nrv.indicator))),
                "zero_years": nrv.zero_years,
                "reason": nrv.reason or None,
                **series_trace(nrv.series),
            }
            for nrv in derivation.nrvs
        ],
        "csts": [
            {
                "indicator": cst.indicator,
                "value": number(cst.value),
                "adopted": number(adopted.csts.get(cst.indicator)),
                "set_by": cst.set_by,
                "provisional": cst.provisional,
                "highest_nrv": number(cst.highest.value) if cst.highest else None,
                "highest_nrv_state": cst.highest.state if cst.highest else None,
                "european_average": number(cst.european_average),
                "left_out": list(cst.left_out),
                "open": list(cst.open_states),
            }
            for cst in derivation.csts
        ],
    }


def derivation_csv(derivation: Derivation, adopted: ReferenceValues) -> str:
    data = derivation_json(derivation, adopted)
    header = ["kind", "state", "indicator", "value", "adopted", "basis", "provisional", "reason"]
    rows = [nrv | {"kind": "nrv"} for nrv in data["nrvs"]]
    rows += [cst | {"kind": "cst", "state": UNION, "basis": cst["set_by"]} for cst in data["csts"]]
    return to_csv(header, (map(row.get, header) for row in rows))


def reference_csv(derivation: Derivation) -> str:
    """An open NRV keeps its row, with no value. An indicator that no state can give has none."""
    usable = {nrv.indicator for nrv in derivation.nrvs if nrv.calculable}
    rows = [
        ("nrv", nrv.state, nrv.indicator, nrv.value, nrv.basis.value, nrv.reason)
        for nrv in derivation.nrvs
    ]
    rows += [
        ("cst", UNION, cst.indicator, cst.value, cst.set_by or "", "provisional" * cst.provisional)
        for cst in derivation.csts
    ]
    period = (derivation.years[0], derivation.years[-1])
    return to_csv(
        [
            "kind",
            "state",
            "indicator",
            "value",
            "scale",
            "first_year",
            "last_year",
            "basis",
            "reason",
        ],
        (
            (kind, state, indicator, _per_billion(value), "1e-9", *period, basis, reason)
            for kind, state, indicator, value, basis, reason in rows
            if indicator in usable
        ),
    )


def _per_billion(value: Fraction | None) -> Fraction | None:
    """Fifteen digits, rounded up, so that a rate exactly on its NRV still passes."""
    if value is None:
        return None
    with localcontext(prec=15, rounding=ROUND_CEILING):
        return Fraction(Decimal(value.numerator * _PER_BILLION) / value.denominator)
