"""What forms, silences and checked figures make of a revision that was issued without them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from railcst.archive.bag import digest
from railcst.archive.revision import Revision
from railcst.errors import (
    Fault,
    InputError,
    Note,
    remark,
    unheard,
)
from railcst.inputs.cells.opening import open_sheets
from railcst.inputs.checked import read_checked
from railcst.inputs.files import InputFile
from railcst.inputs.log import Log
from railcst.method.assessment import Assessment, years_in_use
from railcst.method.figures import Category, Cell
from railcst.method.inquiry import Questions
from railcst.results.changes import Changes, compare
from railcst.results.follow_up import ReplyKind
from railcst.results.stored import as_stored
from railcst.workflow.archived import VerifiedArchive
from railcst.workflow.assess.assessing import assess_inputs
from railcst.workflow.assess.loading import Inputs, read_files
from railcst.workflow.assess.recipes import inputs_of


@dataclass(frozen=True)
class ReplyEffect:
    """One state's findings in a revision, against those that it would have now."""

    revision: Revision
    state: str
    changes: Changes
    made_final: Sequence[Category]
    reopened: Sequence[Category]  # final in the revision, and no longer
    questions: Mapping[Category, Questions]  # what is still open

    @property
    def step_2_changed(self) -> list[Category]:
        """It counts even where the result stays: step 3 of the next two years reads it."""
        return [change.category for change in self.changes.values if change.name == "step 2"]

    @property
    def correction_due(self) -> bool:
        changed = any(change.old != change.new for change in self.changes.findings)
        return changed or bool(self.made_final or self.reopened or self.step_2_changed)


def effects_on(
    revision: Revision,
    states: Sequence[str],
    forms: Sequence[InputFile],
    archive: VerifiedArchive,
    note: Note,
) -> list[ReplyEffect]:
    """`forms`, the newest first, take the place of those that the revision was issued with."""
    issued = {(f.state, f.category): f.final for f in revision.results.findings}
    inputs, received = _as_of_now(revision, archive), _senders(revision, archive)
    own = [
        replace(table, rules=table.rules.for_a_correction())
        for each, table in _tables(inputs).items()
        if each not in received
    ]
    covered = [state for state in states if any(state == code for code, _ in issued)]
    inputs = replace(inputs, accidents=[*own, *forms], states=covered or inputs.states)
    assessment = _assessed(inputs, revision, forms, archive, note)
    changes = compare(revision.results, as_stored(assessment))

    def effect(state: str) -> ReplyEffect:
        findings = [finding for finding in assessment.findings if finding.state == state]
        return ReplyEffect(
            revision,
            state,
            changes.of_state(state),
            [f.category for f in findings if f.final and not issued[state, f.category]],
            [f.category for f in findings if issued[state, f.category] and not f.final],
            {finding.category: finding.questions for finding in findings if finding.provisional},
        )

    return [effect(state) for state in states]


def pending_effects(revision: Revision, archive: VerifiedArchive, note: Note) -> list[ReplyEffect]:
    """They are those of each state whose forms, silence or checked figures have changed since."""
    year, senders = revision.record.year, _senders(revision, archive)
    then, now = inputs_of(revision), _as_of_now(revision, archive)
    assessed = {finding.state for finding in revision.results.findings}
    forms = archive.forms(year, assessed)
    used = {(senders[each], each) for each in _tables(then) if each in senders}
    changed = {state for state, _ in used ^ {(reply.state, reply.sha512) for reply, _ in forms}}
    changed |= {state for state, _ in then.unanswered.keys() ^ now.unanswered.keys()}
    checked = _checked(then) ^ _checked(now)
    changed |= {cell.state for cell, _ in checked if cell.year in years_in_use(year)}
    if not (states := sorted(changed & assessed)):
        return []
    own = [form for reply, form in forms if reply.state in states]
    return effects_on(revision, states, own, archive, note)


def _as_of_now(revision: Revision, archive: VerifiedArchive) -> Inputs:
    """An auditor has the archive, but perhaps not the office's table of checked figures."""
    inputs, table = inputs_of(revision), archive.settings.checked_file
    return replace(
        inputs,
        checked=InputFile.read(table) if table.exists() else inputs.checked,
        unanswered=archive.replies(revision.record.year).unanswered,
    )


def _checked(inputs: Inputs) -> set[tuple[Cell, Fraction]]:
    if inputs.checked is None:
        return set()
    log, dialect = Log(), inputs.dialect
    rows = read_checked(open_sheets(inputs.checked, dialect, log), dialect, log)
    log.raise_problems()
    return {(cell, own.value) for cell, own in rows.items()}


def _tables(inputs: Inputs) -> dict[str, InputFile]:
    return {digest(t.given): t for t in inputs.accidents if isinstance(t, InputFile)}


def _assessed(
    inputs: Inputs,
    revision: Revision,
    forms: Collection[InputFile],
    archive: VerifiedArchive,
    note: Note,
) -> Assessment:
    """A state often sends its form together with revised figures, which it then has to fit."""

    def about_forms(fault: Fault) -> None:
        if fault.file in (form.name for form in forms):
            note(fault)

    try:
        return assess_inputs(inputs, about_forms).assessment
    except InputError as error:
        try:
            figures = [*read_files(archive.settings.data), *inputs.figures]
            assessment = assess_inputs(replace(inputs, figures=figures), unheard).assessment
        except InputError:
            raise error from None
    note(
        remark(
            f"A form fits your present figures, which are used, but not those of {revision.folder}."
        )
    )
    return assessment


def _senders(revision: Revision, archive: VerifiedArchive) -> dict[str, str]:
    """Who sent each form, by its digest, with those that were withdrawn."""
    return {
        reply.sha512: reply.state
        for year in archive.years_with_records(until=revision.record.year)
        for reply in archive.replies(year).replies
        if reply.kind is ReplyKind.ACCIDENTS
    }
