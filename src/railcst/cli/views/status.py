"""These lines say what has come back, what is still owed, and how one state's case went."""

from collections import Counter
from collections.abc import Sequence
from datetime import date

from railcst.archive.reply_entries import NoAnswer, Register, Reply
from railcst.cli.terminal import print_table, say, words
from railcst.cli.views.replies import correction_hint
from railcst.results.follow_up import REPLIES, Progress, ReplyKind, ReplyStatus
from railcst.workflow.replies.history import CaseStep
from railcst.workflow.replies.reassessing import ReplyEffect


def print_case(steps: Sequence[CaseStep]) -> None:
    rows: list[tuple[object, ...]] = []
    for step in steps:
        first, *others = step.details or ("",)
        rows += [(step.date, step.year, step.title, first), *(("", "", "", o) for o in others)]
    print_table(("Date", "Year", "What", "Details"), rows)
    say()


def print_matters(matters: Sequence[ReplyStatus], due: Sequence[ReplyEffect], today: date) -> None:
    if matters:
        print_table(
            ("State", "Reply", "Categories", "Asked", "Reply by", "Standing"),
            (
                (
                    matter.state,
                    REPLIES[matter.what],
                    ", ".join(map(words, matter.categories)),
                    _asked(matter),
                    matter.reply_by or "",
                    _standing(matter, today),
                )
                for matter in matters
            ),
        )
    say(_tally(matters, today))
    for effect in due:
        say(correction_hint(effect))
    say()


def _asked(matter: ReplyStatus) -> str:
    return f"{matter.asked}{'' if matter.sent else ' (issued)'}" if matter.asked else ""


def _how_owed(matter: ReplyStatus) -> str:
    if matter.what is ReplyKind.FIGURES:
        return "awaited"
    if matter.voluntary:
        return "asked for earlier years only"
    return "owed where appropriate" if matter.what is ReplyKind.PLAN else "owed"


def _standing(matter: ReplyStatus, today: date) -> str:
    days = ", ".join(map(str, matter.received))
    owed = _how_owed(matter)
    late = "past the date" if matter.what is ReplyKind.PLAN else "overdue"
    unasked = (
        "" if matter.categories or matter.asked or matter.what is ReplyKind.OPINION else ", unasked"
    )
    ground = "issued" if matter.what is ReplyKind.FIGURES else "corrected"
    standing = {
        Progress.OWED: owed,
        Progress.PARTLY_ANSWERED: f"{owed}: the form of {days} leaves questions open",
        Progress.RECEIVED: f"received {days}{unasked}",
        Progress.UNANSWERED: "recorded as unanswered"
        + f", but for the form of {days}" * bool(days),
        Progress.NOT_FINAL: "not due yet: the finding is not yet final",
        Progress.LAPSED: f"not due any more: {ground} on {matter.lapsed}",
    }[matter.progress]
    return f"{standing}, {late}" if matter.overdue(today) else standing


def _tally(matters: Sequence[ReplyStatus], today: date) -> str:
    outstanding = [matter for matter in matters if matter.outstanding]
    if not outstanding:
        return "No reply is owed."
    owed = [matter for matter in outstanding if _how_owed(matter) == "owed"]
    counts = {
        "owed": len(owed),
        "of them overdue": sum(matter.overdue(today) for matter in owed),
    } | Counter(_how_owed(matter) for matter in outstanding if matter not in owed)
    return f"Replies: {', '.join(f'{count} {what}' for what, count in counts.items() if count)}."


def print_register(register: Register) -> None:
    if register.entries:
        print_table(
            ("Entry", "Came", "State", "Reply", "Answers", "File", "Remark"),
            (
                (
                    each.entry,
                    each.date,
                    each.state,
                    each.kind if isinstance(each, Reply) else "no answer",
                    f"r{each.revision}" if each.revision else "",
                    each.path if isinstance(each, Reply) else "",
                    _remark(each, register),
                )
                for each in register.entries
            ),
        )
        say()


def _remark(reply: Reply | NoAnswer, register: Register) -> str:
    if withdrawal := register.withdrawal_of(reply):
        return ": ".join(filter(None, [f"withdrawn {withdrawal.time:%Y-%m-%d}", withdrawal.reason]))
    return reply.note if isinstance(reply, Reply) else ""
