"""Accident forms: checked when they come, and used from then on."""

import json
from datetime import date, timedelta
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.support.replies import (
    BULGARIA,
    CONFIRMING,
    HEADER,
    owed,
    receiving,
    status_of,
    write_form,
)

pytestmark = pytest.mark.xdist_group("replies")


@pytest.fixture
def receive(cli):
    def run(answers, *options):
        return cli(*receiving("BG", "accidents", write_form(answers)), *options)

    return run


def assessed(cli, *options):
    run = cli("assess", "--format", "json", *options)
    results = json.loads(run.out)
    (finding,) = (
        f for f in results["findings"] if (f["state"], f["category"]) == ("BG", "employees")
    )
    return finding["result"], finding["firm"]


def test_a_form_that_overturns_the_finding(cli, office, receive):
    run = receive(BULGARIA)
    assert "BG employees: possible deterioration → acceptable, now final" in run.out
    assert "A correction is due for BG" in run.out
    assert "A correction is due for BG" in cli("status").out
    assert ("BG", "accidents") not in owed(cli)
    office.set("method", earlier_from_archive=False)
    assert assessed(cli) == ("acceptable", True)
    assert "taken from" in cli("assess").err
    assert "taken from" not in cli("assess", "--state", "DE").err
    assert "taken from" not in cli("assess", "--year", "2025").err


def test_a_form_that_confirms_the_finding(receive):
    run = receive(CONFIRMING)
    assert "BG employees: still possible deterioration, now final" in run.out
    assert "A correction is due" in run.out


def test_a_full_answer_that_changes_nothing(cli):
    rows = [f"DE,{year},others,Example yard,,,1,0" for year in ("2004-2009", *range(2018, 2025))]
    rows = [row for row in rows if ",2023," not in row] + ["DE,2023,others,Example halt,,,1,"]
    Path("form.csv").write_text("\n".join([HEADER, *rows]))
    run = cli(*receiving("DE", "accidents", "form.csv"))
    assert ("no finding changes" in run.out, "No correction is due" in run.out) == (True, True)
    assert owed(cli) == [("BG", "accidents"), ("DE", "causes"), ("DE", "plan")]


def test_a_form_that_answers_nothing_or_a_part_stays_owed(cli, receive):
    run = receive(dict.fromkeys(BULGARIA, ("", "")))
    assert (run.status, "answers nothing" in run.err) == (0, True)
    run = receive({"2004-2009": (1, 0), "2024": (4, 0)})
    assert "Still unanswered for BG employees: 2018" in run.out
    assert (("BG", "accidents") in owed(cli), "No correction is due" in run.out) == (True, True)
    assert "leaves questions open" in cli("status").out
    assert "→ acceptable" in receive({"2018": (3, 0), "2023": (3, 0)}).out


def test_what_is_open_only_for_earlier_years_is_never_overdue(cli, receive, monkeypatch):
    receive({"2020": (0, 1), "2021": (0, 1), "2022": (1, 0), "2023": (3, 0), "2024": (4, 0)})
    monkeypatch.setattr("railcst.cli.replies.date", SimpleNamespace(today=lambda: date.max))
    bulgaria, germany = (each for each in status_of(cli)["owed"] if each["what"] == "accidents")
    assert (bulgaria["voluntary"], bulgaria["overdue"]) == (True, False)
    assert (germany["voluntary"], germany["overdue"]) == (False, True)
    assert "asked for earlier years only: the form of" in cli("status").out


def test_the_newest_form_prevails_and_the_users_own_table_over_all(cli, receive):
    receive(CONFIRMING)
    assert "→ acceptable" in receive(BULGARIA).out
    yesterday = date.today() - timedelta(1)
    assert "→ acceptable" in receive({"2004-2009": (8, 0)}, "--date", yesterday).out
    assert assessed(cli) == ("acceptable", True)
    own = write_form({"2004-2009": (9, 0)}, "own.csv")
    assert assessed(cli, "--accidents", own) == ("possible_deterioration", True)
    assert "still possible" in cli("receive", "--year", "2026", "--withdraw", "2").out
    assert assessed(cli) == ("possible_deterioration", True)


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (f"{HEADER}\nBG,2024,employees,,4,0,,\nDE,2023,others,,,,1,0", "row 3"),
        (f"{HEADER}\nDE,2023,others,,,,,", "Bulgaria (BG) cannot answer for it"),
        (f"{HEADER}\nBG,2024,employees,,5,0,,", "all of 2024 has only 4"),
        (f"{HEADER}\nBG,2024,employees,,four,0,,", "'four'"),
        ("Dear Sir or Madam,\nwe had no accidents.", "form.csv"),
    ],
)
def test_a_faulty_form_is_not_filed(cli, content, complaint):
    Path("form.csv").write_text(content)
    run = cli(*receiving("BG", "accidents", "form.csv"))
    assert (run.status, complaint in run.err, "Nothing was filed" in run.err) == (2, True, True)
    assert not Path("archive/2026/replies.jsonl").exists()


def test_a_form_may_fit_figures_that_were_revised_since(cli, office, receive):
    office.revise("BG", 2024, employees_killed=5, total_killed=30)
    run = receive(BULGARIA | {"2024": (5, 0)})
    assert (run.status, "fits your present figures" in run.err) == (0, True)
    office.revise("BG", 2024, employees_killed=4)
    run = cli("assess")
    assert (run.status, "--withdraw" in run.err) == (2, True)
    assert "what the received forms change is not known" in cli("status").out.lower()
    run = receive({"2021": (0, 2)})
    assert (run.status, "not known" in run.err, "Filed as entry 2" in run.out) == (0, True, True)
    assert (receive(BULGARIA).status, assessed(cli)) == (0, ("acceptable", True))


def test_a_form_that_was_changed_in_the_archive_is_not_used(cli, receive):
    receive(CONFIRMING)
    (stored,) = Path("archive/2026/replies").iterdir()
    stored.chmod(0o644)
    write_form(BULGARIA, stored)
    run = cli("assess")
    assert (run.status, "form.csv was changed" in run.err) == (1, True)
