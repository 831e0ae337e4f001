"""What the states have sent back, or have left unanswered, is an input of later runs."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from pathlib import Path

from railcst.errors import Fault, Note, remark
from railcst.inputs.files import InputFile
from railcst.results.follow_up import ReplyKind
from railcst.workflow.archived import VerifiedArchive
from railcst.workflow.assess.loading import Inputs


def hints(faults: Iterable[Fault], archive: VerifiedArchive) -> list[Fault]:
    """A received form that has a fault must not be edited where it lies."""
    if not any(Path(fault.file).parent.parent.parent == archive.root for fault in faults):
        return []
    return [
        Fault(
            "A file in the archive must stay as it is.",
            "If a received form is wrong, withdraw it with `railcst receive --year YEAR "
            "--withdraw ENTRY`, and receive a corrected one.",
        )
    ]


def with_received(
    inputs: Inputs, archive: VerifiedArchive, year: int, states: Collection[str], note: Note
) -> Inputs:
    """The forms come last, so that the user's own tables prevail where they differ."""
    tables = list(inputs.accidents)
    for reply, form in archive.forms(year, states):
        if not any(isinstance(table, InputFile) and table.given == form.given for table in tables):
            tables.append(form)
            sent = f"The accidents that {reply.state} sent on {reply.date}"
            note(remark(f"{sent} are taken from {form.name}."))
    years = archive.years_with_records(until=year)
    recorded = archive.replies(year).unanswered if year in years else {}
    unanswered = {case: day for case, day in recorded.items() if case[0] in states}
    if silent := sorted({state for state, _ in unanswered}):
        note(remark(f"Recorded as unanswered: the request to {', '.join(silent)}."))
    return replace(
        inputs,
        accidents=tables,
        disputing=[*inputs.disputing, *_own_figures(archive, years, states)],
        unanswered={**unanswered, **inputs.unanswered},
    )


def _own_figures(
    archive: VerifiedArchive, years: list[int], states: Collection[str]
) -> list[InputFile]:
    """A state's answer to a later year's check takes the place of its earlier ones."""
    latest: dict[str, int] = {}
    return [
        archive.reply_file(year, reply)
        for year in reversed(years)
        for reply in archive.replies(year).in_force
        if reply.kind is ReplyKind.FIGURES and reply.state in states
        if latest.setdefault(reply.state, year) == year
    ]
