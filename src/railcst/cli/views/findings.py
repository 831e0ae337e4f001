"""The findings as a matrix and as a summary."""

from collections.abc import Sequence

from railcst.cli.terminal import counted, print_table, say, span, words
from railcst.method.assessment import Assessment
from railcst.method.decision import Result
from railcst.method.figures import Category
from railcst.method.findings import Finding
from railcst.results.in_words import dependence_in_words

_HEADER = ("State", "Passengers", "Employees", "Crossings", "Others", "Unauthorised", "Society")


def _marks(finding: Finding) -> str:
    return "*" * finding.not_yet_final + "†" * finding.sensitive


def print_matrix(assessment: Assessment) -> None:
    cells = {
        (f.state, f.category): words(f.result.removesuffix("_deterioration")) + _marks(f)
        for f in assessment.findings
    }
    states = assessment.scope.states
    print_table(_HEADER, ([state, *(cells[state, c] for c in Category)] for state in states))
    if outside := assessment.scope.non_members:
        say(f"Not a Member State: {', '.join(outside)}")
    say()


def print_summary(assessment: Assessment) -> None:
    findings, window = assessment.findings, assessment.window
    states = counted(len(assessment.scope.states), "state")
    say(f"Assessment {assessment.year} of {states}, on the figures of {span(window)}:")
    for result in sorted(Result, key=lambda r: (not r.adverse, r != Result.PROBABLE_DETERIORATION)):
        own = [finding for finding in findings if finding.result is result]
        names = ", ".join(f"{f.state} {words(f.category)}{_marks(f)}" for f in own)
        listed = (
            f": {names}"
            if result.adverse or (result != Result.ACCEPTABLE and len(own) < 13)
            else ""
        )
        if own:
            say(f"{len(own):>5} {words(result)}{listed}")
    if any(finding.result is Result.NOT_ASSESSED for finding in findings):
        say("  `railcst explain --state STATE` says what is missing.")
    if waiting := sum(finding.not_yet_final for finding in findings):
        say(f"  * not yet final ({counted(waiting, 'finding')})")
    if sensitive := sum(finding.sensitive for finding in findings):
        say(f"  † sensitive to the reading of step 4 ({counted(sensitive, 'finding')})")
    if asked := sorted({finding.state for finding in findings if finding.provisional}):
        say(f"  Details of single accidents are asked of {', '.join(asked)}.")
    _print_dependences(findings)


def _print_dependences(findings: Sequence[Finding]) -> None:
    if shown := [finding for finding in findings if finding.depends_on or finding.unsettled]:
        say("\nWhat would change a result:")
    for finding in shown:
        result = words(finding.result.removesuffix("_deterioration"))
        standing = "final" if finding.final else "not yet final"
        assessed = finding.result is not Result.NOT_ASSESSED
        say(f"  {finding.state} {words(finding.category)}: {result}{f', {standing}' * assessed}")
        if finding.unsettled:
            say("    an answer about single accidents could change it")
        for each in finding.depends_on:
            say(f"    {dependence_in_words(each)}")
    if any(finding.doubtful for finding in shown):
        say("Confirm or correct a doubtful figure in checked.csv: state,year,figure,value,reason")
