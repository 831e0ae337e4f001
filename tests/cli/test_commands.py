import csv
import io
import json
import re
import sys
from pathlib import Path

import pandas
import pytest

import railcst
from railcst.resources import EXAMPLE_FIGURES
from tests.support.tools import ROOT, run_tool


def test_the_three_formats_and_python_agree(cli):
    arguments = ("assess", EXAMPLE_FIGURES, "--state", "Sweden", "--format")
    table, as_json, as_csv = (cli(*arguments, form).out for form in ("table", "json", "csv"))
    results = railcst.assess(pandas.read_csv(EXAMPLE_FIGURES), year=2026, states=["SE"])
    assert re.search(r"SE +acceptable +probable ", table)
    assert as_json == results.to_json().replace("DataFrame", EXAMPLE_FIGURES.name)
    row = list(csv.DictReader(io.StringIO(as_csv)))[1]
    assert (row["result"], row["provisional"], row["limit"]) == (
        "probable_deterioration",
        "true",
        "2.86e-09",
    )
    assert list(row)[-3:] == ["firm", "final", "depends_on"]
    assert (row["firm"], results.findings[1].firm) == ("true", True)
    assert list(results.to_frame().columns) == list(row)
    assert results.to_frame().result.tolist() == [finding.result for finding in results.findings]


def test_explain(cli):
    text = cli("explain", EXAMPLE_FIGURES, "--state", "SE", "--category", "employees").out
    for part in (
        "13.5318",
        "AV 9.9473, MWA 10.8600",
        "3.4320",
        "passes: 49",
        "3.2.2",
        "3.2.5",
        "Article 5(b)",
    ):
        assert part in text
    unknown = cli("explain", EXAMPLE_FIGURES, "--state", "HU", "--year", "2025").out
    assert "Missing: passenger_km for" in unknown


def test_what_is_not_firm_is_said_so_and_becoming_firm_is_a_change(cli):
    bulgaria = (EXAMPLE_FIGURES, "--state", "BG")
    assert (
        "BG employees: possible, not yet final\n    an answer about single accidents"
        in cli("assess", *bulgaria).out
    )
    explained = cli("explain", *bulgaria, "--category", "employees").out
    for part in ("not yet final", "If it is confirmed", "could be: acceptable", "2018"):
        assert part in explained
    # No recent accident can have been worse than this one, so none can be excluded.
    Path("a.csv").write_text("state,category,year,employees_killed\nBG,employees,2004-2009,9\n")
    Path("old.json").write_text(cli("assess", *bulgaria, "--format", "json").out)
    Path("new.json").write_text(
        cli("assess", *bulgaria, "--format", "json", "--accidents", "a.csv").out
    )
    compared = cli("compare", "old.json", "new.json").out
    assert re.search(
        r"not yet final, details asked for +possible deterioration, final, details", compared
    )
    assert re.search(r"BG +2004–2009 +employees +employees_killed 9 +added", compared)


def test_a_wrong_choice_is_named_plainly(cli):
    assert "'--step4': 'exact' is not one of" in cli("assess", "--step4", "exact").err


def test_earlier_results_and_the_reading_are_options(cli):
    for year in (2024, 2025):
        acceptable = {
            "state": "SE",
            "category": "employees",
            "result": "acceptable",
            "steps": {"2": "passed"},
        }
        Path(f"{year}.json").write_text(
            json.dumps({"format": 1, "year": year, "findings": [acceptable]})
        )
    options = ("--previous", "2024.json", "--previous", "2025.json", "--step4", "tolerance")
    found = json.loads(
        cli("assess", EXAMPLE_FIGURES, "--state", "SE", "--format", "json", *options).out
    )["findings"][1]
    assert (found["result"], found["steps"]["3"], found["step4"]["bound"]) == (
        "possible_deterioration",
        "passed",
        53,
    )


def test_traffic_that_runs_ahead_of_the_victims_does_not_move_the_year(cli):
    Path("ahead.csv").write_text("state,year,passenger_km\nSE,2025,14000000000\n")
    run = cli("assess", EXAMPLE_FIGURES, "ahead.csv", "--state", "SE")
    assert ("Assessment 2026" in run.out, "no victims are given after 2024" in run.err) == (
        True,
        True,
    )


