"""The terminal and the workbook say in these English words what a finding depends on."""

from collections.abc import Sequence

from railcst.method.dependence import Dependence, Ground
from railcst.results.stored import StoredDependence

_ALTERNATIVES: dict[str, str] = {
    Ground.DOUBTFUL_FIGURE: "the doubtful {column} of {years}",
    Ground.OTHER_SOURCE: "{column} as in {source}",
    Ground.STEP4_READING: "step 4 read as {reading}",
    Ground.STEP4_BASELINE: "all earlier years as the baseline of step 4",
    Ground.EXCLUDED_ACCIDENT: "the excluded accident not counted in step 4",
    Ground.RECALCULATED_YEAR: "no recalculated year counted in step 3",
}


def dependence_in_words(each: Dependence | StoredDependence) -> str:
    alternative = _ALTERNATIVES.get(each.kind, each.kind).format(
        column=each.column,
        years=years_in_words(each.years),
        source=each.source,
        reading=each.reading,
    )
    if each.result is None:
        return f"hangs on {alternative}, which seems to be in the wrong unit"
    result = each.result.removesuffix("_deterioration").replace("_", " ")
    return f"{result} {'without' if each.kind == Ground.DOUBTFUL_FIGURE else 'with'} {alternative}"


def years_in_words(years: Sequence[int]) -> str:
    if years[1:] and len(years) == years[-1] - years[0] + 1:
        return f"{years[0]}–{years[-1]}"
    return ", ".join(map(str, years))
