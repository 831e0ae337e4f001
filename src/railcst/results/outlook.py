"""An outlook as JSON and CSV, format 1. What is unknown is null."""

from railcst.method.outlook import CategoryOutlook, YearOutlook
from railcst.results.tables import to_csv
from railcst.results.trace import Json, number

FORMAT = 1


def outlook_json(outlook: YearOutlook) -> Json:
    return {
        "format": FORMAT,
        "year": outlook.year,
        "outlook": [_case(case) for case in outlook.cases],
    }


def outlook_csv(outlook: YearOutlook) -> str:
    records = [{"year": outlook.year} | _case(case) for case in outlook.cases]
    return to_csv(list(records[0]), (record.values() for record in records))


def _case(case: CategoryOutlook) -> Json:
    return {
        "state": case.state,
        "category": case.category.value,
        "passing_fwsi": number(case.passing_fwsi),
        "most_accidents": case.most_accidents,
        "step3": case.step3.value,
        "result_above": case.result_above.value,
        "result_above_both": case.result_above_both.value,
        "step2_above": case.step2_above.value,
        "last_fwsi": number(case.last_year.fwsi),
        "last_accidents": case.last_year.accidents,
        "fwsi_so_far": number(case.so_far.fwsi),
        "accidents_so_far": case.so_far.accidents,
    }
