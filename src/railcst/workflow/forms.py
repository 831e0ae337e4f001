"""The accident forms that have been received, as inputs of later runs."""

import re
from collections.abc import Collection, Iterable, Sequence
from typing import TYPE_CHECKING

from railcst.inputs.files import InputFile
from railcst.results.follow_up import ReplyKind
from railcst.settings import Settings
from railcst.workflow.loading import Note

if TYPE_CHECKING:
    from pandas import DataFrame

    from railcst.archive.replies import Reply, ReplyRecord


def reply_records(settings: Settings, year: int) -> dict[int, "ReplyRecord"]:
    """Those of the year and of the years before it."""
    folders = [f for f in settings.archive.glob("[0-9]" * 4) if int(f.name) <= year]
    if not folders:
        return {}
    from railcst.archive.replies import ReplyRecord

    return {int(folder.name): ReplyRecord(folder) for folder in sorted(folders)}


def received_forms(
    settings: Settings, year: int, states: Collection[str]
) -> list[tuple["Reply", InputFile]]:
    """The forms that count in a year's assessment, the newest first."""
    forms = [
        (reply, InputFile(record.folder / reply.path, record.content(reply)))
        for record in reply_records(settings, year).values()
        for reply in record.whole().in_force
        if reply.kind is ReplyKind.ACCIDENTS and reply.state in states
    ]
    return sorted(forms, key=lambda form: form[0].date)[::-1]


def with_received(
    given: Sequence["InputFile | DataFrame"],
    settings: Settings,
    year: int,
    states: Collection[str],
    note: Note,
) -> Sequence["InputFile | DataFrame"]:
    """The forms come last, so that the user's own tables prevail where they differ."""
    tables = list(given)
    for reply, form in received_forms(settings, year, states):
        if not any(isinstance(table, InputFile) and table.given == form.given for table in tables):
            tables.append(form)
            note(
                f"The accidents that {reply.state} sent on {reply.date} are taken from {form.name}."
            )
    return tables


def hints(problems: Iterable[str], settings: Settings) -> list[str]:
    """The cure for a fault in a received form, which must not be edited where it lies."""
    stored = re.compile(rf"{re.escape(str(settings.archive))}.[0-9]{{4}}.replies.")
    if not any(map(stored.match, problems)):
        return []
    return [
        "A file in the archive must stay as it is. If a received form is wrong, withdraw it with "
        "`railcst receive --year YEAR --withdraw ENTRY`, and receive a corrected one."
    ]
