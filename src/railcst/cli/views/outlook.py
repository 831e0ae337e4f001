"""What would tip each result in a coming assessment."""

from fractions import Fraction

from railcst.cli.terminal import print_table, say, shown, words
from railcst.method.decision import Outcome
from railcst.method.figures import Category
from railcst.method.outlook import CategoryOutlook, YearOutlook


def print_outlook(outlook: YearOutlook) -> None:
    coming = outlook.coming_year
    say(f"The most that passes in {coming}, for the assessment of {outlook.year}.")
    say()
    years = [str(coming - 1), *([f"{coming} so far"] if outlook.begun else [])]
    header = (
        *("State", "Category", "Killed +\ninjured", f"Passing\nFWSI\n({years[0]})"),
        f"Most\naccidents\n({years[0]})",
        *(["FWSI\nso far", "Accidents\nso far"] if outlook.begun else []),
        *("Step 3", "Above\nthe FWSI", "Above\nboth"),
    )
    rows = (_row(case, outlook.begun) for case in outlook.cases)
    print_table(header, rows, right=range(2, len(header) - 3))
    say()
    say("This is no forecast, and no part of any notice.")
    say(f"Nearest the edge first: by the FWSI of {' or '.join(years)}, against the passing FWSI.")
    say("Up to the passing FWSI the result is acceptable, whatever the number of accidents.")
    say("Ten seriously injured count as one killed. With one more injured, steps 1 and 2 fail.")
    say("Excluding a single accident may then still save step 2.")
    say(f"Traffic is that of {coming} where the figures have it, and the last year's otherwise.")
    if any(case.step2_above is Outcome.UNKNOWN for case in outlook.cases):
        say("  ? The average lacks figures, so more may pass. `railcst explain` names them.")
    if any(case.fwsi_exceeded or case.accidents_exceeded for case in outlook.cases):
        say("  ! Exceeded already.")
    if outlook.begun:
        say(f"The figures of {coming} are taken to be incomplete, and may still rise.")


def _row(case: CategoryOutlook, begun: bool) -> list[str]:
    unsure = case.step2_above is Outcome.UNKNOWN and case.passing_fwsi is not None
    so_far = [
        _figure(case.so_far.fwsi, 1, "! " * case.fwsi_exceeded),
        _figure(case.so_far.accidents, 0, "! " * case.accidents_exceeded),
    ]
    return [
        case.state,
        "crossings" if case.category is Category.LEVEL_CROSSING_USERS else case.category,
        " + ".join(map(str, case.passing_victims or "–")),
        f"{_figure(case.passing_fwsi, 1, '? ' * unsure)} ({_figure(case.last_year.fwsi, 1)})",
        f"{_figure(case.most_accidents, 0)} ({_figure(case.last_year.accidents, 0)})",
        *(so_far if begun else []),
        case.step3,
        *(
            words(result.removesuffix("_deterioration"))
            for result in (case.result_above, case.result_above_both)
        ),
    ]


def _figure(value: Fraction | int | None, decimals: int, mark: str = "") -> str:
    return "–" if value is None else mark + shown(Fraction(value), decimals)
