"""A plan says who gets what, with every address checked. Nothing is written for it."""

from collections.abc import Sequence

from railcst.documents.templating import forget_templates
from railcst.errors import InputError, Note, Place, unheard
from railcst.mail.addresses import check_addresses
from railcst.settings import COMMISSION, Settings
from railcst.states import require_state
from railcst.workflow.archived import VerifiedArchive
from railcst.workflow.send.figures import plan_figures
from railcst.workflow.send.letters import plan_letters
from railcst.workflow.send.mailing import MailChoice, Mailing, Purpose
from railcst.workflow.send.reminders import plan_reminders

_PLANS = {
    Purpose.LETTERS: plan_letters,
    Purpose.FIGURES: plan_figures,
    Purpose.REMINDERS: plan_reminders,
}


def plan_mailing(
    settings: Settings,
    purpose: Purpose = Purpose.LETTERS,
    year: int | None = None,
    states: Sequence[str] = (),
    *,
    again: bool = False,
    resend: bool = False,
    note: Note = unheard,
) -> Mailing:
    """Without a year it is the archive's latest, or for the figures the one that they allow."""
    codes = {COMMISSION if c.lower() == COMMISSION else require_state(c, "--state") for c in states}
    if again and not codes:
        raise InputError.of(
            "it would send everyone a second copy.",
            "Say with --state who is to get one.",
            at=Place(within="--again"),
        )
    forget_templates()
    archive, selection = VerifiedArchive(settings, note), MailChoice(codes, again, resend)
    mailing = _PLANS[purpose](archive, year, selection, note)
    check_addresses([item.addressee for item in mailing.items()], settings)
    return mailing
