"""What the templates of a letter see, beyond what those of every document do."""

from railcst.documents.edition import Edition
from railcst.documents.plan import Document, languages_by_state
from railcst.method.assessment import Assessment


def letter_context(
    document: Document, assessment: Assessment, edition: Edition
) -> dict[str, object]:
    (state,) = assessment.scope.states
    return {
        "state": state,
        "recipient": edition.settings.recipient(state).printed(document.language),
        "stands_in": languages_by_state(assessment, edition)[state].stands_in,
    }
