"""What the templates of a letter see, beyond what those of every document do."""

from railcst.documents.content.edition import Edition
from railcst.documents.content.plan import Document, languages_by_state
from railcst.documents.languages.choice import ENGLISH
from railcst.documents.pdf.line_breaks import unbroken
from railcst.documents.rounding import shown_excess
from railcst.method.assessment import Assessment
from railcst.method.plausibility import Doubt
from railcst.settings import COMMISSION


def letter_context(
    document: Document, assessment: Assessment, edition: Edition
) -> dict[str, object]:
    """`assessment` is that of the letter's state alone."""
    (state,), language = assessment.scope.states, document.language
    languages = languages_by_state(assessment, edition)[state]
    return {
        "state": state,
        "recipient": edition.settings.recipient(state).printed(language),
        "commission": edition.settings.recipient(COMMISSION).printed(language),
        "companions": [other for other in languages.written if other != language],
        "stands_in": languages.stands_in and language == ENGLISH,
        "warnings": _warnings(assessment),
        "shown_excess": shown_excess,
        "unbroken": unbroken,
    }


def _warnings(assessment: Assessment) -> list[Doubt]:
    """The serious ones, and those of any level on the figures behind an adverse finding."""
    adverse = (finding for finding in assessment.findings if finding.result.adverse)
    behind = [doubt for finding in adverse for doubt in assessment.doubts_behind(finding)]
    return [doubt for doubt in assessment.doubts if doubt.level == "serious" or doubt in behind]
