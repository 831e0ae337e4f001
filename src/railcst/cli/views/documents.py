"""What a build wrote."""

from collections import Counter
from pathlib import Path

from babel import Locale

from railcst.cli.terminal import counted, say
from railcst.documents.content.edition import Edition
from railcst.documents.content.plan import languages_by_state, plan
from railcst.method.assessment import Assessment


def print_documents(assessment: Assessment, edition: Edition, folder: Path) -> None:
    kinds = Counter[str](document.kind for document in plan(assessment, edition))
    kinds.update("reply form" for _ in {f.state for f in assessment.findings if f.provisional})
    documents = ", ".join(counted(number, kind) for kind, number in kinds.items())
    say()
    rest = " and the results" if edition.html else ", the results and the workbooks"
    say(f"Wrote {documents}{rest} to {folder}")
    languages = languages_by_state(assessment, edition)
    if stand_ins := [state for state, own in languages.items() if own.stands_in]:
        say(f"  English stands in for the state's own language: {', '.join(stand_ins)}.")
    for state, own in languages.items():
        for code in () if own.stands_in else own.owed:
            say(f"  {Locale('en').languages[code]} is still owed to {state}.")
