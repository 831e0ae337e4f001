"""The form goes out, is filled in, and is read as it is."""

import io
from pathlib import Path

import openpyxl
import pytest

import railcst
from railcst.documents.languages.catalogues import available_languages
from railcst.documents.workbooks.reply_form import reply_forms
from railcst.resources import EXAMPLE_FIGURES
from tests.support.letters import drafted
from tests.support.tools import run_tool

# Without the accidents of 2018 and 2023, step 2 had not failed before.
ANSWERS = dict.fromkeys(range(2018, 2025), 1) | {2018: 3, 2023: 3, 2024: 4, "2004-2009": 1}


WITHOUT_DEATHS = (2019, 2020, 2021)


def form(state, toml=""):
    (content,) = reply_forms(*drafted(state, toml=toml)).values()
    return openpyxl.load_workbook(io.BytesIO(content))


def rows(book):
    """The prepared rows, each as its cells by the names in the header."""
    grid = list(book.active.iter_rows())
    start = next(n for n, row in enumerate(grid) if row[0].value == "state")
    return [
        {name.value: c for name, c in zip(grid[start], row, strict=True)}
        for row in grid[start + 1 :]
    ]


def filled(answers, name="BG.xlsx"):
    book = form("BG")
    for row in rows(book):
        if (killed := answers.get(row["year"].value)) is not None:
            row["name"].value = "1 May, Example yard"
            # Where a year had no death, its worst accident left one person injured.
            had_deaths = row["year"].value not in WITHOUT_DEATHS
            row["employees_killed"].value = killed if had_deaths else 0
            row["employees_injured"].value = 0 if had_deaths else 1
    book.save(name)
    return Path(name)


def employees(path):
    results = railcst.assess(EXAMPLE_FIGURES, states="BG", accidents=path)
    found = results.findings[1]
    return found.result, found.provisional, found.firm


def test_a_row_for_each_category_and_open_year_and_for_the_nrvs_years():
    asked = [(r["category"].value, r["year"].value, r["note"].value) for r in rows(form("BG"))]
    assert [year for _, year, _ in asked] == [*range(2024, 2017, -1), "2004-2009"]
    kinds = ["recent year (point 3.2.3)"] * 5 + ["earlier year"] * 2 + ["years of the NRV"]
    assert [note.rpartition(" – ")[2] for *_, note in asked] == kinds
    norway = {row["category"].value for row in rows(form("NO"))}
    assert norway == {"level_crossing_users", "society"}
    assert reply_forms(*drafted("AT")) == {}


def test_the_form_gives_the_date_of_the_request():
    sheet = form("BG", "documents.details_by = 2026-05-31").active
    assert "Please reply by the following date: 31\xa0May\xa02026." in [c.value for c in sheet["A"]]


def test_a_row_left_empty_is_unanswered():
    assert employees(filled({})) == ("possible_deterioration", True, False)
    recent_only = {year: killed for year, killed in ANSWERS.items() if year != "2004-2009"}
    assert employees(filled(recent_only)) == ("possible_deterioration", True, False)


def test_answered_in_full_and_saved_by_libreoffice(tmp_path):
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    run_tool(
        "soffice",
        profile,
        "--headless",
        "--convert-to",
        "xlsx",
        "--outdir",
        "saved",
        filled(ANSWERS),
    )
    assert employees(Path("saved/BG.xlsx")) == ("acceptable", False, True)


def test_none_in_a_year_that_had_victims_is_refused():
    with pytest.raises(
        railcst.InputError, match=r"BG.xlsx.*employees_killed: .*no such accident.* in 2024"
    ):
        employees(filled({2024: 0}))


def test_the_words_of_no_language_disturb_the_reading():
    everything = f"recipients.BG.languages = {available_languages(None)}\n"
    book = form("BG", everything + 'issuer.email = "targets@example.org"')
    assert "Assessment" not in book.active["A1"].value  # Bulgarian comes first
    book.save("BG.xlsx")
    notes = railcst.assess(EXAMPLE_FIGURES, states="BG", accidents="BG.xlsx").notes
    assert ["unanswered" in note for note in notes] == [True]
