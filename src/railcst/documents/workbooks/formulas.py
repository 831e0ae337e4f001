"""Each cell's formula, beside the calculator's value for viewers that do not calculate.

The formulas use only functions that Excel and LibreOffice share. Names such as `tolerance`
are cells of the sheet Parameters.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from railcst.documents.rounding import PER_BILLION
from railcst.documents.workbooks.layout import HIGHEST_BOUND, SheetLayout
from railcst.method.assessment import Assessment
from railcst.method.averages import Series
from railcst.method.decision import Outcome, Result
from railcst.method.figures import HARMS, PERSON_CATEGORIES, Category, victim_column
from railcst.method.findings import Finding
from railcst.method.indicators import Indicator, victims
from railcst.method.levels import IndicatorTrace
from railcst.method.poisson import relevant_accidents

UNKNOWN, NO_NRV = "unknown", "no NRV"
_U = f'"{UNKNOWN}"'
Shown = str | float | Fraction | None


class Formula(NamedTuple):
    text: str
    value: Shown


Cells = dict[str, Formula | Shown]


def words(code: str) -> str:
    return code.replace("_", " ")


def _known(value: Fraction | None, scale: Fraction | int = 1) -> Shown:
    return UNKNOWN if value is None else value * scale


def _at_most(value: str, limit: str) -> str:
    # Binary fractions are inexact; the allowance lets a value exactly on the limit pass.
    within = f'IF({value}<={limit}*(1+allowance),"passed","failed")'
    return f"IF(COUNT({value},{limit})=2,{within},{_U})"


def _observation(fwsi: str, base: str) -> str:
    return f"IF(ISNUMBER({fwsi}),IF({fwsi}=0,0,IF(N({base})>0,{fwsi}/{base}*1E9,{_U})),{_U})"


def _weight(obs: str, mean: str) -> str:
    weight = f"1/MAX(ABS({obs}-{mean}),smallest_difference*{mean})"
    return f'IF(ISNUMBER({mean}),IF({mean}=0,"",{weight}),{_U})'


def _weight_shown(series: Series, index: int) -> Shown:
    if series.average is None:
        return UNKNOWN
    return series.average.weights[index] / PER_BILLION if series.average.weights else ""


def year_cells(
    at: SheetLayout, assessment: Assessment, state: str, trace: IndicatorTrace, index: int
) -> Cells:
    indicator, obs = trace.indicator, trace.series.observations[index]
    row, parent = (state, indicator.code, obs.year), (state, indicator.code)
    here = {column: at.years.here(row, column) for column in at.years.columns}
    figures = assessment.evidence.figures[state].get(obs.year, {})
    accident_year, accident = (
        at.findings.cell((state, indicator.category), c) for c in ("accident_year", "accident")
    )
    cells: Cells = {
        harm: Formula(
            _victims(at, (state, obs.year), indicator.category, harm),
            _known(victims(figures, indicator.category, harm)),
        )
        for harm in HARMS
    }
    killed, injured, fwsi = here["killed"], here["injured"], here["fwsi"]
    mean, reduced_mean = (at.indicators.cell(parent, c) for c in ("mean", "reduced_mean"))
    cells |= {
        "fwsi": Formula(
            f"IF(COUNT({killed},{injured})=2,{killed}+injury_weight*{injured},{_U})",
            _known(obs.fwsi),
        ),
        "base": Formula(_base(at, (state, obs.year), indicator), _known(obs.base)),
        "obs": Formula(_observation(fwsi, here["base"]), _known(obs.value, PER_BILLION)),
        "weight": Formula(_weight(here["obs"], mean), _weight_shown(trace.series, index)),
    }
    reduced_formulas = {
        "reduced_fwsi": f"IF({accident_year}={obs.year},MAX(ROUND({fwsi}-{accident},9),0),{fwsi})",
        "reduced_obs": _observation(here["reduced_fwsi"], here["base"]),
        "reduced_weight": _weight(here["reduced_obs"], reduced_mean),
    }
    shown: Sequence[Shown] = ("", "", "")
    if reduced := trace.after_exclusion:
        year = reduced.observations[index]
        shown = (year.fwsi, _known(year.value, PER_BILLION), _weight_shown(reduced, index))
    excluded = at.indicators.cell(parent, "excluded")
    for (column, text), value in zip(reduced_formulas.items(), shown, strict=True):
        cells[column] = Formula(f'IF({excluded}="yes",{text},"")', value)
    return cells


def _victims(at: SheetLayout, row: tuple[str, int], category: Category, harm: str) -> str:
    reported, otherwise = at.figures.cell(row, victim_column(category, harm)), _U
    if category is Category.SOCIETY:
        parts = ",".join(at.figures.cell(row, victim_column(c, harm)) for c in PERSON_CATEGORIES)
        otherwise = f"IF(COUNT({parts})={len(PERSON_CATEGORIES)},SUM({parts}),{_U})"
    return f"IF(ISNUMBER({reported}),{reported},{otherwise})"


def _base(at: SheetLayout, row: tuple[str, int], indicator: Indicator) -> str:
    factors = [at.figures.cell(row, column) for column in indicator.factors]
    divisors = [at.figures.cell(row, column) for column in indicator.divisors]
    usable = [f"ISNUMBER({cell})" for cell in factors] + [f"N({cell})>0" for cell in divisors]
    return f"IF(AND({','.join(usable)}),{'/'.join(['*'.join(factors), *divisors])},{_U})"


def indicator_cells(at: SheetLayout, window: range, state: str, trace: IndicatorTrace) -> Cells:
    code, limit, reduced = trace.indicator.code, trace.limit, trace.after_exclusion
    here = {column: at.indicators.here((state, code), column) for column in at.indicators.columns}
    first, last = (state, code, window[0]), (state, code, window[-1])
    finding = (state, trace.indicator.category)

    def mean(prefix: str) -> str:
        obs = at.years.span(first, last, f"{prefix}obs")
        return f"IF(COUNT({obs})={len(window)},AVERAGE({obs}),{_U})"

    def mwa(prefix: str) -> str:
        obs, weights = (at.years.span(first, last, prefix + c) for c in ("obs", "weight"))
        av = here[f"{prefix}mean"]
        return f"IF(N({av})>0,SUMPRODUCT({obs},{weights})/SUM({weights}),{av})"

    def if_limited(text: str, value: Shown) -> Formula:
        return Formula(
            f'IF({here["nrv"]}="{NO_NRV}","{NO_NRV}",{text})', value if limit else NO_NRV
        )

    def if_excluded(text: str, value: Fraction | None) -> Formula:
        shown = _known(value, PER_BILLION) if reduced else ""
        return Formula(f'IF({here["excluded"]}="yes",{text},"")', shown)

    nrv, lowest, tolerated = here["nrv"], here["limit"], here["tolerated"]
    by_latest, by_mwa = _at_most(here["latest"], lowest), _at_most(here["mwa"], lowest)
    plain_step2 = _at_most(here["mwa"], tolerated)
    ended = f'{at.findings.cell(finding, "step1")}="passed"'
    excludable = f'{at.findings.cell(finding, "excludable")}="yes"'
    average = trace.series.average
    return {
        "nrv": _known(limit.nrv, PER_BILLION) if limit else NO_NRV,
        "cst": limit.cst * PER_BILLION if limit and limit.cst is not None else None,
        "limit": if_limited(
            f"IF(ISNUMBER({nrv}),MIN({nrv}:{here['cst']}),{_U})",
            _known(limit.value if limit else None, PER_BILLION),
        ),
        "latest": Formula(at.years.cell(last, "obs"), _known(trace.series.latest, PER_BILLION)),
        "mean": Formula(mean(""), _known(average.mean if average else None, PER_BILLION)),
        "mwa": Formula(mwa(""), _known(trace.series.weighted, PER_BILLION)),
        # Where the MWA is known, so is the latest observation.
        "step1": if_limited(f'IF({by_latest}="passed","passed",{by_mwa})', words(trace.step1)),
        "tolerated": if_limited(
            f"IF(ISNUMBER({lowest}),{lowest}*(1+tolerance),{_U})",
            _known(limit.with_tolerance if limit else None, PER_BILLION),
        ),
        "excluded": Formula(
            f'IF(AND(NOT({ended}),{plain_step2}="failed",{excludable}),"yes","no")',
            "yes" if reduced else "no",
        ),
        "reduced_mean": if_excluded(
            mean("reduced_"), reduced.average.mean if reduced and reduced.average else None
        ),
        "reduced_mwa": if_excluded(mwa("reduced_"), reduced.weighted if reduced else None),
        "step2": if_limited(
            f'IF({ended},"not reached",IF({here["excluded"]}="yes",'
            f"{_at_most(here['reduced_mwa'], tolerated)},{plain_step2}))",
            words(trace.step2),
        ),
    }


def finding_cells(at: SheetLayout, assessment: Assessment, finding: Finding) -> Cells:
    state, worst = finding.state, finding.levels.single_accident
    here = {c: at.findings.here((state, finding.category), c) for c in at.findings.columns}
    codes = [trace.indicator.code for trace in finding.levels.indicators]
    s1, s2, s3, s4 = (here[f"step{number}"] for number in range(1, 5))
    ended = f'OR({s1}="passed",{s2}="passed")'

    def of_any_indicator(step: str) -> str:
        span = at.indicators.span((state, codes[0]), (state, codes[-1]), step)
        passed, failed, unknown = (f'COUNTIF({span},"{o}")' for o in ("passed", "failed", UNKNOWN))
        return f'IF({passed}>0,"passed",IF(AND({failed}>0,{unknown}=0),"failed",{_U}))'

    earlier = {e.year: words(e.outcome) for e in finding.earlier}
    both = f"{here['before_last']}:{here['last']}"
    steps = {
        "step1": of_any_indicator("step1"),
        "step2": f'IF({s1}="passed","not reached",{of_any_indicator("step2")})',
        "step3": f'IF({ended},"not reached",IF(COUNTIF({both},"failed")>0,"failed",'
        f'IF(COUNTIF({both},{_U})+COUNTBLANK({both})>0,{_U},"passed")))',
        "step4": f'IF({ended},"not reached",IF(ISNUMBER({here["chance"]}),'
        f'IF({here["chance"]}>1-confidence_level,"passed","failed"),{_U}))',
    }
    accidents = f"{here['accident_year']}:{here['nrv_accident']}"
    return {
        **{
            column: Formula(text, words(outcome))
            for (column, text), outcome in zip(steps.items(), finding.steps, strict=True)
        },
        "result": Formula(
            f'IF(OR({ended},AND({s3}="passed",{s4}="passed")),"acceptable",'
            f'IF(OR({s1}={_U},{s2}={_U},{s3}={_U},{s4}={_U}),"not assessed",'
            f'IF({s3}={s4},"probable deterioration","possible deterioration")))',
            words(finding.result),
        ),
        "accident_year": worst.recent.year if worst.recent else None,
        "accident": worst.recent.fwsi if worst.recent else None,
        "nrv_accident": worst.earlier.fwsi if worst.earlier else None,
        "excludable": Formula(
            f'IF(AND(COUNT({accidents})=3,{here["accident"]}>{here["nrv_accident"]}),"yes","no")',
            "yes" if worst.excludable else "no",
        ),
        "before_last": earlier.get(assessment.year - 2, "none"),
        "last": earlier.get(assessment.year - 1, "none"),
        "origin": ", ".join(
            dict.fromkeys("recalculated" if e.recalculated else "recorded" for e in finding.earlier)
        ),
        **_step_4_cells(at, assessment, finding, here, ended),
        "asked": ", ".join(
            [
                *map(str, finding.questions.years),
                *(f"{years[0]}–{years[-1]}" for years in finding.questions.nrv_periods),
            ]
        ),
        "possible": ", ".join(words(r) for r in Result if r in finding.possible_results),
        "firm": Formula(
            f'IF(AND({here["result"]}={here["possible"]},{here["result"]}<>"not assessed"),'
            '"yes","no")',
            "yes" if finding.firm else "no",
        ),
    }


def _step_4_cells(
    at: SheetLayout, assessment: Assessment, finding: Finding, here: dict[str, str], ended: str
) -> Cells:
    rows = [(finding.state, year) for year in assessment.window]
    counted, trend = relevant_accidents(finding.category), finding.trend
    counts, traffic = (at.figures.span(rows[0], rows[-1], c) for c in (counted, "train_km"))
    complete = f'COUNT({counts})+COUNTIF({traffic},">0")={2 * len(rows)}'
    k, b, r = here["k"], here["b"], here["r"]

    def by_reading(template: str, fewer: str) -> str:
        """`template` around the chance of more than `fewer` accidents."""
        binomial, known, upper = (
            template.format(f"1-{chance}")
            for chance in (
                f"BINOMDIST({fewer},{fewer}+1+{b},{r}/(1+{r}),TRUE)",
                f"POISSON({fewer},MAX({b}*{r},1E-300),TRUE)",
                f"POISSON({fewer},GAMMAINV(confidence_level,{b}+1,1)*{r},TRUE)",
            )
        )
        return f'IF(reading="prediction",{binomial},IF(reading="known_rate",{known},{upper}))'

    every_k = f"ROW($A$1:$A${HIGHEST_BOUND})-1"
    formulas = {
        "k": at.figures.cell(rows[-1], counted),
        "b": f"SUM({at.figures.span(rows[0], rows[-2], counted)})",
        "r": f"{at.figures.cell(rows[-1], 'train_km')}"
        f"/SUM({at.figures.span(rows[0], rows[-2], 'train_km')})",
        "bound": by_reading("SUMPRODUCT(--({}>1-confidence_level))", every_k),
        "chance": f"IF({k}=0,1,{by_reading('{}', f'{k}-1')})",
    }
    values: Iterable[Shown] = ["" if finding.steps[3] is Outcome.NOT_REACHED else UNKNOWN] * 5
    if trend:
        reading = assessment.evidence.reading
        bound = min(trend.bounds[reading], HIGHEST_BOUND)
        values = (
            trend.latest,
            trend.earlier,
            trend.traffic_ratio,
            bound,
            trend.probabilities[reading],
        )
    return {
        column: Formula(f'IF({ended},"",IF({complete},{text},{_U}))', value)
        for (column, text), value in zip(formulas.items(), values, strict=True)
    }
