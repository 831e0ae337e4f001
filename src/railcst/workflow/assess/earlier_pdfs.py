"""A PDF of release 1.0 or 1.1 has no evidence.json, so its results.json has to stand in."""

from collections.abc import Iterator
from decimal import Decimal

from railcst.earlier_releases import UNRECORDED, Rules
from railcst.method.figures import HARMS, Category, victim_column
from railcst.method.limits import NRV_YEARS_OF_SET, set_in_force
from railcst.method.plausibility import BY_COMPARISON
from railcst.results.trace import Json


def rules_of(results: Json) -> Rules:
    return Rules(finality=1) if "accidents" in results else UNRECORDED


def lacking_in(results: Json) -> str:
    lacking = "the figures of earlier years that a notice leaves out, and what other sources said"
    if "accidents" in results:
        return lacking
    return f"the list of accidents (only the FWSI of the worst ones is known), {lacking}"


def evidence_from(results: Json) -> Json:
    """It has the form of evidence.json."""
    findings, adopted = results["findings"], results["reference"]["adopted"]
    limited = [
        (finding["state"], code, indicator)
        for finding in findings
        for code, indicator in finding["indicators"].items()
        if indicator["steps"]["1"] != "not_reached"
    ]
    reference = {
        "adopted": adopted,
        "first_year": results["reference"]["years"][0],
        "last_year": results["reference"]["years"][-1],
        "nrvs": [{"state": s, "indicator": c, "value": _text(i["nrv"])} for s, c, i in limited],
        "csts": {code: _text(i["cst"]) for _, code, i in limited if i["cst"] is not None},
    }
    sets = [set_in_force(results["year"])] if adopted else NRV_YEARS_OF_SET
    return {
        "format": 1,
        "year": results["year"],
        **results["method"],
        "references": dict.fromkeys(sets, reference),
        "accidents": (
            [_accident(row) for row in results["accidents"]]
            if "accidents" in results
            else [row for finding in findings for row in _worst_accidents(finding)]
        ),
        "recorded": [row for finding in findings for row in _recorded(finding)],
        "compared": [
            case
            | {"code": warning["code"], "column": warning["column"]}
            | {key: _text(case[key]) for key in ("value", "compared_with")}
            for warning in results["warnings"]
            if warning["code"] in BY_COMPARISON
            for case in warning["cases"]
        ],
    }


def _text(number: float | None) -> str | None:
    return None if number is None else f"{Decimal(repr(float(number))):f}"


def _accident(row: Json) -> Json:
    """Which categories a row without victims spoke for was not recorded, so it is all."""
    silent = not row["category"] and not row["victims"]
    return row | {"speaks_for": list(Category) if silent else []}


def _worst_accidents(finding: Json) -> Iterator[Json]:
    for key in ("worst_recent", "worst_in_nrv_years"):
        if worst := finding["single_accident"][key]:
            category = Category(finding["category"])
            columns = (victim_column(category, harm) for harm in HARMS)
            victims = dict(zip(columns, divmod(round(float(worst["fwsi"]) * 10), 10), strict=True))
            yield worst | {"state": finding["state"], "category": category, "victims": victims}


def _recorded(finding: Json) -> Iterator[Json]:
    step2 = {each["year"]: each["outcome"] for each in finding["earlier_step2"]}
    for past in finding["history"][:-1]:
        if not past["recalculated"]:
            case = {key: finding[key] for key in ("state", "category")}
            yield past | case | {"step2": step2.get(past["year"], "unknown")}
