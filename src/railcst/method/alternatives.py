"""Each alternative is tried by itself, on the whole procedure, to see what a finding depends on."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from math import floor
from typing import NamedTuple

from railcst.method import poisson
from railcst.method.decision import Outcome, decide
from railcst.method.dependence import Dependence, DoubtfulFigure, Ground
from railcst.method.evidence import Evidence
from railcst.method.figures import Category, Cell, victim_column
from railcst.method.findings import Finding, result_alone
from railcst.method.plausibility import JUMP, Doubt, Kind, differs_by, unit_slips, usual_value

_Values = Mapping[tuple[int, str], Fraction]  # by year and column


class _OtherFigures(NamedTuple):
    about: Dependence  # without its result
    evidence: Evidence | None  # None where no plausible figures can be put in their place
    category: Category | None = None  # the only one for which it is tried


def with_dependences(
    findings: Sequence[Finding],
    evidence: Evidence,
    doubts: Sequence[Doubt],
    years: range,
    year: int,
) -> Iterator[Finding]:
    """The findings are those of one state, and `years` are the years in use."""
    state = findings[0].state
    own = [doubt.of_state(state) for doubt in doubts]
    others = [
        *_doubtful_bases(evidence, state, own, years),
        *_doubtful_counts(evidence, state, own),
        *_doubtful_totals(evidence, state, own),
        *_other_sources(evidence, state, years),
    ]
    for finding in findings:
        tried = (*_on_figures(finding, others, year), *_on_readings(finding, evidence, years[-1]))
        yield replace(finding, depends_on=tuple(d for d in tried if d.result != finding.result))


def _on_figures(
    finding: Finding, others: Iterable[_OtherFigures], year: int
) -> Iterator[Dependence]:
    used = {column for t in finding.levels.deciding for column in t.indicator.base_columns}
    used.update(["train_km"] if finding.trend else [])
    for about, evidence, category in others:
        if evidence and category in (None, finding.category):
            result = result_alone(evidence, finding.state, finding.category, year)
            yield replace(about, result=result)
        elif not evidence and about.column in used:
            yield about


def _doubtful_bases(
    evidence: Evidence, state: str, doubts: Sequence[Doubt], years: range
) -> Iterator[_OtherFigures]:
    named, figures = defaultdict[str, set[int]](set), evidence.figures[state]
    for doubt in doubts:
        if doubt.kind in (Kind.BASE_JUMP, Kind.UNIT_SLIP) and doubt.cases:
            named[doubt.column].update(doubt.years)
    for column, warned in named.items():
        usual = usual_value(figures, column, years)
        odd = [
            DoubtfulFigure(year, value, usual)
            for year in years
            if (value := figures.get(year, {}).get(column)) is not None
            and (year in warned or differs_by(value, usual, JUMP))
            and Cell(state, year, column) not in evidence.provenance.checked
        ]
        other = _with(evidence, state, {(each.year, column): usual for each in odd})
        slips = unit_slips(state, other.figures[state], years, evidence.provenance.checked)
        if column in slips:
            lost = {each.year for each in odd}.union(slips[column])
            unknown = [DoubtfulFigure(y, figures[y][column], None) for y in sorted(lost)]
            yield _OtherFigures(_doubtful(column, unknown), None)
        else:
            yield _OtherFigures(_doubtful(column, odd), other)


def _doubtful_counts(
    evidence: Evidence, state: str, doubts: Sequence[Doubt]
) -> Iterator[_OtherFigures]:
    for doubt in (d for d in doubts if d.kind is Kind.COUNT_JUMP and d.cases):
        usual = Fraction(floor(doubt.cases[0].compared_with or 0))
        odd = [DoubtfulFigure(case.year, case.value, usual) for case in doubt.cases]
        values = {(each.year, doubt.column): usual for each in odd}
        yield _OtherFigures(_doubtful(doubt.column, odd), _with(evidence, state, values))


def _doubtful_totals(
    evidence: Evidence, state: str, doubts: Sequence[Doubt]
) -> Iterator[_OtherFigures]:
    """The difference goes to the finding's own category. For society the sum is the total."""
    for doubt in (d for d in doubts if d.kind is Kind.TOTAL_DIFFERS and d.cases):
        odd = [DoubtfulFigure(case.year, case.value, case.compared_with) for case in doubt.cases]
        for category in Category:
            column, values = victim_column(category, doubt.column.removeprefix("total_")), {}
            for year, total, parts in odd:
                excess = (total - (parts or 0)) * (-1 if category is Category.SOCIETY else 1)
                own = evidence.figures[state][year][column]
                values[year, column] = max(own + excess, Fraction(0))
            other = _with(evidence, state, values)
            yield _OtherFigures(_doubtful(doubt.column, odd), other, category)


def _other_sources(evidence: Evidence, state: str, years: range) -> Iterator[_OtherFigures]:
    for lost in evidence.provenance.lost:
        by_column = defaultdict[str, dict[tuple[int, str], Fraction]](dict)
        for cell, value in lost.values.items():
            if cell.state == state and cell.year in years:
                by_column[cell.column][cell.year, cell.column] = value
        for column, values in by_column.items():
            about = Dependence(Ground.OTHER_SOURCE, None, column, source=lost.file)
            yield _OtherFigures(about, _with(evidence, state, values))


def _doubtful(column: str, figures: Sequence[DoubtfulFigure]) -> Dependence:
    years = tuple(figure.year for figure in figures)
    return Dependence(Ground.DOUBTFUL_FIGURE, None, column, tuple(figures), years=years)


def _with(evidence: Evidence, state: str, values: _Values) -> Evidence:
    """No alternative replaces a checked figure."""
    figures = {year: dict(row) for year, row in evidence.figures[state].items()}
    for (year, column), value in values.items():
        if Cell(state, year, column) not in evidence.provenance.checked:
            figures.setdefault(year, {})[column] = value
    return replace(evidence, figures={state: figures})


def _on_readings(finding: Finding, evidence: Evidence, latest: int) -> Iterator[Dependence]:
    for reading, result in finding.by_reading.items():
        yield Dependence(Ground.STEP4_READING, result, reading=reading)
    first, second, third, fourth = finding.steps
    if fourth is Outcome.NOT_REACHED:
        return

    def step_4_with(kind: Ground, trend: poisson.AccidentTrend, *years: int) -> Dependence:
        steps = (first, second, third, poisson.step_4(trend, evidence.reading))
        return Dependence(kind, decide(steps), years=years)

    figures, category = evidence.figures[finding.state], finding.category
    known = [y for y in sorted(figures) if not poisson.lacking_figures(figures, category, [y])]
    baseline = [year for year in known if year < latest]
    if baseline and (
        longer := poisson.accident_trend(
            figures, category, [*baseline, latest], evidence.confidence
        )
    ):
        yield step_4_with(Ground.STEP4_BASELINE, longer, *baseline)

    excluded = finding.levels.excluded
    if finding.trend and excluded and excluded.year == latest:
        fewer = replace(finding.trend, latest=max(finding.trend.latest - 1, 0))
        yield step_4_with(Ground.EXCLUDED_ACCIDENT, fewer, latest)

    failures = [earlier for earlier in finding.earlier if earlier.outcome is Outcome.FAILED]
    if failures and all(failure.recalculated for failure in failures):
        result = decide((first, second, Outcome.PASSED, fourth))
        yield Dependence(Ground.RECALCULATED_YEAR, result, years=tuple(f.year for f in failures))