def test_a_malformed_table_writes_nothing(cli):
    Path("bad.csv").write_text("state,year,accidents\nSE,2024,many\n")
    run = cli("build", "bad.csv")
    assert (run.status, run.out, Path("output").exists()) == (2, "", False)
    assert "bad.csv, row 2, column accidents" in run.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["assess"], "railcst init"),
        (["assess", "absent.csv"], "absent.csv: there is no such file"),
        (["assess", EXAMPLE_FIGURES, "--year", "2009"], "the first assessment was that of 2010"),
        (["assess", EXAMPLE_FIGURES, "--year", "2040"], "needs figures of 2034–2038"),
        (["assess", EXAMPLE_FIGURES, "--state", "CY"], "Cyprus (CY) cannot be assessed"),
        (["assess", EXAMPLE_FIGURES, "--encoding", "runic"], "'runic' is not an encoding"),
        (["assess", EXAMPLE_FIGURES, "--config", "absent.toml"], "absent.toml: cannot be read"),
        (["assess", EXAMPLE_FIGURES, "--previous", EXAMPLE_FIGURES], "this is not JSON"),
        (["build", EXAMPLE_FIGURES, "--language", "ga"], "no catalogue for 'ga'"),
        (["build", EXAMPLE_FIGURES, "--out", EXAMPLE_FIGURES], "is not a folder"),
        (["issue", EXAMPLE_FIGURES], "need an issuer"),
        (["import", EXAMPLE_FIGURES, "--out", ".", "--force"], "this is a folder"),
        (["verify"], "archive: not found"),
        (["verify", EXAMPLE_FIGURES, "--trust", EXAMPLE_FIGURES], "is not a certificate"),
        (["compare", "a.json", "b.json"], "a.json: there is no such file"),
    ],
)
def test_mistakes_get_status_2_and_a_cure(cli, arguments, message):
    run = cli(*arguments)
    assert (run.status, message in run.err) == (2, True), run.err


def test_from_init_to_an_assessment(cli, monkeypatch):
    assert cli("init", "office").status == 0
    monkeypatch.chdir("office")
    assert "figures.csv: there are no figures in it" in cli("assess").err
    assert cli("import", EXAMPLE_FIGURES, "--out", "figures.csv").status == 0
    assert "Kept figures.csv" in cli("init").out
    assert "150 acceptable" in cli("assess").out
    assert "Nothing has been issued" in cli("status").out


def test_help_imports_nothing_heavy():
    imported = run_tool(sys.executable, "-X", "importtime", "-m", "railcst", "--help").stderr
    assert "typer" in imported
    assert not re.search(r"\b(pandas|scipy|numpy|weasyprint|pyhanko)\b", imported)


def test_the_manual_names_every_command_and_option(cli):
    manual = (ROOT / "docs/commands.md").read_text()
    commands = re.findall(r"(?m)^  ([a-z]+) ", cli("--help").out.partition("Prepare:")[2])
    assert (len(commands), commands[1], commands[-1]) == (16, "demo", "renew")
    for command in commands:
        text = cli(command, "--help").out
        assert not re.search(r"<(list|Path|str)", text)
        options = set(re.findall(r"(?m)^  (--[a-z0-9-]+)", text))
        assert [name for name in (f"`{command}", *options) if name not in manual] == []


def test_python_takes_any_collection_of_states():
    frame = pandas.read_csv(EXAMPLE_FIGURES).query("state in ('AT', 'SE')")
    for states in (frame.state.unique(), frame.state, {"SE", "AT"}, {"AT": 1, "SE": 2}.keys()):
        assert {f.state for f in railcst.assess(frame, states=states).findings} == {"AT", "SE"}


@pytest.mark.parametrize("arguments", [{"year": "x"}, {"year": 2026.5}, {"previous": 3}])
def test_python_names_a_wrong_argument(arguments):
    with pytest.raises(railcst.InputError, match=r"is not a year|must be a path"):
        railcst.assess(EXAMPLE_FIGURES, **arguments)


def test_a_fault_is_a_value_and_keeps_its_form_as_a_message():
    Path("t.csv").write_text("state,year,accidents\nSE,2024,many\n")
    with pytest.raises(railcst.InputError) as caught:
        railcst.assess("t.csv")
    (fault,) = caught.value.faults
    assert (fault.file, fault.place, fault.level) == ("t.csv", "row 2, column accidents", "error")
    assert (fault.text, fault.cure[:18]) == ("'many' is not a number.", "Write it in digits")
    assert caught.value.problems == (f"t.csv, {fault.place}: {fault.text} {fault.cure}",)
