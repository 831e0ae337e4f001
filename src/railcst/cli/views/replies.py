"""These lines say what was filed, what was read in it, and what it changes."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from railcst.archive.reply_entries import NoAnswer, Reply
from railcst.cli.terminal import counted, print_table, say, span, words
from railcst.inputs.sheets import as_text
from railcst.method.decision import Result
from railcst.method.figures import COLUMNS, Accident, Cell
from railcst.method.inquiry import Questions
from railcst.results.follow_up import REPLIES
from railcst.workflow.replies.arrivals import printable
from railcst.workflow.replies.own_figures import FigureComparison
from railcst.workflow.replies.reassessing import ReplyEffect
from railcst.workflow.replies.receiving import Filed, Receipt


def print_receipt(receipt: Receipt) -> None:
    for filed in receipt.filed:
        _print_filed(filed)
    if entry := receipt.no_answer:
        say(f"Recorded as entry {entry.entry}: {_described(entry)}.")
        say("Nothing more is excluded there. A late answer still counts.")
    if withdrawn := receipt.withdrawn:
        say(f"Entry {withdrawn.entry} is withdrawn ({_described(withdrawn)}).")
        its_file = ", and its file in the archive" * isinstance(withdrawn, Reply)
        say(f"It counts no more, but stays in the record{its_file}.")
    if receipt.accidents:
        _print_accidents(receipt.accidents)
    if receipt.figures:
        _print_figures(receipt.figures)
    for year, text in receipt.remarks.items():
        say(f"Its note on {year}: {printable(text)}")
    if receipt.comparison:
        _print_comparison(receipt.comparison, receipt)
    for effect in receipt.effects:
        _print_effect(effect)


def _described(entry: Reply | NoAnswer) -> str:
    if isinstance(entry, Reply):
        return f"{entry.state}, {REPLIES[entry.kind]}, received {entry.date}"
    asked = ", ".join(f"on {words(category)} by {day}" for category, day in entry.requests)
    return f"{entry.state}, no answer {asked}"


def _print_filed(filed: Filed) -> None:
    reply = filed.reply
    if not filed.is_new:
        say(f"This file was filed already, as entry {reply.entry} ({_described(reply)}).")
        say(f"  It was not filed again. It is {filed.path}")
        return
    answers = f", in answer to r{reply.revision}" if reply.revision else ""
    say(f"Filed as entry {reply.entry}: {_described(reply)}{answers}.")
    say(f"  {filed.path}, digest {reply.sha512[:16]}…")
    if reply.note:
        say(f"  Note: {reply.note}")


def _print_accidents(accidents: Sequence[Accident]) -> None:
    say("\nAs read:")
    print_table(
        ("Year", "Category", "Accident", "Victims"),
        (
            (
                span(each.years),
                words(each.category or ""),
                printable(each.name),
                ", ".join(f"{column} {count}" for column, count in each.victims.items()) or "none",
            )
            for each in accidents
        ),
    )


def _number(value: Fraction | None) -> str:
    return "unknown" if value is None else as_text(value)


def _print_figures(figures: Mapping[Cell, Fraction]) -> None:
    values = {(cell.column, cell.year): _number(value) for cell, value in figures.items()}
    years, columns = sorted({c.year for c in figures}), {cell.column for cell in figures}
    say("\nAs read:")
    print_table(
        ("Figure", *map(str, years)),
        ((c, *(values.get((c, year), "") for year in years)) for c in COLUMNS if c in columns),
        right=range(1, len(years) + 1),
    )


def _cells(cells: Iterable[Cell]) -> str:
    return ", ".join(f"{cell.column} {cell.year}" for cell in cells)


def _print_comparison(comparison: FigureComparison, receipt: Receipt) -> None:
    say("\nAgainst your figures:" if comparison.differences else "\nNo figure differs from yours.")
    if comparison.differences:
        print_table(
            ("Year", "Figure", "Yours", "The state's"),
            ((c.year, c.column, _number(a), _number(b)) for c, a, b in comparison.differences),
            right=(2, 3),
        )
    if comparison.confirmed:
        say(f"Doubtful, and sent back unchanged: {_cells(comparison.confirmed)}.")
    if comparison.left_empty:
        say(f"Left empty, so that yours stand: {_cells(comparison.left_empty)}.")
    if not comparison.to_check:
        say("There is nothing to accept.")
        return
    would = "" if receipt.accepted_into else " would"
    if comparison.findings is None:
        say("\nThey cannot be accepted as long as this stands in the way:")
        say("\n".join(f"  {fault}" for fault in comparison.obstacles))
        return
    if comparison.findings:
        say(f"\nThese findings{would} change:")
    else:
        say(f"\nNo finding{would} change{'' if would else 's'}.")
    for c in comparison.findings:
        old, new = _result(c.old, c.was_final), _result(c.new, c.is_final)
        say(f"  {c.state} {words(c.category)}: {old} → {new}")
    if receipt.accepted_into:
        say(f"Added {counted(len(comparison.to_check), 'figure')} to {receipt.accepted_into}.")
    elif comparison.differences:
        say("Your figures stand. To take the state's, run this again with --accept.")
    else:
        say("To record the doubtful ones as confirmed, run this again with --accept.")


def _result(result: Result | None, final: bool) -> str:
    if result in (None, Result.NOT_ASSESSED):
        return "not assessed"
    return f"{words(result or '')} ({'final' if final else 'not yet final'})"


def _print_effect(effect: ReplyEffect) -> None:
    record = effect.revision.record
    lines = list(_changes(effect))
    say(f"\nAgainst {record.year}/r{record.revision}{':' if lines else ', no finding changes.'}")
    for line in lines:
        say(f"  {line}")
    for category, questions in effect.questions.items():
        say(f"Still unanswered for {effect.state} {words(category)}: {_years(questions)}.")
    say(correction_hint(effect) if effect.correction_due else "No correction is due.")


def _changes(effect: ReplyEffect) -> Iterable[str]:
    results = {c.category: c for c in effect.changes.findings if c.old != c.new}
    issued = (f for f in effect.revision.results.findings if f.state == effect.state)
    for finding in issued:
        category, facts = finding.category, []
        if change := results.get(category):
            facts.append(f"{words(finding.result)} → {words(change.new or 'no finding')}")
        facts += ["now final"] * (category in effect.made_final)
        facts += ["no longer final"] * (category in effect.reopened)
        if not change:
            facts += ["step 2 has another outcome"] * (category in effect.step_2_changed)
            facts = [f"still {words(finding.result)}", *facts] if facts else []
        if facts:
            yield f"{effect.state} {words(category)}: {', '.join(facts)}"


def _years(questions: Questions) -> str:
    periods = map(span, questions.nrv_periods)
    return ", ".join((*periods, *map(str, questions.years)))


def correction_hint(effect: ReplyEffect) -> str:
    record = effect.revision.record
    options = f"--year {record.year}" + "".join(f" --state {s}" for s in record.recipe.states)
    return f'A correction is due for {effect.state}: railcst issue {options} --reason "…"'
