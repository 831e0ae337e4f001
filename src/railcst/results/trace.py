"""An assessment as results.json, format 1. Rates are plain ratios, and null where unknown."""

import json
from fractions import Fraction
from typing import Any

from railcst.method.assessment import Assessment
from railcst.method.averages import Series
from railcst.method.decision import Result
from railcst.method.dependence import Dependence
from railcst.method.figures import COLUMNS, Accident, Cell
from railcst.method.findings import Finding
from railcst.method.levels import IndicatorTrace
from railcst.method.plausibility import Doubt
from railcst.method.poisson import relevant_accidents
from railcst.method.single_accident import WorstAccident
from railcst.results.union import union_figures

FORMAT = 1
Json = dict[str, Any]


def to_json(data: Json) -> str:
    return json.dumps(data, indent=1, ensure_ascii=False) + "\n"


def number(value: Fraction | None) -> float | int | None:
    if value is None:
        return None
    return int(value) if value.denominator == 1 else float(value)


def results(assessment: Assessment) -> Json:
    reference, scope = assessment.reference, assessment.scope
    return {
        "format": FORMAT,
        "year": assessment.year,
        "window": list(assessment.window),
        "method": {
            "step4": assessment.evidence.reading.value,
            "confidence": assessment.evidence.confidence,
        },
        "reference": {"adopted": reference.adopted, "years": list(reference.years)},
        "states": {
            "members": list(scope.members),
            "non_members": list(scope.non_members),
            "absent": list(scope.absent),
            "passed_over": list(scope.passed_over),
        },
        "warnings": [_warning(doubt) for doubt in assessment.doubts],
        "flags": [cell._asdict() | {"flag": flag} for cell, flag in assessment.flags.items()],
        "findings": [_finding(finding, assessment) for finding in assessment.findings],
        "union": _union(assessment),
        "accidents": [_row(accident) for accident in assessment.accidents_in_use],
        **_provenance(assessment),
        "figures": [
            {"state": state, "year": year} | {c: number(row[c]) for c in COLUMNS if c in row}
            for state, by_year in assessment.figures_in_use.items()
            for year, row in by_year.items()
        ],
    }


def _provenance(assessment: Assessment) -> Json:
    def figure(cell: Cell, value: Fraction) -> Json:
        return {
            "state": cell.state,
            "year": cell.year,
            "figure": cell.column,
            "value": number(value),
        }

    return {
        "sources": [
            {
                "file": source.file,
                "dataset": source.dataset,
                "date": source.stated and source.stated.isoformat(),
                "through": source.through,
                "figures": [{k: list(v) for k, v in block._asdict().items()} for block in blocks],
            }
            for source, blocks in assessment.sources_in_use.items()
        ],
        "checked": [
            figure(cell, own.value) | {"reported": number(own.reported), "reason": own.reason}
            for cell, own in assessment.checked_in_use.items()
        ],
        "other_sources": [
            {"file": lost.file, "figures": [figure(*each) for each in lost.values.items()]}
            for lost in assessment.lost_in_use
        ],
    }


def _dependence(each: Dependence) -> Json:
    about = {
        "column": each.column,
        "source": each.source,
        "reading": each.reading and each.reading.value,
    }
    return {
        "kind": each.kind.value,
        **{key: value for key, value in about.items() if value},
        **({"years": list(each.years)} if each.figures else {}),
        "result": each.result and each.result.value,
    }


def _union(assessment: Assessment) -> Json | None:
    if (pools := union_figures(assessment)) is None:
        return None
    return {
        category.value: {
            "states": list(pool.states),
            "left_out": list(pool.left_out),
            "years": [
                {
                    "year": pooled.year,
                    "killed": number(pooled.killed),
                    "injured": number(pooled.injured),
                    "fwsi": number(pooled.fwsi),
                    "train_km": number(pooled.train_km),
                    "fwsi_per_train_km": number(pooled.rate),
                }
                for pooled in pool.years
            ],
        }
        for category, pool in pools.items()
    }


