"""From files to the outlook for a coming assessment."""

from railcst.errors import Note, remark
from railcst.inputs.log import listed
from railcst.method.assessment import years_in_use
from railcst.method.averages import REPORTING_DELAY
from railcst.method.figures import ACCIDENT_COLUMNS, VICTIM_COLUMNS, Figures
from railcst.method.outlook import TRAFFIC, YearOutlook, outlook
from railcst.method.plausibility import Doubt, doubts
from railcst.settings import Settings
from railcst.states import membership
from railcst.workflow.archived import VerifiedArchive
from railcst.workflow.assess.assessing import Prepared, prepared
from railcst.workflow.assess.figures import LoadedFigures
from railcst.workflow.assess.loading import Inputs, default_year

# The other measures of traffic are often published later than the assessment.
_AWAITED = frozenset({*VICTIM_COLUMNS, *ACCIDENT_COLUMNS, "train_km"})


def look_ahead(
    inputs: Inputs, note: Note, settings: Settings | None = None
) -> tuple[YearOutlook, tuple[Doubt, ...]]:
    """The year is by default the one after the last that was issued or can be assessed whole."""

    def next_year(loaded: LoadedFigures, note: Note) -> int:
        if loaded.pdfs:
            return max(pdf.evidence.year for pdf in loaded.pdfs) + 1
        year = default_year(loaded.merged.figures)
        issued = VerifiedArchive(settings, note).newest(year) if settings else None
        if not issued and (lacking := _incomplete(loaded.merged.figures, year)):
            text = f"the figures of {year - REPORTING_DELAY} are incomplete for {listed(lacking)}."
            note(remark(f"Taking {year} as the year: {text}", f"Else give --year {year + 1}."))
            return year
        return year + 1

    ready = prepared(inputs, note, settings, next_year)
    return outlook(ready.evidence, ready.year, ready.scope.states), _doubts(ready)


def _doubts(ready: Prepared) -> tuple[Doubt, ...]:
    """The coming year's counts are incomplete, so of that year only the traffic can look wrong."""
    evidence, years = ready.evidence, years_in_use(ready.year)
    figures = {
        state: {
            year: {c: value for c, value in row.items() if year < years[-1] or c in TRAFFIC}
            for year, row in rows.items()
        }
        for state, rows in evidence.figures.items()
        if state not in ready.scope.passed_over
    }
    return doubts(
        figures, years, ready.scope.states, evidence.provenance.checked, evidence.compared
    )


def _incomplete(figures: Figures, year: int) -> list[str]:
    """These states, if they are half or more, lack figures that they had for the year before."""
    latest, standing = year - REPORTING_DELAY, membership(year)
    states = figures.keys() & (standing.members | standing.associated) - standing.departed
    lacking = [
        state
        for state in sorted(states)
        if (figures[state].get(latest - 1, {}).keys() & _AWAITED).difference(
            figures[state].get(latest, {})
        )
    ]
    return lacking if 2 * len(lacking) >= len(states) else []
