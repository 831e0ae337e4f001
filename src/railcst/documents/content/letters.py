"""What the templates of a letter see, beyond what those of every document do."""

from collections.abc import Callable, Iterable
from datetime import date

from railcst.documents.content import workings
from railcst.documents.content.edition import Edition
from railcst.documents.content.plan import Document, languages_by_state
from railcst.documents.languages.choice import ENGLISH
from railcst.documents.rounding import shown_excess
from railcst.method.assessment import Assessment
from railcst.method.figures import Category
from railcst.method.findings import Finding
from railcst.method.plausibility import Doubt, Kind
from railcst.method.provenance import Coverage, FigureSource
from railcst.settings import COMMISSION


def letter_context(
    document: Document, assessment: Assessment, edition: Edition
) -> dict[str, object]:
    """`assessment` is that of the letter's state alone."""
    (state,), language = assessment.scope.states, document.language
    languages, findings = languages_by_state(assessment, edition)[state], assessment.findings
    return {
        "state": state,
        "recipient": edition.settings.recipient(state).printed(language),
        "commission": edition.settings.recipient(COMMISSION).printed(language),
        "companions": [other for other in languages.written if other != language],
        "reading_copy": language not in languages.written,
        "stands_in": languages.stands_in and language == ENGLISH,
        "warnings": _warnings(assessment),
        "sources": _sources(assessment),
        "reports_due": by_deadline(
            (f for f in findings if f.final and f.result.adverse), edition.reply_by
        ),
        "answers_due": by_deadline((f for f in findings if f.provisional), edition.details_by),
        "shown_excess": shown_excess,
        "shown_chance": workings.shown_chance,
        "weighted_terms": workings.weighted_terms,
        "train_km": workings.train_km,
    }


def by_deadline(
    findings: Iterable[Finding], deadline: Callable[[str, Category], date | None]
) -> dict[date | None, list[Finding]]:
    """After a correction, one state's duties can have different dates. The earliest is first."""
    groups: dict[date | None, list[Finding]] = {}
    for finding in findings:
        groups.setdefault(deadline(finding.state, finding.category), []).append(finding)
    return dict(sorted(groups.items(), key=lambda group: group[0] or date.max))


def _sources(assessment: Assessment) -> dict[FigureSource, list[Coverage]]:
    """The table of checked figures is left out, since a letter lists its rows."""
    sources = assessment.evidence.provenance.sources
    own = {sources.get(cell) for cell, c in assessment.checked_in_use.items() if not c.confirms}
    return {each: blocks for each, blocks in assessment.sources_in_use.items() if each not in own}


def _warnings(assessment: Assessment) -> list[Doubt]:
    """They are serious, or concern the figures behind a finding that is adverse or doubtful."""
    noted = [f for f in assessment.findings if f.result.adverse or f.doubtful]
    behind = [doubt for finding in noted for doubt in assessment.doubts_behind(finding)]
    return [
        doubt
        for doubt in assessment.doubts
        # The victims that a total has beyond its parts may belong to any category.
        if doubt.level == "serious"
        or doubt in behind
        or (noted and doubt.kind is Kind.TOTAL_DIFFERS)
    ]
