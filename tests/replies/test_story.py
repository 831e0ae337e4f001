"""A whole year through the commands, as docs/workflow.md tells it."""

import html
import io
import json
import re
import shutil
from datetime import date, timedelta
from pathlib import Path

import openpyxl
import pytest
from babel.dates import format_date

from railcst.settings import load_settings
from railcst.workflow.replies.following_up import follow_up
from tests.support.figures import write_rows
from tests.support.mailserver import mail_server
from tests.support.replies import BULGARIA, move_to, owed, receiving, status_of, write_form
from tests.support.workspace import ISSUE

pytestmark = pytest.mark.xdist_group("replies")
DELIVER = ("send", "--year", "2026", "--deliver")
TODAY = format_date(date.today(), "long", "en_GB")


def fill_in(form, answers, name):
    book = openpyxl.load_workbook(io.BytesIO(form))
    rows = list(book.active.iter_rows())
    (header,) = ([cell.value for cell in row] for row in rows if row[0].value == "state")
    for cells in (dict(zip(header, row, strict=True)) for row in rows):
        if victims := answers.get(str(cells["year"].value)):
            cells["name"].value = "Example halt"
            cells["employees_killed"].value, cells["employees_injured"].value = victims
    book.save(name)


def correct_figure(form, year, column, value, name):
    book = openpyxl.load_workbook(io.BytesIO(form))
    rows = list(book.active.iter_rows())
    header = [[cell.value for cell in row] for row in rows if row[0].value == "state"][-1]
    (cells,) = (dict(zip(header, row, strict=True)) for row in rows if row[1].value == year)
    cells[column].value, cells["note"].value = value, "A typing error"
    book.save(name)


def remind(cli, monkeypatch, inbox, today):
    """Whom the reminders reach on that day."""
    inbox.received.clear()
    with monkeypatch.context() as patches:
        move_to(patches, today)
        # The record keeps the real time, which must not seem to be long ago.
        patches.setattr("railcst.workflow.send.reminders.PAUSE", today - date(2000, 1, 1))
        run = cli(*DELIVER, "--reminders")
    assert run.status == 0, run.err
    return sorted(inbox.addresses)


def add_figures_of_2025(office):
    again = [row | {"year": "2025"} for row in office.rows if row["year"] == "2024"]
    write_rows(Path("figures.csv"), office.rows + again)


def next_years_follow_up(cli, office):
    """The rows of the report's table, the report's whole text, and the run's notes."""
    add_figures_of_2025(office)
    office.set("documents", templates=None)
    run = cli("build", "--year", "2027", "--html", "--language", "en")
    assert run.status == 0, run.err
    page = Path("output/2027/report.en.html").read_text()
    (table,) = re.findall(r'<table class="follow-up">.*?</table>', page, re.DOTALL)

    def text(markup):
        return " ".join(html.unescape(re.sub("<[^>]*>", " ", markup)).split())

    return [text(row) for row in table.split("<tr")[2:]], text(page), run.err


