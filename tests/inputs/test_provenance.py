"""Where each figure came from, and the figures that the office has checked."""

import csv
import json
from datetime import date
from fractions import Fraction
from pathlib import Path

import pytest

import railcst
from railcst.method.figures import Cell
from railcst.method.provenance import CheckedFigure
from railcst.settings import Settings
from railcst.workflow.assess.checking import add_checked
from tests.support.reading import read
from tests.support.workspace import ISSUE

HEADER = "state,year,figure,value,reason\n"


def download(name, updated, counts):
    rows = [
        f"ESTAT:TRAN_SF_RAILAC(1.0),{updated},A,NR,TOTAL,SE,{y},{n}," for y, n in counts.items()
    ]
    header = "DATAFLOW,LAST UPDATE,freq,unit,accident,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG"
    Path(name).write_text("\n".join([header, *rows]))
    return name


def sources(*files):
    found = json.loads(railcst.assess(files, 2026).to_json())["sources"]
    return [(s["file"], s["dataset"], s["date"], s["through"], s["figures"]) for s in found]


def block(years, *columns):
    return [{"states": ["SE"], "years": years, "columns": list(columns)}]


def test_json_stat_states_its_date():
    cube = {
        "updated": "2025-11-13T23:00:00+0100",
        "id": ["unit", "accident", "geo", "time"],
        "size": [1, 1, 1, 1],
        "dimension": {
            name: {"category": {"index": [code]}}
            for name, code in {
                "unit": "NR",
                "accident": "TOTAL",
                "geo": "SE",
                "time": "2024",
            }.items()
        },
        "value": [55],
    }
    assert read(json.dumps(cube)).sources[Cell("SE", 2024, "accidents")].stated == date(
        2025, 11, 13
    )


def test_sources_and_notes_outlive_an_import_but_not_a_figure_that_is_typed_over(cli):
    download("a.csv", "02/03/26 11:00:00", {2023: 49, 2024: 55})
    Path("own.csv").write_text("state,year,train_km,note,comment\nSE,2024,164826286,=Asked,twice\n")
    own = block([2024], "train_km")
    assert sources("a.csv", "own.csv") == [
        ("a.csv", "tran_sf_railac", "2026-03-02", None, block([2023, 2024], "accidents")),
        ("own.csv", None, None, None, own),
    ]
    assert cli("import", "a.csv", "own.csv", "--out", "t.csv").status == 0
    rows = list(csv.DictReader(Path("t.csv").read_text().splitlines()))
    assert [row["note"] for row in rows] == ["", "'=Asked; twice"]
    Path("t.csv").write_text(Path("t.csv").read_text().replace(",49,", ",48,"))
    assert sorted(sources("t.csv"), key=str) == [
        ("a.csv", "tran_sf_railac", "2026-03-02", "t.csv", block([2024], "accidents")),
        ("own.csv", None, None, "t.csv", own),
        ("t.csv", None, None, None, block([2023], "accidents")),
    ]


@pytest.mark.parametrize(
    ("old", "new", "why"),
    [
        ("01/02/25", "01/02/26", "updated on 2025-02-01"),
        ("", "", "it ends in 2023, the other in 2024"),
    ],
)
def test_an_older_download_that_prevails_is_pointed_out(cli, old, new, why):
    files = [download("a.csv", old, {2023: 47}), download("b.csv", new, {2023: 49, 2024: 55})]
    said = cli("assess", *files, "--year", "2026").err
    assert "Warning: a.csv prevails over b.csv, a newer download" in said and why in said
    assert "Warning: A series changes its source from a.csv" in said
    assert "SE in 2024: accidents" in said
    assert "Warning" not in cli("assess", *files[::-1], "--year", "2026").err


def test_many_conflicts_make_short_lines(cli, workspace):
    rows = (f"{row['state']},{row['year']},123456789" for row in workspace.rows)
    Path("b.csv").write_text("\n".join(["state,year,train_km", *rows]))
    lines = [n for n in cli("assess", "figures.csv", "b.csv").err.splitlines() if " kept " in n]
    assert (len(lines), max(map(len, lines)) < 100) == (2, True)


