"""What is signed is what was checked, even where minutes lay between the two."""

from railcst.documents.fingerprints import fingerprint, of_assessment, of_inputs
from railcst.errors import CheckError
from railcst.workflow.publish.issuing import PlannedIssue


def fingerprint_of(planned: PlannedIssue) -> str:
    assessment, edition = of_assessment(planned.assessed.assessment), planned.edition
    key = edition.settings.signing.pkcs12
    return fingerprint(
        of_inputs(assessment, edition) or (assessment, edition),
        edition.settings.model_dump_json(include={"archive", "signing"}),
        key and key.is_file() and key.read_bytes(),
        planned.preceding and planned.preceding.digest,
    )


def refuse_if_changed(checked: str, now: str, outcome: str) -> None:
    if checked != now:
        raise CheckError.of(
            "The figures, texts, settings or records have changed since you checked the page. "
            f"{outcome}",
            "Check it again.",
        )
