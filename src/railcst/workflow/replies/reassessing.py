"""What the received forms make of a revision that was issued without them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from railcst.archive.bag import digest
from railcst.archive.revision import Revision
from railcst.errors import (
    Fault,
    InputError,
    Note,
    remark,
    unheard,
)
from railcst.inputs.files import InputFile
from railcst.method.assessment import Assessment
from railcst.method.figures import Category
from railcst.method.inquiry import Questions
from railcst.results.changes import Changes, compare
from railcst.results.follow_up import ReplyKind
from railcst.results.stored import as_stored
from railcst.workflow.archived import VerifiedArchive
from railcst.workflow.assess.assessing import assess_inputs
from railcst.workflow.assess.loading import Inputs, read_files
from railcst.workflow.assess.recipes import inputs_of


@dataclass(frozen=True)
class Effect:
    """One state's findings in a revision, against those that its forms give."""

    revision: Revision
    state: str
    changes: Changes
    made_firm: Sequence[Category]
    reopened: Sequence[Category]  # firm in the revision, and no longer
    questions: Mapping[Category, Questions]  # what is still open

    @property
    def step_2_changed(self) -> list[Category]:
        """It counts even where the result stays: step 3 of the next two years reads it."""
        return [change.category for change in self.changes.values if change.name == "step 2"]

    @property
    def correction_due(self) -> bool:
        changed = any(change.old != change.new for change in self.changes.findings)
        return changed or bool(self.made_firm or self.reopened or self.step_2_changed)


def effect_on(
    revision: Revision, state: str, forms: Sequence[InputFile], archive: VerifiedArchive, note: Note
) -> Effect:
    """`forms`, the newest first, take the place of those that the revision was issued with."""
    issued = {f.category: f for f in revision.results.findings if f.state == state}
    inputs, received = inputs_of(revision), _senders(revision, archive)
    own = [
        replace(table, rules=table.rules.for_a_correction())
        for each, table in _tables(inputs).items()
        if each not in received
    ]
    inputs = replace(
        inputs,
        accidents=[*own, *forms],
        states=[state] if issued else inputs.states,
    )
    assessment = _assessed(inputs, revision, forms, archive, note)
    findings = [finding for finding in assessment.findings if finding.state == state]
    return Effect(
        revision,
        state,
        compare(revision.results, as_stored(assessment)).of_state(state),
        [f.category for f in findings if f.firm and not issued[f.category].firm],
        [f.category for f in findings if issued[f.category].firm and not f.firm],
        {finding.category: finding.questions for finding in findings if finding.provisional},
    )


def pending_effects(revision: Revision, archive: VerifiedArchive, note: Note) -> list[Effect]:
    """For each state of which a form has come, or been withdrawn, since the revision was issued."""
    senders, effects = _senders(revision, archive), []
    for state in sorted({f.state for f in revision.results.findings} & set(senders.values())):
        forms = archive.forms(revision.record.year, [state])
        used = {each for each in _tables(inputs_of(revision)) if senders.get(each) == state}
        if {reply.sha512 for reply, _ in forms} != used:
            effects.append(effect_on(revision, state, [form for _, form in forms], archive, note))
    return effects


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
