"""From an assessment to the year's next signed revision."""

import platform
from dataclasses import asdict, dataclass, replace
from datetime import UTC, date, datetime

from railcst.archive.bag import make_bag
from railcst.archive.record import ArchivedDocument, RevisionRecord
from railcst.archive.revision import Revision
from railcst.documents.content.edition import Edition
from railcst.documents.content.plan import Document, plan
from railcst.documents.rendering import render_year
from railcst.errors import (
    InputError,
    Note,
    remark,
    warning,
)
from railcst.inputs.files import InputFile
from railcst.libraries import library_versions
from railcst.method.assessment import Assessment
from railcst.method.decision import Result
from railcst.results.changes import Changes
from railcst.results.follow_up import ReplyKind
from railcst.results.stored import as_stored
from railcst.signing.certificates import holder
from railcst.signing.keys import open_key
from railcst.signing.seal import Seal, level_of
from railcst.storage.files import refuse_unwritable
from railcst.version import __version__
from railcst.workflow.archived import VerifiedArchive
from railcst.workflow.assess.assessing import Assessed
from railcst.workflow.assess.pdfs import refuse_pdfs
from railcst.workflow.assess.recipes import recipe_of
from railcst.workflow.feedback import Feedback, user_name
from railcst.workflow.publish.correcting import as_correction
from railcst.workflow.publish.deadlines import dates_given, deadlines_of, passed_dates
from railcst.workflow.publish.reasons import Reason

_APART_FROM_SPECIMENS = "For a real issue, name a new folder under `archive` in the settings."


@dataclass(frozen=True)
class PlannedIssue:
    """All that is about to be signed. Working it out needs no key, and writes nothing."""

    assessed: Assessed
    edition: Edition
    preceding: Revision | None
    level: str

    @property
    def documents(self) -> list[Document]:
        return plan(self.assessed.assessment, self.edition)

    @property
    def changes(self) -> Changes | None:
        return self.edition.corrections[-1].changes if self.preceding else None

    @property
    def dates(self) -> dict[tuple[ReplyKind, date], list[str]]:
        """Each date that the letters print has the states that it is for."""
        deadlines = deadlines_of(as_stored(self.assessed.assessment), self.edition)
        states: dict[tuple[ReplyKind, date], list[str]] = {}
        for what, day, state in sorted({(d.what, d.date, d.state) for d in deadlines if d.date}):
            states.setdefault((what, day), []).append(state)
        return states

    @property
    def received(self) -> list[InputFile]:
        """These replies of the states are in use."""
        inputs, archive = self.assessed.inputs, self.edition.settings.archive
        tables = (t for t in (*inputs.accidents, *inputs.disputing) if isinstance(t, InputFile))
        return [table for table in tables if table.path.is_relative_to(archive)]

    @property
    def key(self) -> str | None:
        """Its certificate opens only with the password, so it is named by where it is kept."""
        signing = self.edition.settings.signing
        if signing.pkcs11_module:
            return (
                f"{signing.pkcs11_key} on the token {signing.pkcs11_token or signing.pkcs11_module}"
            )
        return str(signing.pkcs12) if signing.pkcs12 else None


def plan_issue(assessed: Assessed, draft: Edition, reason: Reason, note: Note) -> PlannedIssue:
    refuse_pdfs(assessed.inputs.figures)
    settings = draft.settings
    if not settings.issuer.name:
        raise InputError.of(
            "Final documents need an issuer.",
            "Set issuer.name in railcst.toml, which `railcst init` writes.",
        )
    level = level_of(settings.signing)
    archive, year = VerifiedArchive(settings, note), assessed.assessment.year
    archive.check_records()  # a lost or changed record stops the plan too
    preceding = archive.newest(year)
    edition = _next_edition(assessed.assessment, draft, preceding, reason, note)
    results = as_stored(assessed.assessment)
    if faults := list(passed_dates(results, edition, dates_given(preceding, results, settings))):
        raise InputError(*faults)
    if not settings.signing.trust:
        note(remark("signing.trust is not set. `verify` and `send` will need a root certificate."))
    return PlannedIssue(assessed, edition, preceding, level)


def issue(planned: PlannedIssue, jobs: int | None, feedback: Feedback) -> Revision:
    assessed, edition, settings = planned.assessed, planned.edition, planned.edition.settings
    refuse_unwritable(settings.archive)
    archive, preceding = VerifiedArchive(settings), planned.preceding

    def password() -> str:
        return feedback.secret("RAILCST_KEY_PASSWORD", "Password or PIN of the signing key")

    with open_key(settings.signing, password) as key:
        seal = Seal(key, settings.signing, feedback.secret, feedback.note)
        assert key.signing_cert
        feedback.note(remark(f"Signing as {holder(key.signing_cert)}."))
        if seal.specimen and preceding and not preceding.record.specimen:
            raise InputError.of(
                f"This is a practice seal, which cannot correct {preceding.folder}.",
                "Name the office's own key under [signing].",
            )
        if seal.specimen and not edition.specimen:
            feedback.note(remark("This is a practice seal, so the revision is a specimen."))
            edition = replace(edition, specimen=True)
        elif edition.specimen and not seal.specimen:
            text = "A correction of a specimen is a specimen, under any seal."
            feedback.note(warning(text, _APART_FROM_SPECIMENS))
        bag = sealed_bag(
            assessed, edition, seal, preceding, jobs, feedback, archive.records_to_bind()
        )
    return archive.add(assessed.assessment.year, edition.revision or 1, bag)


def _next_edition(
    assessment: Assessment,
    draft: Edition,
    preceding: Revision | None,
    reason: Reason,
    note: Note,
) -> Edition:
    if preceding and preceding.record.specimen and not reason:
        raise InputError.of(
            f"{assessment.year} has been issued already, as the specimen {preceding.folder}, and "
            "no real revision can follow one.",
            f'{_APART_FROM_SPECIMENS} To practise a correction, say why with --reason "…".',
        )
    if preceding and not reason:
        raise InputError.of(
            f"{assessment.year} has been issued already, as {preceding.folder}.",
            'To issue a correction, say why with --reason "…".',
        )
    if not preceding and all(f.result is Result.NOT_ASSESSED for f in assessment.findings):
        raise InputError.of(
            f"Nothing can be assessed for {assessment.year}, so there is nothing to issue.",
            "Check --year; `railcst explain` says what is missing.",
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
    records: bytes | None = None,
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
        deadlines=deadlines_of(as_stored(assessment), edition),
        time=datetime.now(UTC).replace(microsecond=0),
        user=user_name(),
        recipe=recipe,
        versions={"railcst": __version__, "python": platform.python_version()} | library_versions(),
    )
    chained = preceding.tag_manifest if preceding else None
    signature_file = edition.settings.signing.signature_file
    return make_bag(
        files | inputs | edition.texts.archived,
        record,
        chained,
        seal.sign_detached,
        signature_file,
        records,
    )
