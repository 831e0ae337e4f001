"""A request counts as unanswered only once the date that it gave has passed."""

from datetime import date

from railcst.errors import InputError, Note, warning
from railcst.mail.addresses import Addressee
from railcst.mail.dispatch import events_for, revisions_that_left
from railcst.method.figures import Category
from railcst.results.follow_up import ReplyKind
from railcst.states import named
from railcst.workflow.replies.duties import Correspondence


def unanswered_requests(
    letters: Correspondence, state: str, day: date, note: Note
) -> list[tuple[Category, date]]:
    """Each category that is open on that day comes with the date that was set for it."""
    request, addressee = f"The request to {named([state])}", Addressee("request", state)
    asked = [m for m in letters.matters() if (m.state, m.what) == (state, ReplyKind.ACCIDENTS)]
    if not (still_open := [matter for matter in asked if matter.outstanding]):
        raise InputError.of(
            f"{named([state])} has no open request for details of accidents.",
            f"`railcst status --state {state}` shows what it was asked.",
        )
    if events_for(addressee, letters.events) and not revisions_that_left(addressee, letters.events):
        raise InputError.of(f"{request} could not be delivered.", "Send it first.")
    if not (dated := [(matter, matter.reply_by) for matter in still_open if matter.reply_by]):
        raise InputError.of(
            f"{request} gave no date, so none has passed.",
            "Set documents.details_by, and issue and send a correction.",
        )
    if not (passed := [(matter, deadline) for matter, deadline in dated if deadline < day]):
        raise InputError.of(
            f"{request} can be answered until {min(deadline for _, deadline in dated)}.",
            "Record this after that day.",
        )
    if not all(matter.sent for matter, _ in passed):
        cure = "If it never left, withdraw this entry: the state has not been heard."
        note(warning(f"{request} is not recorded as sent.", cure))
    return [(category, deadline) for matter, deadline in passed for category in matter.categories]