def test_from_the_check_of_the_figures_to_next_years_report(cli, office, monkeypatch):
    shutil.rmtree(office.archive)
    (true,) = (
        int(r["accidents"]) for r in office.rows if (r["state"], r["year"]) == ("DE", "2024")
    )
    office.revise("DE", 2024, accidents=true * 10)
    office.set("documents", figures_by="2099-02-15")
    with mail_server(office) as inbox:
        assert cli(*DELIVER, "--figures").status == 0
        assert owed(cli) == [("BG", "figures"), ("DE", "figures")]
        (workbook,) = inbox.to("de-authority@example.org")[0].iter_attachments()
        correct_figure(workbook.get_content(), 2024, "accidents", true, "Zahlen.xlsx")
        run = cli(*receiving("DE", "figures", "Zahlen.xlsx"), "--accept")
        assert re.search(rf"state's\n2024 +accidents +{true}0 +{true}\nDoubtful", run.out), run.err
        assert "Its note on 2024: A typing error" in run.out
        assert remind(cli, monkeypatch, inbox, date(2099, 2, 16)) == ["bg-authority@example.org"]

        inbox.received.clear()
        assert cli(*ISSUE, "--jobs", "1").status == 0
        assert cli(*DELIVER).status == 0
        assert owed(cli) == [
            ("BG", "accidents"),
            ("DE", "accidents"),
            ("DE", "causes"),
            ("DE", "plan"),
        ]

        (request,) = inbox.to("bg-authority@example.org")
        assert "30 June 2099" in " ".join(request.get_body().get_content().split())
        attached = {part.get_filename(): part.get_content() for part in request.iter_attachments()}
        assert list(attached) == ["BG.request.en.pdf", "BG.xlsx"]
        fill_in(attached["BG.xlsx"], BULGARIA, "Отговор.xlsx")
        run = cli(*receiving("BG", "accidents", "Отговор.xlsx"))
        assert "BG employees: possible deterioration → acceptable" in run.out
        assert status_of(cli)["years"][0]["correction_due"] == ["BG"]

        assert cli(*ISSUE, "--jobs", "1", "--reason", "Bulgaria has answered.").status == 0
        record = json.loads((office.revision(2) / "revision.json").read_text())
        archived = office.revision(2) / "data" / record["recipe"]["accidents"]
        assert archived.read_bytes() == Path("Отговор.xlsx").read_bytes()
        added = record["corrections"][0]["changes"]["accidents"]
        assert [(row["year"], row["added"]) for row in added] == [
            (year, True) for year in (2004, 2018, 2023, 2024)
        ]

        inbox.received.clear()
        assert cli(*DELIVER).status == 0
        assert inbox.addresses == [f"{a}@example.org" for a in ("bg-authority", "bg", "commission")]
        (closure,) = inbox.to("bg-authority@example.org")
        assert "Thank you for your reply" in closure.get_body().get_content()

        late = remind(cli, monkeypatch, inbox, date(2099, 7, 1))
        assert late == ["de-authority@example.org", "de@example.org"]

    for kind, file in (("causes", "report.pdf"), ("plan", "plan.pdf")):
        assert "in answer to r1" in cli(*receiving("DE", kind, file)).out
    assert (owed(cli), status_of(cli)["years"][0]["correction_due"]) == ([("DE", "accidents")], [])
    assert cli("verify", "--recalculate").status == 0

    case = json.loads(cli("status", "--state", "BG", "--format", "json").out)["case"]
    assert [step["title"] for step in case] == [
        "figures, to be checked: sent",
        "reminder to the safety authority: sent",
        "r1 issued: notice and request",
        "notice (r1): sent",
        "request for details of accidents (r1): sent",
        "details of accidents received",
        "r2 issued: notice",
        "notice (r2): sent",
        "closure of the request (r2): sent",
    ]

    rows, _, notes = next_years_follow_up(cli, office)
    assert "The accidents that BG sent" in notes
    assert [(row.split()[1], f"Received: {TODAY}" in row) for row in rows] == [
        ("Bulgaria:", True),
        ("Bulgaria:", False),
        ("Germany:", False),
        ("Germany:", True),
        ("Germany:", True),
    ]
    assert ("Never due" in rows[1], "No reply recorded" in rows[2]) == (True, True)


def test_without_a_record_of_replies_the_report_does_not_say_that_none_came(cli, office):
    rows, page, _ = next_years_follow_up(cli, office)
    assert (len(rows), "No reply" in page, "cannot say which were" in page) == (5, False, True)


def test_replies_that_come_after_the_next_report(cli, office):
    cli(*receiving("DE", "causes", "report.pdf"), "--date", date.today() - timedelta(1))
    add_figures_of_2025(office)
    assert cli(*ISSUE, "--jobs", "1", "--state", "BG").status == 0
    run = cli(*receiving("BG", "accidents", write_form(BULGARIA)))
    assert re.findall(r"Against (\d+)/r1", run.out) == ["2026", "2027"]

    latest, older = follow_up(load_settings(None), 2028, print)
    assert (latest.year, latest.replies_recorded, older.year) == (2027, False, 2026)
    # Germany's report came in time to be told in 2027.
    assert [(m.state, m.what, m.progress) for m in older.matters] == [
        ("BG", "accidents", "received"),
        ("DE", "accidents", "owed"),
        ("DE", "plan", "owed"),
    ]
