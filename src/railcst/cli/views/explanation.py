"""One finding, step by step."""

from fractions import Fraction

from railcst.cli.terminal import print_table, say, shown, span, words
from railcst.documents.rounding import PER_BILLION, rate_decimals
from railcst.method.assessment import Assessment
from railcst.method.decision import Outcome, Result
from railcst.method.figures import VICTIM_COLUMNS
from railcst.method.findings import Finding
from railcst.method.levels import IndicatorTrace
from railcst.method.poisson import relevant_accidents
from railcst.results.in_words import dependence_in_words, years_in_words
from railcst.states import state_name

_DUTIES = {
    Result.POSSIBLE_DETERIORATION: "Article 5(a): the state reports on the causes.",
    Result.PROBABLE_DETERIORATION: "Article 5(b): the state reports on the causes "
    "and, where appropriate, submits a safety enhancement plan.",
}


def _rate(value: Fraction | None, trace: IndicatorTrace) -> str:
    return shown(value, max(4, rate_decimals(trace)), PER_BILLION)


def print_explanation(finding: Finding, assessment: Assessment) -> None:
    title = f"{state_name(finding.state)} ({finding.state}), {words(finding.category)}"
    title += f", {assessment.year}"
    print(f"{title}\n{'=' * len(title)}")
    for trace in finding.levels.indicators:
        _print_indicator(trace)
    steps = (
        ("3.2.2", "is the latest OBS or the MWA at most the limit?", _step_1),
        ("3.2.3", "is the MWA at most 1.2 × the limit?", _step_2),
        ("3.2.4", "is this the first failure of step 2 in three years?", _step_3),
        ("3.2.5", "are the accidents within the upper Poisson bound?", _step_4),
    )
    for number, ((point, question, details), outcome) in enumerate(
        zip(steps, finding.steps, strict=True), 1
    ):
        if outcome is Outcome.NOT_REACHED:
            say(f"Step {number} (point {point}): not reached")
            continue
        say(f"Step {number} (point {point}), {question} {outcome.upper()}")
        for line in details(finding, assessment):
            say(f"  {line}")
    say()
    _print_result(finding, assessment)
    say()


def _print_indicator(trace: IndicatorTrace) -> None:
    indicator, series, limit = trace.indicator, trace.series, trace.limit
    base = " ÷ ".join([" × ".join(indicator.factors), *indicator.divisors]).replace("_km", "-km")
    say(f"Indicator {indicator.code} (Appendix 1): FWSI per billion {words(base)}")
    if limit is None and not any(obs.base for obs in series.observations):
        say("  It has no reference value and no base, and decides nothing.\n")
        return
    years, weights = series.observations, series.average.weights if series.average else ()
    rows = [
        ["  FWSI", *(shown(obs.fwsi, 1) for obs in years)],
        ["  Base", *(shown(obs.base, 0) for obs in years)],
        ["  OBS", *(_rate(obs.value, trace) for obs in years)],
    ]
    if weights:
        rows.append(["  Weight", *(shown(w, 4, Fraction(1, PER_BILLION)) for w in weights)])
    print_table(["", *(str(obs.year) for obs in years)], rows, right=range(1, len(years) + 1))
    mean = series.average.mean if series.average else None
    say(f"  AV {_rate(mean, trace)}, MWA {_rate(series.weighted, trace)} (point 3.3.1)")
    if limit is None:
        say("  It has no reference value, and decides nothing.")
    else:
        which = "CST; the four steps stand in for 3.1.1(b)" if limit.set_by_cst else "NRV"
        values = f"NRV {_rate(limit.nrv, trace)}, CST {_rate(limit.cst, trace)}"
        say(f"  {values}: the limit is the {which} (point 3.1.1)")
    say()


def _step_1(finding: Finding, _: Assessment) -> list[str]:
    return [
        f"Indicator {t.indicator.code}: OBS {_rate(t.series.latest, t)}, "
        f"MWA {_rate(t.series.weighted, t)}, limit {_rate(t.limit.value, t)}"
        for t in finding.levels.indicators
        if t.limit
    ]


