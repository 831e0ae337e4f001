"""What cannot be undone happens once, and only as it was checked."""

from pathlib import Path

import pytest

from railcst.desk import context
from railcst.desk.jobs import Job
from railcst.errors import Fault
from tests.support.mailserver import mail_server
from tests.support.workspace import ISSUE

CHECK = "/issue/check?language=en"


def test_two_clicks_and_a_second_tab_issue_once(visitor, workspace):
    action, fields = visitor.form(CHECK, "/sign/")
    first, second = (visitor.post(action, **fields) for _ in "12")
    assert first.request.path == second.request.path
    assert "Other work is under way" in visitor.post("/archive/verify").text
    assert "Revision 1 of 2026 is signed" in visitor.awaited(second)
    assert "Revision 1 of 2026 is signed" in visitor.post(action, **fields).text

    action, fields = visitor.form(f"{CHECK}&reason=Again", "/sign/")
    assert "Revision 2" in visitor.awaited(visitor.post(action, **fields))
    restarted = type(visitor)(workspace.folder)
    del fields["form_token"]
    assert "Nothing was signed" in restarted.awaited(restarted.post(action, **fields))
    assert not workspace.revision(3).exists()


def _add_a_text(_):
    Path("texts/2026").mkdir(parents=True)
    Path("texts/2026/SE.en.md").write_text("Unread words")


@pytest.mark.parametrize(
    "change",
    [
        lambda office: office.revise("AT", 2024, accidents=41),
        lambda office: office.set("issuer", signatory="Someone else"),
        lambda _: Path("own/report.html").write_text("<h1>Another report</h1>"),
        _add_a_text,
    ],
    ids=["figures", "settings", "template", "text"],
)
def test_nothing_is_signed_that_has_changed_since_it_was_checked(visitor, workspace, change):
    action, fields = visitor.form(CHECK, "/sign/")
    change(workspace)
    assert "Nothing was signed" in visitor.awaited(visitor.post(action, **fields))
    assert not workspace.revision().exists()


def test_messages_leave_once_and_only_for_the_addresses_that_were_shown(visitor, workspace):
    workspace.run(*ISSUE, "--state", "AT")
    with mail_server(workspace) as inbox:
        action, fields = visitor.form("/send/letters", "/deliver")
        workspace.set("recipients.AT", email="other@example.org")
        assert "Nothing was sent" in visitor.awaited(visitor.post(action, **fields))
        action, fields = visitor.form("/send/letters", "/deliver")
        for _ in "12":
            assert "2 messages sent" in visitor.awaited(visitor.post(action, **fields))
    assert sorted(inbox.addresses) == ["commission@example.org", "other@example.org"]


def test_what_a_practice_seal_seals_is_a_specimen_and_has_no_way_to_the_server(visitor, workspace):
    workspace.set("signing", pkcs12=None, trust=None)
    workspace.set("mail", host="127.0.0.1")
    for _ in "12":
        assert "The practice seal is ready" in visitor.post("/settings/practice-seal").text
    action, fields = visitor.form(CHECK, "/sign/")
    assert "all of them specimens" in visitor.awaited(visitor.post(action, **fields))
    page = visitor.get("/send/letters").text
    assert "/write" in page and "/deliver" not in page


def test_work_that_ends_while_its_page_is_filled_still_shows_why(visitor, monkeypatch):
    job = Job("issue", "Signing the documents", "issue", "/issue", None)

    def start(jobs, *_):
        return jobs.by_id.setdefault(job.id, job)

    def ending_meanwhile(*arguments, **values):
        job.faults = (Fault("Nothing was signed."),)
        return context.render(*arguments, **values)

    monkeypatch.setattr("railcst.desk.jobs.Jobs.start", start)
    monkeypatch.setattr("railcst.desk.pages.year.render", ending_meanwhile)
    action, fields = visitor.form(CHECK, "/sign/")
    assert "Nothing was signed" in visitor.awaited(visitor.post(action, **fields))