def _warning(doubt: Doubt) -> Json:
    return {
        "code": doubt.kind.value,
        "level": doubt.level,
        "column": doubt.column,
        "cases": [
            {
                "state": case.state,
                "year": case.year,
                "value": number(case.value),
                "compared_with": number(case.compared_with),
            }
            for case in doubt.cases
        ],
    }


def _finding(finding: Finding, assessment: Assessment) -> Json:
    worst, history = finding.levels.single_accident, assessment.history
    return {
        "state": finding.state,
        "category": finding.category.value,
        "result": finding.result.value,
        "provisional": finding.provisional,
        "firm": finding.firm,
        "final": finding.final,
        "depends_on": [_dependence(each) for each in finding.depends_on],
        "sensitive": finding.sensitive,
        "steps": {str(n): outcome.value for n, outcome in enumerate(finding.steps, 1)},
        "indicators": {t.indicator.code: _indicator(t) for t in finding.levels.indicators},
        "single_accident": {
            "worst_recent": _accident(worst.recent),
            "worst_in_nrv_years": _accident(worst.earlier),
            "excluded": finding.levels.excluded is not None,
        },
        "inquiry": {
            "open_years": list(finding.questions.years),
            "open_nrv_periods": [[years[0], years[-1]] for years in finding.questions.nrv_periods],
            "possible_results": [r.value for r in Result if r in finding.possible_results],
            "unanswered_by": finding.unanswered_by and finding.unanswered_by.isoformat(),
        },
        "earlier_step2": [
            {"year": e.year, "outcome": e.outcome.value, "recalculated": e.recalculated}
            for e in finding.earlier
        ],
        "step4": _step_4(finding, assessment),
        "result_by_reading": {r.value: result.value for r, result in finding.by_reading.items()},
        "missing": {column: list(years) for column, years in finding.missing.items()},
        "history": [
            {"year": year, "result": past.result.value, "recalculated": past.recalculated}
            for year, past in history[finding.state, finding.category].items()
        ],
    }


def _indicator(trace: IndicatorTrace) -> Json:
    limit, reduced = trace.limit, trace.after_exclusion
    return {
        "limit": number(limit.value) if limit else None,
        "latest": number(trace.series.latest),
        "mwa": number(trace.series.weighted),
        "nrv": number(limit.nrv) if limit else None,
        "cst": number(limit.cst) if limit else None,
        "limit_is_cst": bool(limit and limit.set_by_cst),
        "limit_with_tolerance": number(limit.with_tolerance) if limit else None,
        "mwa_after_exclusion": number(reduced.weighted) if reduced else None,
        "steps": {"1": trace.step1.value, "2": trace.step2.value},
        **series_trace(trace.series),
    }


def series_trace(series: Series) -> Json:
    weights = series.average.weights if series.average else ()
    return {
        "mean": number(series.average.mean) if series.average else None,
        "observations": [
            {
                "year": obs.year,
                "fwsi": number(obs.fwsi),
                "base": number(obs.base),
                "value": number(obs.value),
                "weight": number(weights[index]) if weights else None,
            }
            for index, obs in enumerate(series.observations)
        ],
    }


def _accident(accident: WorstAccident | None) -> Json | None:
    if accident is None:
        return None
    period = {"last_year": accident.last_year} if accident.last_year else {}
    return {"year": accident.year, "name": accident.name, "fwsi": number(accident.fwsi), **period}


def _row(accident: Accident) -> Json:
    return {
        "state": accident.state,
        "year": accident.year,
        "last_year": accident.last_year,
        "category": accident.category.value if accident.category else None,
        "name": accident.name,
        "victims": {column: int(count) for column, count in accident.victims.items() if count},
    }


def _step_4(finding: Finding, assessment: Assessment) -> Json | None:
    if (trend := finding.trend) is None:
        return None
    return {
        "counted": relevant_accidents(finding.category),
        "latest": trend.latest,
        "earlier": trend.earlier,
        "traffic_ratio": number(trend.traffic_ratio),
        "bound": trend.bounds[assessment.evidence.reading],
        "bound_by_reading": {reading.value: bound for reading, bound in trend.bounds.items()},
    }
