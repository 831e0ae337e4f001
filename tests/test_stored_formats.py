"""What users stored must open in every later release. Never rewrite a fixture."""

import json
import re
import shutil
from datetime import UTC, datetime
from pathlib import Path

import openpyxl
import pytest

from tests.support.workspace import ISSUE, SHORT_REPORT

FIXTURE = Path(__file__).parent / "fixtures/format-1"
CONFIG = ("--config", FIXTURE / "railcst.toml")


@pytest.mark.parametrize(
    "arguments", [("--recalculate",), (FIXTURE / "archive/2026/r2/data/notices/SE.en.pdf",)]
)
def test_it_verifies_after_the_signers_certificate_has_expired(cli, arguments):
    run = cli("verify", *arguments, "--as-of", "2037-01-01", *CONFIG)
    assert (run.status, ": valid" in run.out) == (0, True), run.out


def test_the_dispatch_record_is_understood(cli):
    first = cli("status", *CONFIG).out
    assert "reason: Revised figures for 2024" in first
    assert re.search("se@example.org +not yet sent", first)
    shutil.copytree(FIXTURE, "copy", ignore=shutil.ignore_patterns("r2"))
    assert "3 messages: 3 sent" in cli("status", "--config", "copy/railcst.toml").out


def test_its_results_serve_as_earlier_results_and_can_be_compared(cli):
    earlier = FIXTURE / "archive/2026/r1/data/results.json"
    run = cli("assess", "--year", "2027", "--previous", earlier, "--format", "json", *CONFIG)
    recorded = json.loads(run.out)["findings"][1]["earlier_step2"][1]
    assert recorded == {"year": 2026, "outcome": "failed", "recalculated": False}
    assert "probable deterioration" in cli("compare", "2026/r1", "2026/r2", *CONFIG).out


def test_its_chain_can_be_continued(cli, workspace, pki):
    shutil.copytree(FIXTURE / "archive", workspace.archive)
    workspace.set("signing", trust=[str(pki["root.pem"]), str(FIXTURE / "root.pem")])
    assert cli(*ISSUE, "--state", "SE", "--reason", "A third revision").status == 0
    assert (cli("verify").status, cli("send", "--year", "2026").status) == (0, 0)


def test_a_revision_is_recalculated_by_the_rule_under_which_it_was_issued(cli):
    """Release 1.0 excluded Denmark's accident of 2022 against a row about passengers alone."""
    folder = FIXTURE.with_name("format-1-accidents")
    data = folder / "archive/2026/r1/data"
    Path("a.csv").write_text(
        (data / "inputs/accidents.csv").read_text().replace("category", "note")
    )
    today = cli("assess", data / "inputs/figures.csv", "--accidents", "a.csv", "--format", "json")
    then, now = (json.loads(text) for text in ((data / "results.json").read_text(), today.out))
    assert [side["findings"][1]["steps"]["2"] for side in (then, now)] == ["passed", "failed"]
    run = cli("verify", folder / "archive", "--recalculate", "--trust", folder / "root.pem")
    assert (run.status, ": valid" in run.out) == (0, True), run.out


def test_a_new_form_is_read_by_todays_rules_whatever_it_answers(cli):
    shutil.copytree(FIXTURE, "copy", ignore=shutil.ignore_patterns("r2"))
    book = openpyxl.Workbook()
    book.active.append(["state", "year", "category", "employees_killed", "employees_injured"])
    book.active.append(["SE", 2024, "employees", "=1+1", 1])
    book.save("form.xlsx")
    command = ("receive", "form.xlsx", "--year", "2026", "--state", "SE", "--as", "accidents")
    run = cli(*command, "--config", "copy/railcst.toml")
    assert (run.status, "cell D2: holds a formula that was never" in run.err) == (2, True)
    assert not Path("copy/archive/2026/replies.jsonl").exists()


