"""What differs between two results files.

Archives store these classes field by field, so a field may be added but never renamed.
"""

from dataclasses import dataclass, replace
from datetime import date
from math import isclose

from railcst.method.decision import Result
from railcst.method.figures import COLUMNS, Category
from railcst.results.follow_up import ReplyKind
from railcst.results.stored import StoredDependence, StoredFinding, StoredResults


@dataclass(frozen=True)
class FindingChange:
    """A result changed, or its marks, which `_marks` names. None: no finding."""

    state: str
    category: Category
    old: Result | None
    new: Result | None
    old_marks: tuple[str, ...] = ()
    new_marks: tuple[str, ...] = ()

    @property
    def falls_away(self) -> bool:
        return bool(self.old and self.old.adverse) and not (self.new and self.new.adverse)

    @property
    def was_final(self) -> bool:
        return _is_final(self.old, self.old_marks)

    @property
    def is_final(self) -> bool:
        return _is_final(self.new, self.new_marks)

    @property
    def becomes_final(self) -> bool:
        """A result that an answer or a figure could have changed is now final, and is the same."""
        return self.is_final and not self.was_final and self.old == self.new

    becomes_firm = becomes_final  # an office's own template may use this name

    @property
    def eases(self) -> bool:
        return (self.old, self.new) == (
            Result.PROBABLE_DETERIORATION,
            Result.POSSIBLE_DETERIORATION,
        )


@dataclass(frozen=True)
class FigureChange:
    state: str
    year: int
    column: str
    old: float | None
    new: float | None


@dataclass(frozen=True)
class ValueChange:
    """A step or a calculated value changed."""

    state: str
    category: Category
    name: str
    old: float | str | None
    new: float | str | None


@dataclass(frozen=True)
class AccidentChange:
    """A row of the accidents table was added or removed."""

    state: str
    year: int
    last_year: int | None
    category: Category | None
    name: str
    victims: tuple[tuple[str, int], ...]  # by column
    added: bool


@dataclass(frozen=True)
class TextChange:
    """One of the author's texts for a state was added, changed or removed."""

    state: str
    name: str  # of its file


@dataclass(frozen=True)
class DeadlineChange:
    """The date was moved by which a state is to send its report, or the details of accidents."""

    state: str
    what: ReplyKind
    old: date | None
    new: date | None


@dataclass(frozen=True)
class Changes:
    findings: tuple[FindingChange, ...] = ()
    figures: tuple[FigureChange, ...] = ()
    values: tuple[ValueChange, ...] = ()
    accidents: tuple[AccidentChange, ...] = ()
    texts: tuple[TextChange, ...] = ()
    deadlines: tuple[DeadlineChange, ...] = ()

    @property
    def states(self) -> set[str]:
        return (
            {change.state for change in self.findings}
            | {change.state for change in self.figures}
            | {change.state for change in self.values}
            | {change.state for change in self.accidents}
            | {change.state for change in self.texts}
            | {change.state for change in self.deadlines}
        )

    def of_state(self, state: str) -> "Changes":
        return Changes(
            tuple(change for change in self.findings if change.state == state),
            tuple(change for change in self.figures if change.state == state),
            tuple(change for change in self.values if change.state == state),
            tuple(change for change in self.accidents if change.state == state),
            tuple(change for change in self.texts if change.state == state),
            tuple(change for change in self.deadlines if change.state == state),
        )


@dataclass(frozen=True)
class Correction:
    """Why a revision was issued, and how it differs from the one before."""

    revision: int
    issued: date
    reason: str
    changes: Changes
    translated_reasons: tuple[tuple[str, str], ...] = ()  # by language
    state_reasons: tuple[tuple[str, str], ...] = ()  # by the state that reads it

    def reason_in(self, language: str, state: str | None = None) -> str:
        general = dict(self.translated_reasons).get(language.replace("-", "_"), self.reason)
        return dict(self.state_reasons).get(state or "", general)

    def of_state(self, state: str) -> "Correction":
        """It holds nothing that was written for another state."""
        own = replace(self, changes=self.changes.of_state(state), state_reasons=())
        reason = dict(self.state_reasons).get(state)
        return replace(own, reason=reason, translated_reasons=()) if reason else own


