"""The accident forms that have been received, as inputs of later runs."""

from collections.abc import Collection, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from railcst.errors import (
    Fault,
    Note,
    remark,
)
from railcst.inputs.files import InputFile
from railcst.workflow.archived import VerifiedArchive

if TYPE_CHECKING:
    from pandas import DataFrame


def with_received(
    given: Sequence["InputFile | DataFrame"],
    archive: VerifiedArchive,
    year: int,
    states: Collection[str],
    note: Note,
) -> Sequence["InputFile | DataFrame"]:
    """The forms come last, so that the user's own tables prevail where they differ."""
    tables = list(given)
    for reply, form in archive.forms(year, states):
        if not any(isinstance(table, InputFile) and table.given == form.given for table in tables):
            tables.append(form)
            note(
                remark(
                    f"The accidents that {reply.state} sent on {reply.date} are taken from "
                    f"{form.name}."
                )
            )
    return tables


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