class TestRelease11:
    """Two B-B revisions, a text, a reply form, a closure, a withdrawn reply and two renewals."""

    @pytest.fixture(autouse=True)
    def _copy(self, tmp_path):
        shutil.copytree(FIXTURE.with_name("release-1.1"), tmp_path, dirs_exist_ok=True)

    def test_its_renewals_carry_it_past_the_signers_certificate(self, cli, time_machine):
        time_machine.move_to(datetime(2039, 1, 1, tzinfo=UTC))
        run = cli("verify", "--recalculate")
        assert (run.status, run.out.count(": valid")) == (0, 4), run.out
        shutil.rmtree("archive/renewals")
        assert cli("verify").status == 1

    def test_its_records_are_understood(self, cli):
        status = json.loads(cli("status", "--format", "json").out)
        owed = [(each["state"], each["what"], each["reply_by"]) for each in status["owed"]]
        assert owed == [("DE", "accidents", "2027-09-30"), ("DE", "plan", "2027-09-30")]
        assert re.search(r"BG closure +bg-authority@example.org +sent", cli("status").out)

    def test_its_reply_form_is_still_read(self, cli):
        findings = json.loads(cli("assess", "--state", "BG", "--format", "json").out)["findings"]
        assert (findings[1]["result"], findings[1]["firm"]) == ("acceptable", True)

    def test_its_output_folder_is_rebuilt_with_nothing_stale_or_set_aside(self, cli):
        Path("own").mkdir()
        Path("own/report.html").write_text(SHORT_REPORT)
        with Path("railcst.toml").open("a") as settings:
            settings.write('[documents]\ntemplates = "own"')
        assert cli("build", "--language", "en", "--state", "BG").status == 0
        letters = sorted(path.name for path in Path("output/2026").glob("*/*.pdf"))
        assert letters == ["BG.bg.pdf", "BG.en.pdf"]  # the second is the reading copy
        assert not list(Path("output").rglob("*edited*"))


class TestRelease12:
    """Two B-T revisions, a state's own figures, a silence, a reminder, texts and a renewal."""

    @pytest.fixture(autouse=True)
    def _copy(self, tmp_path):
        shutil.copytree(FIXTURE.with_name("release-1.2"), tmp_path, dirs_exist_ok=True)

    def test_it_verifies_and_a_notice_is_recalculated_from_itself(self, cli, time_machine):
        time_machine.move_to(datetime(2039, 1, 1, tzinfo=UTC))
        run = cli("verify", "--recalculate")
        assert (run.status, run.out.count(": valid")) == (0, 3), run.out
        notice = "archive/2026/r2/data/notices/DE.de.pdf"
        assert "gives the same results" in cli("verify", "--recalculate", notice).out

    def test_its_revisions_bind_the_records(self, cli):
        shutil.rmtree("archive/renewals")
        record = Path("archive/2026/dispatch.jsonl")
        record.write_bytes(record.read_bytes().replace(b"Queued", b"queued", 1))
        assert cli("verify").status == 1

    def test_its_records_are_understood(self, cli):
        status = json.loads(cli("status", "--format", "json").out)
        assert [(each["state"], each["what"], each["reply_by"]) for each in status["owed"]] == [
            ("BG", "causes", "2027-10-31"),
            ("DE", "accidents", "2026-12-15"),
            ("DE", "causes", "2027-11-30"),
            ("DE", "plan", "2027-11-30"),
        ]
        case = cli("status", "--state", "BG").out
        for told in ("reminder to the safety authority: sent", "sent by hand", "has not answered"):
            assert told in case

    def test_its_checked_figures_its_silence_and_its_texts_still_count(self, cli):
        results = json.loads(cli("assess", "--format", "json").out)
        assert 366 in [each["value"] for each in results["checked"]]
        assert (results["findings"][1]["state"], results["findings"][1]["final"]) == ("BG", True)
        run = cli(*ISSUE, "--dry-run", "--reason", "Nothing has changed")
        assert "No differences in findings or figures" in run.out
        assert "text" not in run.out.partition("Against archive/2026/r2")[2]

    def test_its_output_folder_is_rebuilt_with_nothing_stale_or_set_aside(self, cli):
        assert cli("build", "--html", "--language", "en", "--state", "BG").status == 0
        assert [*Path("output").rglob("*.pdf"), *Path("output").rglob("*edited*")] == []
