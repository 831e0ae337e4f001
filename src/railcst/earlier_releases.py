"""This module holds all that sets the files of earlier releases apart from today's.

A revision records the numbers of the rules under which it was issued. They stay with each file
that is taken from it, and never pass to a file that is read beside it.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Any


@dataclass(frozen=True)
class Rules:
    inputs: int = 3  # 1 in release 1.0, 2 in release 1.1
    single_accident: int = 2  # 1 in release 1.0
    finality: int = 2  # 1 until release 1.1

    @property
    def knows_every_layout(self) -> bool:
        """Release 1.0 read neither the Agency's tables nor reshaped downloads."""
        return self.inputs > 1

    @property
    def checks_datasets(self) -> bool:
        """Release 1.0 took a download for the rail dataset that has its dimensions."""
        return self.inputs > 1

    @property
    def checks_formulas(self) -> bool:
        """Release 1.0 read whatever result a workbook had saved."""
        return self.inputs > 1

    @property
    def heeds_formatting(self) -> bool:
        """Release 1.1 read raised and struck-out text like any other, and few merged cells."""
        return self.inputs > 2

    @property
    def opens_wrappings(self) -> bool:
        """Release 1.1 took nothing out of a message or a signed file."""
        return self.inputs > 2

    @property
    def limits_only_the_size(self) -> bool:
        return self.inputs == 1

    @property
    def rows_count_for_all(self) -> bool:
        """In release 1.0 each row of the one table of accidents counted for every category."""
        return self.single_accident == 1

    def comparable_marks(self, firm: bool) -> dict[str, bool]:
        """These values hide what a finding's marks did not mean then.

        Release 1.1 called every firm finding final. In release 1.0 there was no `firm`, and
        `provisional` had a narrower meaning.
        """
        if self.single_accident == 1:
            return {"provisional": False, "firm": False, "final": False}
        return {"final": firm} if self.finality == 1 else {}

    def for_a_correction(self) -> "Rules":
        """The cells are read as they were, but what they mean follows today's method."""
        return replace(self, single_accident=TODAY.single_accident)


TODAY = Rules()
UNRECORDED = Rules(1, 1, 1)  # for a number that a release did not yet write down


def with_todays_keys(finding: Mapping[str, Any]) -> dict[str, Any]:
    """Release 1.0 gave out as final what was not provisional, and release 1.1 what was firm."""
    given = {key: value for key, value in finding.items() if value is not None}
    firm = not given.get("provisional") and given.get("result") != "not_assessed"
    return {"firm": firm, "final": given.get("firm", firm)} | given


def deadline_given(record: Any, setting: date | None) -> date | None:
    """Release 1.0 did not record the date that its letters printed, so the setting stands in."""
    if "reply_by" in record.model_fields_set:
        recorded: date | None = record.reply_by
        return recorded
    return setting if setting and setting > record.issued else None
