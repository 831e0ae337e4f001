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
    inputs: int = 2  # 1 in release 1.0
    single_accident: int = 2  # the same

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
    def limits_only_the_size(self) -> bool:
        return self.inputs == 1

    @property
    def rows_count_for_all(self) -> bool:
        """In release 1.0 each row of the one table of accidents counted for every category."""
        return self.single_accident == 1

    @property
    def marks_findings_as_today(self) -> bool:
        """In release 1.0 `provisional` had a narrower meaning, and there was no `firm`."""
        return self.single_accident > 1

    def for_a_correction(self) -> "Rules":
        """The cells are read as they were, but what they mean follows today's method."""
        return replace(self, single_accident=TODAY.single_accident)


TODAY = Rules()
UNRECORDED = Rules(1, 1)  # release 1.0 did not write the numbers down


def with_todays_keys(finding: Mapping[str, Any]) -> dict[str, Any]:
    """Release 1.0 gave out as final whatever was assessed and not provisional."""
    firm = not finding.get("provisional") and finding.get("result") != "not_assessed"
    return {"firm": firm} | {key: value for key, value in finding.items() if value is not None}


def deadline_given(record: Any, setting: date | None) -> date | None:
    """Release 1.0 did not record the date that its letters printed, so the setting stands in."""
    if "reply_by" in record.model_fields_set:
        recorded: date | None = record.reply_by
        return recorded
    return setting if setting and setting > record.issued else None
