"""What differs between two results."""

from railcst.cli.terminal import print_table, say, span, words
from railcst.documents.rounding import PER_BILLION
from railcst.method.decision import Result
from railcst.results.changes import Changes, FindingChange


def _result(result: Result | None, marks: tuple[str, ...]) -> str:
    return ", ".join((words(result), *marks)) if result else "no finding"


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
            (c.state, words(c.category), _result(c.old, c.old_marks), _result(c.new, c.new_marks))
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
