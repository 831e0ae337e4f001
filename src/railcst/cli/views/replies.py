"""What has come back, what it changes, and what is still owed."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date

from railcst.archive.reply_entries import Register, Reply
from railcst.cli.terminal import print_table, say, span, words
from railcst.method.inquiry import Questions
from railcst.results.follow_up import Progress, ReplyKind, ReplyStatus
from railcst.workflow.replies.reassessing import Effect
from railcst.workflow.replies.receiving import Filed

_WHAT = {
    ReplyKind.ACCIDENTS: "details of accidents",
    ReplyKind.CAUSES: "report on the causes",
    ReplyKind.PLAN: "safety enhancement plan",
    ReplyKind.OPINION: "technical opinion",
    ReplyKind.FIGURES: "check of the figures",
    ReplyKind.COMMENTS: "comments",
}


def _listed(codes: Iterable[str]) -> str:
    return ", ".join(map(words, codes))


def _described(reply: Reply) -> str:
    return f"{reply.state}, {_WHAT[reply.kind]}, received {reply.date}"


def print_filed(filed: Filed) -> None:
    reply = filed.reply
    if not filed.is_new:
        say(f"This file was filed already, as entry {reply.entry} ({_described(reply)}).")
        say(f"  Nothing was added. It is {filed.path}")
        return
    say(f"Filed as entry {reply.entry}: {_described(reply)}, in answer to r{reply.revision}.")
    say(f"  {filed.path}, digest {reply.sha512[:16]}…")
    if reply.note:
        say(f"  Note: {reply.note}")


def print_withdrawn(reply: Reply) -> None:
    say(f"Entry {reply.entry} is withdrawn ({_described(reply)}).")
    say("It counts no more, but stays in the record, and its file in the archive.")


def print_effect(effect: Effect) -> None:
    record = effect.revision.record
    lines = list(_changes(effect))
    say(f"\nAgainst {record.year}/r{record.revision}{':' if lines else ', no finding changes.'}")
    for line in lines:
        say(f"  {line}")
    for category, questions in effect.questions.items():
        say(f"Still unanswered for {effect.state} {words(category)}: {_years(questions)}.")
    say(_correction(effect) if effect.correction_due else "No correction is due.")


def _changes(effect: Effect) -> Iterable[str]:
    results = {c.category: c for c in effect.changes.findings if c.old != c.new}
    issued = (f for f in effect.revision.results.findings if f.state == effect.state)
    for finding in issued:
        category, facts = finding.category, []
        if change := results.get(category):
            facts.append(f"{words(finding.result)} → {words(change.new or 'no finding')}")
        facts += ["now firm"] * (category in effect.made_firm)
        facts += ["no longer firm"] * (category in effect.reopened)
        if not change:
            facts += ["step 2 has another outcome"] * (category in effect.step_2_changed)
            facts = [f"still {words(finding.result)}", *facts] if facts else []
        if facts:
            yield f"{effect.state} {words(category)}: {', '.join(facts)}"


def _years(questions: Questions) -> str:
    periods = map(span, questions.nrv_periods)
    return ", ".join((*periods, *map(str, questions.years)))


def _correction(effect: Effect) -> str:
    record = effect.revision.record
    options = f"--year {record.year}" + "".join(f" --state {s}" for s in record.recipe.states)
    return f'A correction is due for {effect.state}: railcst issue {options} --reason "…"'


def print_matters(matters: Sequence[ReplyStatus], due: Sequence[Effect], today: date) -> None:
    if matters:
        print_table(
            ("State", "Reply", "Categories", "Asked", "Reply by", "Standing"),
            (
                (
                    matter.state,
                    _WHAT[matter.what],
                    _listed(matter.categories),
                    _asked(matter),
                    matter.reply_by or "",
                    _standing(matter, today),
                )
                for matter in matters
            ),
        )
    say(_tally(matters, today))
    for effect in due:
        say(_correction(effect))
    say()


def _asked(matter: ReplyStatus) -> str:
    return f"{matter.asked}{'' if matter.sent else ' (issued)'}" if matter.asked else ""


def _how_owed(matter: ReplyStatus) -> str:
    if matter.voluntary:
        return "asked as a help"
    return "owed where appropriate" if matter.what is ReplyKind.PLAN else "owed"


def _standing(matter: ReplyStatus, today: date) -> str:
    days = ", ".join(map(str, matter.received))
    owed = _how_owed(matter)
    late = "past the date" if matter.what is ReplyKind.PLAN else "overdue"
    unasked = "" if matter.categories or matter.what is ReplyKind.OPINION else ", unasked"
    standing = {
        Progress.OWED: owed,
        Progress.PARTLY_ANSWERED: f"{owed}: the form of {days} leaves questions open",
        Progress.RECEIVED: f"received {days}{unasked}",
        Progress.NOT_FINAL: "not due yet: the finding is not final",
        Progress.LAPSED: f"not due any more: corrected on {matter.lapsed}",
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
    if register.replies:
        print_table(
            ("Entry", "Came", "State", "Reply", "Answers", "File", "Remark"),
            (
                (r.entry, r.date, r.state, r.kind, f"r{r.revision}", r.path, _remark(r, register))
                for r in register.replies
            ),
        )
        say()


def _remark(reply: Reply, register: Register) -> str:
    if withdrawal := register.withdrawal_of(reply):
        return ": ".join(filter(None, [f"withdrawn {withdrawal.time:%Y-%m-%d}", withdrawal.reason]))
    return reply.note
