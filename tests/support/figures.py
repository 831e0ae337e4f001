"""Small sets of figures whose results can be worked out by hand."""

import csv
from fractions import Fraction

from railcst.method.evidence import Evidence
from railcst.method.figures import Category
from railcst.method.findings import find
from railcst.method.limits import NRV_YEARS_OF_SET, ReferenceValues
from railcst.resources import EXAMPLE_FIGURES

BILLION = 10**9


def employees(fwsi, accidents=(10,) * 7, last_year=2024):
    """A billion train-km a year, so that each FWSI is also the rate per billion."""
    years = range(last_year - len(fwsi) + 1, last_year + 1)
    rows = {}
    for year, value, count in zip(years, fwsi, accidents[-len(fwsi) :], strict=True):
        rows[year] = {"train_km": Fraction(BILLION)}
        if count is not None:
            rows[year]["accidents"] = Fraction(count)
        if value is not None:
            killed, injured = divmod(round(value * 10), 10)
            rows[year] |= {
                "employees_killed": Fraction(killed),
                "employees_injured": Fraction(injured),
            }
    return rows


def references(nrvs, csts=None):
    """Limits per billion, by indicator, for the state SE."""
    return {
        name: ReferenceValues(
            {("SE", code): v and Fraction(str(v)) / BILLION for code, v in nrvs.items()},
            {code: Fraction(str(value)) / BILLION for code, value in (csts or {}).items()},
            years,
            adopted=False,
        )
        for name, years in NRV_YEARS_OF_SET.items()
    }


def finding(rows, nrvs=None, csts=None, category=Category.EMPLOYEES, year=2026, **evidence):
    sets = references({"2": 5} if nrvs is None else nrvs, csts)
    return find(Evidence({"SE": rows}, sets, **evidence), "SE", category, year)


def bundled_rows(*states, since=2010):
    with EXAMPLE_FIGURES.open(newline="") as stream:
        rows = list(csv.DictReader(stream))
    return [r for r in rows if (not states or r["state"] in states) and int(r["year"]) >= since]


def write_rows(path, rows):
    with path.open("w", newline="", encoding="utf-8") as stream:
        writer = csv.DictWriter(stream, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return path


def changed(rows, state, year, **cells):
    return [r | cells if (r["state"], r["year"]) == (state, str(year)) else r for r in rows]
