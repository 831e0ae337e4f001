"""What would tip each result in a coming assessment."""

from fractions import Fraction

from railcst.cli.terminal import print_table, say, shown, words
from railcst.method.decision import Outcome
from railcst.method.outlook import CategoryOutlook, Counts, YearOutlook


def print_outlook(outlook: YearOutlook) -> None:
    coming = outlook.coming_year
    say(f"The most that passes in {coming}, for the assessment of {outlook.year}.")
    say()
    years = [str(coming - 1), *([f"{coming} so far"] if outlook.begun else [])]
    header = (
        *("State", "Category", "Passing\nFWSI", "Killed +\ninjured"),
        *(f"FWSI\n{year}" for year in years),
        "Most\naccidents",
        *(f"Accidents\n{year}" for year in years),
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
    years: list[tuple[Counts, bool, bool]] = [(case.last_year, False, False)]
    if begun:
        years.append((case.so_far, case.fwsi_exceeded, case.accidents_exceeded))
    unsure = case.step2_above is Outcome.UNKNOWN and case.passing_fwsi is not None
    return [
        case.state,
        words(case.category),
        _figure(case.passing_fwsi, 1, "? " * unsure),
        " + ".join(map(str, case.passing_victims or "–")),
        *(_figure(counts.fwsi, 1, "! " * exceeded) for counts, exceeded, _ in years),
        _figure(case.most_accidents, 0),
        *(_figure(counts.accidents, 0, "! " * exceeded) for counts, _, exceeded in years),
        case.step3,
        *(
            words(result.removesuffix("_deterioration"))
            for result in (case.result_above, case.result_above_both)
        ),
    ]


def _figure(value: Fraction | int | None, decimals: int, mark: str = "") -> str:
    return "–" if value is None else mark + shown(Fraction(value), decimals)
