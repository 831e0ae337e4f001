"""The pages that a year's story does not reach: all states, overdue replies, and faults."""

import re
from datetime import UTC, datetime, timedelta
from pathlib import Path

from tests.support.browser import official, running_desk
from tests.support.workspace import ISSUE

_IN_A_WEEK = datetime.now(UTC) + timedelta(days=7)


def test_the_demo_with_all_states():
    with running_desk("practice", "--demo") as address, official(address) as user:
        assert "6 of 156" in user.text and "practice seal" in user.text
        assert "2 probable deteriorations, 4 possible deteriorations, 150" in user.go("Findings")
        assert "Step 4 compares the latest year with all earlier years" in user.go("Sweden")
        user.go("Figures")
        user.go("Czechia")
        user.go("345.5")
        assert "Say how the figure was checked" in user.go("Save it as checked")
        user.fill({"The right figure": "178,000,000", "Reason": "By letter of 3 February"})
        assert "The figure is corrected" in user.go("Save it as checked")
        assert re.findall(r"\S+ ✓ checked source \(2\)|source \(1\)", user.text) == [
            "178.0 ✓ checked source (2)"
        ]
        user.go("Drafts")
        user.go("English")
        user.page.go_back()
        user.go("English notice Sweden")
        user.page.go_back()
        user.go("Issue")
        assert "as a specimen" in user.go("Go on to check")
        user.go("Settings")
        user.go("The seal")
        user.go("on a card or token")
        user.page.goto(address.replace("/?", "/none?"))
        Path("practice/figures.csv").write_text("state,year,accidents\nSE,2024,many\n")
        assert "'many' is not a number" in user.go("Findings")


def test_who_is_overdue_is_reminded_and_a_silence_is_recorded(visitor, workspace, time_machine):
    workspace.set("documents", reply_by="2099-06-30", details_by=str(_IN_A_WEEK.date()))
    workspace.run(*ISSUE, "--state", "SE")
    workspace.run("send", "--year", "2026")
    workspace.run("send", "--year", "2026", "--by-hand")
    assert "Overdue" not in visitor.get("/replies").text
    time_machine.move_to(_IN_A_WEEK + timedelta(days=2))
    assert "Overdue" in visitor.get("/replies").text
    assert "Sweden: reminder to the authority" in visitor.get("/send/reminders").text
    action, fields = visitor.form("/replies", "/no-answer")
    page = visitor.post(action, **fields).text
    assert "No answer came" in page and "Overdue" not in page
    page = visitor.post("/replies/2026/1/withdraw", reason="Too early").text
    assert "Too early" in page and "Overdue" in page
