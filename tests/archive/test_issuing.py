"""A revision appears whole or not at all, and a correction says what it corrects."""

import errno
import json
import os
import re
import signal
import sys
from hashlib import sha512

import pytest

from tests.support.figures import write_rows
from tests.support.tools import pdf_text, snapshot
from tests.support.workspace import ISSUE

KILLED_AT = """
import os, pkgutil, signal, sys
owner, name, call = pkgutil.resolve_name(sys.argv.pop(1)), sys.argv.pop(1), int(sys.argv.pop(1))
original, calls = getattr(owner, name), iter(range(1, 10**6))

def die_or_call(*arguments, **options):
    if next(calls) == call:
        os.kill(os.getpid(), signal.SIGKILL)
    return original(*arguments, **options)

setattr(owner, name, die_or_call)
from railcst.cli import main
main()
"""


def test_a_kill_at_each_stage(cli, workspace):
    stages = {
        "rendering": ("railcst.documents.rendering", "workbook", "1"),
        "signing": ("railcst.signing.seal:Seal", "sign_pdf", "2"),
        "writing": ("railcst.archive.store", "write_durably", "5"),
        "publishing": ("pathlib:Path", "rename", "1"),
        "published": ("pathlib:Path", "chmod", "2"),
    }
    for stage, target in stages.items():
        killed = workspace.start(
            *target, *ISSUE, "--state", "AT", command=[sys.executable, "-c", KILLED_AT]
        )
        killed.communicate(timeout=120)  # which also waits for the workers to go
        assert killed.returncode == -signal.SIGKILL, stage
        assert workspace.revision().exists() == (stage == "published")
    assert cli("verify").status == 0
    assert sorted(path.name for path in workspace.archive.iterdir()) == [
        ".gitattributes",
        ".lock",
        "2026",
    ]


def test_a_failed_write(cli, workspace, monkeypatch):
    assert cli(*ISSUE).status == 0
    before, calls, fsync = snapshot(workspace.archive), iter(range(99)), os.fsync

    def until_the_disk_is_full(handle):
        if next(calls) > 3:
            raise OSError(errno.ENOSPC, "No space left on device")
        fsync(handle)

    monkeypatch.setattr(os, "fsync", until_the_disk_is_full)
    run = cli(*ISSUE, "--reason", "Again")
    assert (run.status, "No space left" in run.err) == (2, True)
    assert snapshot(workspace.archive) == before


def test_two_runs_at_once(cli, workspace):
    runs = [workspace.start(*ISSUE) for _ in range(2)]
    errors = [run.communicate(timeout=120)[1] for run in runs]
    assert sorted(run.returncode for run in runs) == [0, 2], errors
    assert [path.name for path in (workspace.archive / "2026").iterdir()] == ["r1"]
    assert cli("verify").status == 0


def test_a_correction(cli, workspace):
    assert "has no revision of 2026" in cli(*ISSUE, "--reason", "Too early").err
    first = cli(*ISSUE)
    digest = sha512((workspace.revision() / "tagmanifest-sha512.txt").read_bytes()).hexdigest()
    assert digest in first.out
    original = snapshot(workspace.revision())
    assert "--reason" in cli(*ISSUE).err

    workspace.clear_sweden()
    workspace.set("documents", templates=None)
    assert cli(*ISSUE, "--reason", "Two deaths <b>were</b>\nmisfiled").status == 0
    data = workspace.revision(2) / "data"
    assert snapshot(workspace.revision()) == original
    assert f"{digest}  " in (workspace.revision(2) / "tagmanifest-sha512.txt").read_text()
    report, notice = pdf_text(data / "report.en.pdf"), pdf_text(data / "notices/SE.en.pdf")
    for text in (report, notice):
        assert "corrects the preceding revision. Reason: Two deaths <b>were</b> misfiled" in text
        assert re.search("Employees ▲ Probable deterioration[^✓]{0,60} ✓ Acceptable", text)
        assert "Draft" not in text
    assert "deterioration is withdrawn for this risk category: Employees" in notice
    assert "misfiled" not in pdf_text(data / "notices/AT.de.pdf")
    assert not (data / "requests").exists()

    lines = [
        " ".join(line.split())
        for line in cli("compare", "2026/r1", data / "results.json").out.splitlines()
    ]
    assert any(re.fullmatch("SE employees probable deterioration.* acceptable", x) for x in lines)
    assert "SE 2024 employees_killed 2 0" in lines
    assert not any(line.startswith("AT") for line in lines)
    assert "No differences" in cli("compare", "2026/r2", "2026/r2").out
    assert "reason: Two deaths" in cli("status").out

    # Sweden may never have received revision 2, so revision 3 must still tell it.
    workspace.set("documents", templates="own")
    assert cli(*ISSUE, "--reason", "A new address").status == 0
    notice = pdf_text(workspace.revision(3) / "data/notices/SE.en.pdf")
    assert ("is withdrawn" in notice, "new address" in notice) == (True, False)


def test_a_correction_can_be_drafted_and_says_when_a_plan_is_no_longer_asked_for(cli, workspace):
    cli(*ISSUE)
    workspace.revise("SE", 2024, accidents=49)  # the highest number that passes step 4
    assert cli("build", "--language", "en", "--reason", "Six were counted twice").status == 0
    notice = pdf_text("output/2026/notices/SE.en.pdf")
    for part in ("Draft", "Correction: Notification under Article 5(a)", "plan is no longer"):
        assert part in notice


def test_a_year_in_which_nothing_is_assessed_is_not_issued(cli, workspace):
    run = cli(*ISSUE, "--year", "2028")
    assert (run.status, "nothing to issue" in run.err, workspace.archive.exists()) == (
        2,
        True,
        False,
    )


def test_last_years_deadline_is_not_signed_again(cli, workspace):
    workspace.set("documents", reply_by="2025-09-30")
    run = cli(*ISSUE)
    assert (run.status, "2025-09-30 has passed" in run.err) == (2, True)


def test_a_correction_that_covers_more_states_says_so(cli, workspace):
    cli(*ISSUE, "--state", "SE")
    run = cli("build", "--year", "2026", "--html", "--reason", "A figure was revised.")
    assert "was limited to SE, and this correction adds Austria (AT)" in run.err


def test_a_state_with_an_adverse_finding_cannot_be_dropped(cli, workspace):
    cli(*ISSUE)
    run = cli(*ISSUE, "--state", "AT", "--reason", "Without Sweden")
    assert (run.status, "Sweden (SE) had an adverse finding" in run.err) == (2, True)


@pytest.mark.parametrize("from_archive", [True, False])
def test_step_3_takes_last_years_results_from_the_archive(cli, workspace, from_archive):
    workspace.set("method", earlier_from_archive=from_archive)
    cli(*ISSUE, "--year", "2025", "--state", "SE")
    write_rows(
        workspace.folder / "figures.csv", [r for r in workspace.rows if int(r["year"]) > 2019]
    )
    assert cli(*ISSUE, "--state", "SE").status == 0
    findings = json.loads((workspace.revision() / "data/results.json").read_text())["findings"]
    assert findings[1]["steps"]["3"] == ("failed" if from_archive else "unknown")
    assert cli("verify", "--recalculate").status == 0