def compare(old: StoredResults, new: StoredResults) -> Changes:
    before, after = ({(f.state, f.category): f for f in side.findings} for side in (old, new))
    findings, values = [], []
    for key in sorted(before | after, key=lambda key: (key[0], list(Category).index(key[1]))):
        was, now = before.get(key), after.get(key)
        change = FindingChange(
            *key, was.result if was else None, now.result if now else None, _marks(was), _marks(now)
        )
        if (change.old, change.old_marks) != (change.new, change.new_marks):
            findings.append(change)
        if was and now:
            earlier, later = _values(was), _values(now)
            values += [
                ValueChange(*key, name, earlier.get(name), later.get(name))
                for name in earlier | later
                if _differ(earlier.get(name), later.get(name))
            ]
    return Changes(
        tuple(findings), _figure_changes(old, new), tuple(values), _accident_changes(old, new)
    )


def _marks(finding: StoredFinding | None) -> tuple[str, ...]:
    if finding is None:
        return ()
    marks = {
        "provisional": finding.provisional,
        # Of any other result it goes without saying.
        "firm": finding.firm and (finding.provisional or finding.result.adverse),
        "sensitive": finding.sensitive,
        "doubtful": _is_doubtful(finding),
    }
    return tuple(mark for mark, applies in marks.items() if applies)


def _is_doubtful(finding: StoredFinding) -> bool:
    """Only where that alone holds it up: else its state has been told that it is not final."""
    return finding.firm and not finding.final


def _is_final(result: Result | None, marks: tuple[str, ...]) -> bool:
    is_open = "doubtful" in marks or ("provisional" in marks and "firm" not in marks)
    return result not in (None, Result.NOT_ASSESSED) and not is_open


def dependence_changes(
    old: StoredResults, new: StoredResults
) -> list[tuple[StoredFinding, StoredDependence, bool]]:
    """Each is true if it was added. They are shown, but are no ground for writing to a state."""
    before = {(f.state, f.category): f.depends_on for f in old.findings}
    return [
        (finding, each, added)
        for finding in new.findings
        if (now := finding.depends_on) is not None
        and (was := before.get((finding.state, finding.category))) is not None
        for added, own, others in ((False, was, now), (True, now, was))
        for each in own
        if each not in others
    ]


def _accident_changes(old: StoredResults, new: StoredResults) -> tuple[AccidentChange, ...]:
    if old.accidents is None or new.accidents is None or old.year != new.year:
        return ()
    shared = {f.state for f in old.findings} & {f.state for f in new.findings}
    return tuple(
        AccidentChange(
            a.state, a.year, a.last_year, a.category, a.name, tuple(a.victims.items()), added
        )
        for added, rows, others in (
            (False, old.accidents, new.accidents),
            (True, new.accidents, old.accidents),
        )
        for a in rows
        if a.state in shared and a not in others
    )


def _values(finding: StoredFinding) -> dict[str, float | str | None]:
    steps = {f"step {number}": outcome.value for number, outcome in finding.steps.items()}
    return steps | {
        f"indicator {code}: {name}": value
        for code, indicator in finding.indicators.items()
        for name, value in indicator
    }


def _differ(old: float | str | None, new: float | str | None) -> bool:
    if isinstance(old, float) and isinstance(new, float):
        return not isclose(old, new, rel_tol=1e-13)
    return old != new


def _figure_changes(old: StoredResults, new: StoredResults) -> tuple[FigureChange, ...]:
    before, after = (
        {(row.state, row.year): row.model_extra or {} for row in side.figures}
        for side in (old, new)
    )
    # A state that one side does not assess shows among the findings, and not figure by figure.
    shared = {f.state for f in old.findings} & {f.state for f in new.findings}
    keys = {key: row for key, row in (before | after).items() if key[0] in shared}
    if old.year != new.year:
        # Two years' assessments cover different years; only those they share can be revised.
        keys = {key: row for key, row in keys.items() if key in before and key in after}
    changes = (
        FigureChange(*key, column, before.get(key, {}).get(column), after.get(key, {}).get(column))
        for key in sorted(keys)
        for column in COLUMNS
    )
    return tuple(change for change in changes if change.old != change.new)
