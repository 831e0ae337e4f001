"""From an assessment to the year's next signed revision."""

import platform
from dataclasses import asdict, replace
from importlib.metadata import version

from railcst.archive.bag import make_bag
from railcst.archive.keys import open_key
from railcst.archive.record import ArchivedDocument, RevisionRecord
from railcst.archive.signing import Seal, level_of
from railcst.archive.store import Archive, Revision
from railcst.documents.edition import Edition
from railcst.documents.plan import plan
from railcst.documents.rendering import render_year
from railcst.errors import InputError
from railcst.method.assessment import Assessment
from railcst.method.decision import Result
from railcst.settings import PerLanguage
from railcst.storage import refuse_unwritable
from railcst.version import __version__
from railcst.workflow.assessing import Assessed
from railcst.workflow.correcting import as_correction
from railcst.workflow.feedback import Feedback
from railcst.workflow.loading import Note
from railcst.workflow.outbox import checked_events
from railcst.workflow.recipes import recipe_of
from railcst.workflow.trusting import newest_trusted

_LIBRARIES = (
    *("babel", "cryptography", "font-source-sans-pro", "jinja2", "markdown-it-py", "pandas"),
    *("pydyf", "pyhanko", "python-calamine", "scipy", "weasyprint", "xlsxwriter"),
)


def issue(
    assessed: Assessed,
    draft: Edition,
    reason: PerLanguage[str],
    jobs: int | None,
    feedback: Feedback,
) -> Revision:
    settings = draft.settings
    if not settings.issuer.name:
        raise InputError(
            "Final documents need an issuer. Set issuer.name in railcst.toml, which "
            "`railcst init` writes."
        )
    if (deadline := settings.documents.reply_by) and deadline <= draft.date:
        raise InputError(f"documents.reply_by: {deadline} has passed. Change or remove it.")
    level_of(settings.signing)
    refuse_unwritable(settings.archive)
    archive, year = Archive(settings.archive), assessed.assessment.year
    checked_events(archive, year)  # or the number of a revision that was sent could be used again
    preceding = newest_trusted(settings, year, feedback.note)
    edition = _next_edition(assessed.assessment, draft, preceding, reason, feedback.note)
    if not settings.signing.trust:
        feedback.note("signing.trust is not set. `verify` and `send` will need a root certificate.")

    def password() -> str:
        return feedback.secret("RAILCST_KEY_PASSWORD", "Password or PIN of the signing key")

    with open_key(settings.signing, password) as key:
        seal = Seal(key, settings.signing, feedback.secret, feedback.note)
        bag = sealed_bag(assessed, edition, seal, preceding, jobs, feedback)
    return archive.add(year, edition.revision or 1, bag)


def _next_edition(
    assessment: Assessment,
    draft: Edition,
    preceding: Revision | None,
    reason: PerLanguage[str],
    note: Note,
) -> Edition:
    if preceding and not reason:
        raise InputError(
            f"{assessment.year} has been issued already, as {preceding.folder}. To issue a "
            'correction, say why with --reason "…".'
        )
    if not preceding and all(f.result is Result.NOT_ASSESSED for f in assessment.findings):
        raise InputError(
            f"Nothing can be assessed for {assessment.year}, so there is nothing to issue. Check "
            "--year; `railcst explain` says what is missing."
        )
    edition = as_correction(assessment, draft, preceding, reason, note) if reason else draft
    return replace(edition, revision=preceding.record.revision + 1 if preceding else 1)


def sealed_bag(
    assessed: Assessed,
    edition: Edition,
    seal: Seal,
    preceding: Revision | None,
    jobs: int | None,
    feedback: Feedback,
) -> dict[str, bytes]:
    """The whole revision in memory. Nothing is written until every part is signed."""
    assessment = assessed.assessment
    files = render_year(assessment, edition, jobs, feedback.progress, seal.sign_pdf)
    recipe, inputs = recipe_of(assessed.inputs)
    record = RevisionRecord(
        year=assessment.year,
        revision=edition.revision or 1,
        issued=edition.date,
        issuer=edition.settings.issuer.name.default,
        specimen=edition.specimen,
        level=seal.level,
        documents=[ArchivedDocument(**asdict(d), path=d.path) for d in plan(assessment, edition)],
        corrections=list(edition.corrections),
        reply_by=edition.settings.documents.reply_by,
        recipe=recipe,
        versions={"railcst": __version__, "python": platform.python_version()}
        | {name: version(name) for name in _LIBRARIES},
    )
    chained = preceding.tag_manifest if preceding else None
    signature_file = edition.settings.signing.signature_file
    return make_bag(
        files | inputs | edition.texts.archived, record, chained, seal.sign_detached, signature_file
    )
