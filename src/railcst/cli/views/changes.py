"""What differs between two results."""

from collections.abc import Sequence

from railcst.cli.terminal import print_table, say, span, words
from railcst.documents.rounding import PER_BILLION
from railcst.method.decision import Result
from railcst.results.changes import Changes, FindingChange
from railcst.results.in_words import dependence_in_words
from railcst.results.stored import StoredDependence, StoredFinding


def _result(result: Result | None, final: bool, marks: tuple[str, ...]) -> str:
    if result is None or result is Result.NOT_ASSESSED:
        return words(result or "no finding")
    facts = {
        "final": final and (result.adverse or "provisional" in marks),
        "not yet final": not final,
        "details asked for": "provisional" in marks,
        "sensitive": "sensitive" in marks,
    }
    return ", ".join((words(result), *filter(facts.get, facts)))


def _value(value: float | str | None, pattern: str, scale: int = 1) -> str:
    if value is None:
        return "unknown"
    return words(value) if isinstance(value, str) else format(value * scale, pattern)


def print_changed_findings(findings: tuple[FindingChange, ...]) -> None:
    if not findings:
        say("No finding has changed.")
        return
    print_table(
        ("State", "Finding", "Old", "New"),
        (
            (
                c.state,
                words(c.category),
                _result(c.old, c.was_final, c.old_marks),
                _result(c.new, c.is_final, c.new_marks),
            )
            for c in findings
        ),
    )


def print_changes(changes: Changes) -> None:
    if not changes.states:
        say("No differences in findings or figures.")
        return
    print_changed_findings(changes.findings)
    if changes.figures:
        say()
        print_table(
            ("State", "Year", "Figure", "Old", "New"),
            (
                (c.state, c.year, c.column, _value(c.old, ".15g"), _value(c.new, ".15g"))
                for c in changes.figures
            ),
            right=(3, 4),
        )
    if changes.accidents:
        say()
        print_table(
            ("State", "Year", "Accident", "Category", "Victims", "Change"),
            (
                (
                    c.state,
                    span(range(c.year, (c.last_year or c.year) + 1)),
                    c.name,
                    words(c.category or ""),
                    ", ".join(f"{column} {count}" for column, count in c.victims) or "none",
                    "added" if c.added else "removed",
                )
                for c in changes.accidents
            ),
        )
    for text in changes.texts:
        say(f"The text {text.name} differs.")
    if changes.values:
        say()
        print_table(
            ("State", "Category", "Step, or rate per billion km", "Old", "New"),
            (
                (
                    c.state,
                    words(c.category),
                    words(c.name),
                    _value(c.old, ".6g", PER_BILLION),
                    _value(c.new, ".6g", PER_BILLION),
                )
                for c in changes.values
            ),
            right=(3, 4),
        )


def print_dependence_changes(
    changes: Sequence[tuple[StoredFinding, StoredDependence, bool]],
) -> None:
    if changes:
        say()
        print_table(
            ("State", "Category", "What would change the result", "Change"),
            (
                (f.state, words(f.category), dependence_in_words(each), "new" if new else "gone")
                for f, each, new in changes
            ),
        )