def test_the_later_row_holds_and_explain_says_so(cli, workspace):
    rows = "SE,2024,accidents,50,First\nSE,2024,Accidents,40,By letter\nBE,2024,accidents,1,Unused"
    Path("checked.csv").write_text(HEADER + rows)
    said = cli("explain", "--state", "SE", "--category", "employees").out
    assert "Result (point 3.1.5): possible deterioration, final" in said
    assert "Checked: accidents 2024 is 40, in place of 55: By letter" in said
    assert "BE" not in cli("assess").out


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("SE,2024,accidents,30,", "column reason: a checked figure needs its reason"),
        ("SE,2024,accidents,,Asked", "column value: the value is missing"),
        ("SE,2024,acidents,30,Asked", "Did you mean accidents?"),
        ("SE,2024,accidents,30.5,Asked", "column value: 30.5 is not a whole number"),
    ],
)
def test_a_faulty_row_is_named(cli, workspace, row, message):
    Path("mine.csv").write_text(HEADER + row)
    run = cli("assess", "--checked", "mine.csv")
    assert (run.status, "mine.csv, row 2" in run.err, message in run.err) == (2, True, True)


def test_rows_are_added_in_the_tables_own_layout(cli, workspace):
    own = "reason;who;state;year;figure;value\r\nGeprüft;AB;SE;2023;track_km;15000,5\r\n"
    Path("checked.csv").write_bytes(own.encode("cp1252"))
    add_checked(
        Settings(), {Cell("SE", 2024, "track_km"): CheckedFigure(Fraction("15001.5"), "=a;b")}
    )
    assert Path("checked.csv").read_bytes().decode("utf-8-sig").startswith(own)
    found = json.loads(cli("assess", "--format", "json").out)["checked"]
    assert [(c["value"], c["reason"]) for c in found] == [(15000.5, "Geprüft"), (15001.5, "=a;b")]


def test_a_finding_becomes_final_once_its_figure_is_checked(cli, workspace, monkeypatch):
    monkeypatch.setenv("LOGNAME", "analyst")
    workspace.revise("SE", 2024, accidents=550)
    dry = cli(*ISSUE, "--dry-run")
    for line in ("To be signed: 2026 revision 1", "AT (de), SE (en)", "Signer: Example Rail"):
        assert line in dry.out
    assert "possible without the doubtful accidents of 2024" in dry.out
    assert not workspace.archive.exists()

    def owed():
        return [each["what"] for each in json.loads(cli("status", "--format", "json").out)["owed"]]

    cli(*ISSUE)
    assert owed() == ["accidents"]
    Path("checked.csv").write_text(HEADER + "SE,2024,accidents,550,Confirmed by letter")
    assert "not yet final" in cli(*ISSUE, "--reason", "Confirmed").out
    assert owed() == ["accidents", "causes", "plan"]
    record = json.loads((workspace.revision(2) / "revision.json").read_text())
    (change,) = record["corrections"][0]["changes"]["findings"]
    assert (change["state"], record["user"]) == ("SE", "analyst")
    assert (workspace.revision(2) / "data/inputs/checked.csv").is_file()
    assert "doubtful accidents of 2024" in cli("compare", "2026/r1", "2026/r2").out
    assert cli("verify", "--recalculate").status == 0


def test_a_dry_run_needs_no_key(cli, workspace):
    workspace.set("signing", pkcs12=None)
    run = cli(*ISSUE, "--dry-run")
    assert (run.status, "no key is set" in run.out) == (0, True)


@pytest.mark.parametrize(
    ("saved", "day"),
    [
        ("12/04/24 11:00:00", date(2024, 4, 12)),
        ("12.4.2024 11:00", date(2024, 4, 12)),
        ("12-04-2024 11:00", date(2024, 4, 12)),
        ("4/12/2024 11:00", None),
        ("12/4/2024 11:00", None),
        ("04/12/24 11:00 AM", None),
    ],
)
def test_a_date_whose_month_may_stand_first_is_not_stated(saved, day):
    found = read(f"LAST UPDATE,unit,geo,TIME_PERIOD,OBS_VALUE\n{saved},MIO_PKM,SE,2023,1\n")
    assert found.sources[Cell("SE", 2023, "passenger_km")].stated == day
