"""Bulgaria and Germany in 2026: a finding that an answer overturns, and one that is firm."""

import json
from datetime import date
from pathlib import Path
from types import SimpleNamespace

HEADER = "state,year,category,name,employees_killed,employees_injured,others_killed,others_injured"
# Each is worse than the worst of the NRV's years. Without them step 2 passes in 2024 and 2025,
# which leaves 2026 a first failure, and acceptable.
BULGARIA = {"2004-2009": (1, 0), "2018": (3, 0), "2023": (3, 0), "2024": (4, 0)}
# No recent accident is worse than this one, so nothing can be excluded.
CONFIRMING = BULGARIA | {"2004-2009": (9, 0)}


def write_form(answers, name="form.csv", state="BG"):
    rows = [f"{state},{y},employees,Example halt,{k},{i},," for y, (k, i) in answers.items()]
    Path(name).write_text("\n".join([HEADER, *rows]))
    return name


def receiving(state, kind, *files):
    return ("receive", *files, "--year", "2026", "--state", state, "--as", kind)


def status_of(cli):
    return json.loads(cli("status", "--format", "json").out)


def owed(cli):
    return [(each["state"], each["what"]) for each in status_of(cli)["owed"]]


def move_to(monkeypatch, today):
    """The commands take this for today. Signatures and the records' times keep the real clock."""
    clock = SimpleNamespace(today=lambda: today, max=date.max)
    monkeypatch.setattr("railcst.cli.replies.date", clock)
    for module in ("replies.arrivals", "publish.editions", "send.reminders"):
        monkeypatch.setattr(f"railcst.workflow.{module}.date", clock)
