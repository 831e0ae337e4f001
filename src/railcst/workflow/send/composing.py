"""The demo still calls these."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from railcst.settings import Settings
from railcst.workflow.feedback import Feedback
from railcst.workflow.send import files
from railcst.workflow.send.mailing import Mailing
from railcst.workflow.send.planning import plan_mailing


class Prepared(NamedTuple):
    mailing: Mailing
    addressees: Sequence[object]


def prepare(settings: Settings, year: int, only: Sequence[str], resend: bool) -> Prepared:
    mailing = plan_mailing(settings, year=year, states=only, resend=resend)
    return Prepared(mailing, mailing.items())


def write_messages(prepared: Prepared, out: Path, feedback: Feedback) -> Path:
    return files.write_messages(prepared.mailing, out, feedback)