def _step_2(finding: Finding, _: Assessment) -> list[str]:
    lines = [
        f"Indicator {t.indicator.code}: MWA {_rate(t.series.weighted, t)}"
        + (
            f", without the accident {_rate(t.after_exclusion.weighted, t)}"
            if t.after_exclusion
            else ""
        )
        + f", limit with tolerance {_rate(t.limit.with_tolerance, t)}"
        for t in finding.levels.indicators
        if t.limit
    ]
    worst = finding.levels.single_accident
    if not (finding.levels.excluded or finding.levels.step2 is Outcome.FAILED):
        return lines
    if worst.recent and worst.earlier:
        name = " ".join(filter(None, [worst.recent.name, str(worst.recent.year)]))
        lines.append(
            f"Worst recent accident: {name}, FWSI {shown(worst.recent.fwsi, 1)}; "
            f"worst in the NRV's years: {shown(worst.earlier.fwsi, 1)}. "
            f"It is {'' if worst.excludable else 'not '}excluded."
        )
    elif worst.details_lacking:
        lines.append(
            "No accident is listed for this category in both periods, so none is excluded."
        )
    else:
        lines.append("The NRV rests on the same years, so no accident can be excluded.")
    return lines


def _step_3(finding: Finding, _: Assessment) -> list[str]:
    return [
        f"Step 2 in {e.year}: {words(e.outcome)} "
        f"({'recalculated from these figures' if e.recalculated else 'as recorded'})"
        for e in finding.earlier
    ] or ["There is no earlier assessment."]


def _step_4(finding: Finding, assessment: Assessment) -> list[str]:
    trend, evidence = finding.trend, assessment.evidence
    if trend is None:
        return ["The accidents or the train-km of some year are unknown."]
    others = ", ".join(f"{r} {bound}" for r, bound in trend.bounds.items() if r != evidence.reading)
    return [
        f"{words(relevant_accidents(finding.category)).capitalize()} in {assessment.window[-1]}: "
        f"{trend.latest}; in the other years: {trend.earlier}; "
        f"ratio of train-km: {shown(trend.traffic_ratio, 4)}",
        f"Highest number that passes: {trend.bounds[evidence.reading]} (our reading: "
        f"{evidence.reading}, {evidence.confidence * 100:g} % one-sided; others: {others})",
    ]


def _print_inquiry(finding: Finding) -> None:
    asked = [*map(str, finding.questions.years), *map(span, finding.questions.nrv_periods)]
    say(f"  The worst accident is still to be named for: {', '.join(asked)} (--accidents)")
    if others := [words(r) for r in Result if r in finding.possible_results - {finding.result}]:
        say(f"  Depending on the answers, the result could be: {' or '.join(others)}")
    elif finding.firm:
        say("  No accident that the figures allow would change the result")


def _print_result(finding: Finding, assessment: Assessment) -> None:
    marks = ", final" * finding.final + ", not yet final" * finding.not_yet_final
    marks += ", sensitive" * finding.sensitive
    say(f"Result (point 3.1.5): {words(finding.result)}{marks}")
    if finding.result.adverse and finding.state in assessment.scope.members:
        say(f"  {'If it is confirmed: ' * finding.not_yet_final}{_DUTIES[finding.result]}")
    if finding.provisional:
        _print_inquiry(finding)
    if finding.unanswered_by:
        say(f"  No answer to the request came by {finding.unanswered_by}: nothing more is excluded")
    if finding.depends_on:
        say("  What would change the result:")
    for each in finding.depends_on:
        say(f"    {dependence_in_words(each)}")
        for year, value, tried in each.figures:
            instead = "" if tried is None else f", tried with {_figure(tried)}"
            say(f"      {year}: {_figure(value)}{instead}")
    for column, years in finding.missing.items():
        say(f"  Missing: {column} for {', '.join(map(str, years))}")
    if finding.result is Result.NOT_ASSESSED and finding.lacks_limit:
        say("  Missing: the NRV")


def _figure(value: Fraction | None) -> str:
    return "unknown" if value is None else f"{float(value):,.15g}"


def print_provenance(assessment: Assessment) -> None:
    """The assessment is that of one state."""
    say(f"Sources of the figures of {state_name(assessment.scope.states[0])}")
    for source, blocks in assessment.sources_in_use.items():
        say(f"  {source}")
        for block in blocks:
            others = [column for column in block.columns if column not in VICTIM_COLUMNS]
            all_victims = len(block.columns) - len(others) == len(VICTIM_COLUMNS)
            columns = ["killed and injured", *others] if all_victims else block.columns
            say(f"    {years_in_words(block.years)}: {', '.join(columns)}")
    for cell, checked in assessment.checked_in_use.items():
        how = "confirmed" if checked.confirms else f"in place of {_figure(checked.reported)}"
        figure = f"{cell.column} {cell.year} is {_figure(checked.value)}"
        say(f"  Checked: {figure}, {how}: {checked.reason}")
    for file, values in assessment.lost_in_use:
        say(f"  {file} says otherwise, and is not used:")
        for (state, year, column), value in values.items():
            kept = assessment.evidence.figures[state].get(year, {}).get(column)
            say(f"    {column} {year}: {_figure(value)}, against {_figure(kept)}")
    say()
