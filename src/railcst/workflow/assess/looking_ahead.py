"""From files to the outlook for a coming assessment."""

from railcst.errors import Note, remark
from railcst.inputs.log import listed
from railcst.method.assessment import years_in_use
from railcst.method.averages import REPORTING_DELAY
from railcst.method.figures import ACCIDENT_COLUMNS, VICTIM_COLUMNS, Figures
from railcst.method.outlook import YearOutlook, outlook
from railcst.method.plausibility import Doubt, doubts
from railcst.settings import Settings
from railcst.states import membership
from railcst.workflow.archived import VerifiedArchive
from railcst.workflow.assess.assessing import prepared
from railcst.workflow.assess.figures import LoadedFigures
from railcst.workflow.assess.loading import Inputs, default_year

# The other measures of traffic are often published later than the assessment.
_AWAITED = frozenset({*VICTIM_COLUMNS, *ACCIDENT_COLUMNS, "train_km"})


def look_ahead(
    inputs: Inputs, note: Note, settings: Settings | None = None
) -> tuple[YearOutlook, tuple[Doubt, ...]]:
    """The doubts are about the finished years, since the coming one's figures are incomplete."""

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
    evidence, states = ready.evidence, ready.scope.states
    compared = {s: rows for s, rows in evidence.figures.items() if s not in ready.scope.passed_over}
    found = doubts(
        compared,
        years_in_use(ready.year)[:-1],
        states,
        evidence.provenance.checked,
        evidence.compared,
    )
    return outlook(evidence, ready.year, states), found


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
