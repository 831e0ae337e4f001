"""A year at the desk, in a real browser: from an empty folder to a renewed archive."""

import io
import json
import re
import zipfile
from datetime import date, timedelta
from pathlib import Path

import docx
import openpyxl

from tests.support.browser import official, running_desk
from tests.support.figures import bundled_rows, changed, write_rows
from tests.support.mailserver import mail_server
from tests.support.replies import BULGARIA, write_form
from tests.support.workspace import SHORT_REPORT

TODAY = date.today()
OFFICE = Path("office")


def test_a_year_without_a_terminal(cli, pki, workspace):
    with (
        mail_server(workspace) as inbox,
        running_desk(OFFICE) as address,
        official(address) as user,
    ):
        set_up(user, pki, workspace.settings["mail"]["port"])
        add_figures(user)
        hear_bulgaria(user, inbox)
        write_drafts(user)
        first = issue(user)
        send(user, inbox)
        file_replies_and_correct(user, inbox)
        keep(user)
    # The commands see what the desk has done.
    config = ("--config", OFFICE / "railcst.toml")
    assert cli("verify", "--recalculate", "--digest", first, *config).status == 0
    owed = json.loads(cli("status", "--format", "json", *config).out)["owed"]
    assert [(each["state"], each["what"]) for each in owed] == [("DE", "accidents"), ("DE", "plan")]
    stored = b"".join(path.read_bytes() for path in OFFICE.rglob("*") if path.is_file())
    assert b"key-secret" not in stored


def set_up(user, pki, port):
    assert "Not yet known" in user.go("Set up this folder")
    for empty in ("Findings", "Drafts", "Issue", "Send", "Replies", "Archive", "Settings"):
        user.go(empty)
    user.go("Who issues")
    user.fill({"Name of the office": "Example <b>Office</b>", "Email address": "targets"})
    assert "'targets' is not an e-mail address" in user.go("Save")
    assert user.page.get_by_label("Name of the office").input_value() == "Example <b>Office</b>"
    user.fill({"Email address": "targets@example.org"})
    assert "Example <b>Office</b>, targets@example.org" in user.go("Save")
    user.go("The seal")
    user.fill(
        {
            "The seal’s file": pki["signer.p12"],
            "The authority’s root certificate": pki["root.pem"],
            "Web address of a time-stamp service": pki.timestamp_url,
        }
    )
    user.go("Save")
    user.go("Dates for the answers")
    user.fill({"For a state's report on the causes": str(TODAY + timedelta(days=90))})
    user.go("Save")
    user.go("The mail server")
    connection = "Not encrypted, for a server on this computer"
    user.fill({"Name of the server": "127.0.0.1", "Port": str(port), "How to connect": connection})
    user.go("Save")
    user.go("The recipients")
    rows = [
        "Commission\tExample Directorate\tcommission@example.org",
        "Bulgaria\tExample Ministry\tbg@example.org\tExample Authority\tbg-nsa@example.org",
        "DE\t\tde@example.org",
    ]
    user.fill({"Paste rows from a spreadsheet": "\n".join(rows)})
    assert "Saved: 3 recipients" in user.go("Save these rows")
    user.go("Bulgaria")


def add_figures(user):
    user.go("Figures")
    Path("wrong.csv").write_text("state,year,accidents\nBG,2024,many\n")
    user.fill({"Drop files here, or choose them": Path("wrong.csv")})
    assert "wrong.csv, row 2, column accidents: 'many' is not a number" in user.go("Add the files")
    rows = changed(bundled_rows("BG", "DE", since=2016), "BG", 2024, accidents=400)
    Path("km.csv").write_text("state,year,train_km\nDE,2024,1000000000\n")
    files = [Path("km.csv"), write_rows(Path("mine.csv"), rows)]
    user.fill({"Drop files here, or choose them": files})
    assert "2 states; 2016–2024" in user.go("Add the files")
    assert "Moved: downloads/mine.csv" in user.go("Move up")
    user.go("Germany")
    user.go("1,")
    user.fill({"The right figure": "1.234"})
    assert "could be read in two ways" in user.go("Save it as checked")
    assert "A finding hangs on a doubtful figure: Bulgaria" in user.go("The year")
    user.go("Findings")
    assert "What would tip the assessment of 2027" in user.go("Germany")
    user.fill({"Figure": "Significant accidents", "Year": "2024", "Value": "250"})
    assert "Now Germany: others ▲ Probable" in user.go("Try it")
    assert not (OFFICE / "checked.csv").exists()


def hear_bulgaria(user, inbox):
    user.go("Figures")
    user.go("Bulgaria")
    assert "1 message" in user.go("Ask this state to check")
    assert "1 message sent" in user.go("Send 1 message")
    book = openpyxl.load_workbook(OFFICE / "output/2026/figures/BG.xlsx")
    (mistyped,) = (cell for row in book.active for cell in row if cell.value == 400)
    mistyped.value = int(bundled_rows("BG", since=2024)[0]["accidents"])
    book.save("BG.xlsx")
    said = receive(user, "BG.xlsx", "Bulgaria", "Its own figures")
    assert "Significant accidents, 2024 400" in said and "Your figures stand" in said
    assert "They are accepted" in user.go("Accept the state’s figures")
    user.go("Figures")
    assert "Checked figures" in user.go("Bulgaria")
    assert inbox.addresses == ["bg-nsa@example.org"]


def receive(user, name, state, kind):
    user.go("Replies")
    user.fill({"Drop a reply here, or choose it": Path(name), "From": state, "What it is": kind})
    return user.go("File it")


def write_drafts(user):
    user.go("Drafts")
    user.go("Add a Word file")
    words = docx.Document()
    words.add_paragraph("Two states were assessed this year.")
    words.save("Summary.docx")
    user.fill({"Drop a Word file here, or choose one": Path("Summary.docx")})
    assert "summary.en.docx" in user.go("Save the text")
    assert "Two states were assessed this year." in user.go("English")
    user.page.go_back()
    assert "Probable deterioration" in user.go("English notice Germany")
    user.page.go_back()
    # A change from outside shows at once, and spares the test five long reports.
    (OFFICE / "own").mkdir()
    (OFFICE / "own/report.html").write_text(SHORT_REPORT)
    settings = OFFICE / "railcst.toml"
    settings.write_text(settings.read_text().replace("# templates = ", 'templates = "own" # '))
    assert "The drafts are built" in user.go("Build the PDFs")
    assert user.download("DE.de.pdf").startswith(b"%PDF")


def issue(user):
    user.go("Issue")
    user.fill(dict.fromkeys(("German", "Hungarian", "Italian", "Dutch"), False))
    assert "Bulgaria: employees △ Possible deterioration not yet final" in user.go("Go on to check")
    user.fill({"Password or PIN of the seal": "wrong"})
    assert "the password is wrong" in user.go("Sign and archive")
    user.go("Go back, and try again")
    user.fill({"Password or PIN of the seal": "key-secret"})
    said = user.go("Sign and archive")
    assert "Revision 1 of 2026 is signed and archived" in said
    return re.search("[0-9a-f]{128}", said)[0]


def send(user, inbox):
    assert "5 messages" in user.go("Go on to send them")
    assert "5 messages sent" in user.go("Send 5 messages")
    assert "Every letter of 2026 has been sent" in user.go("Send")
    assert len(inbox.addresses) == 1 + 5


def file_replies_and_correct(user, inbox):
    Path("Ursachen.html").write_text("<script>alert(1)</script>")
    assert "is filed as entry 2" in receive(
        user, "Ursachen.html", "Germany", "Report on the causes"
    )
    assert user.download("Ursachen.html") == b"<script>alert(1)</script>"
    user.go("Withdraw")
    said = receive(user, write_form(BULGARIA), "Bulgaria", "Details of accidents")
    assert "not yet final Details of accidents are asked for ✓ Acceptable final" in said
    user.go("Issue a correction")
    assert "Say why the year is issued again" in user.go("Go on to check")
    user.fill({"Why is it corrected?": "Details of accidents have come."})
    assert "these get a new letter: Bulgaria" in user.go("Go on to check")
    user.fill({"Password or PIN of the seal": "key-secret"})
    assert "Revision 2 of 2026" in user.go("Sign and archive")
    user.go("Go on to send them")
    user.go("Write the messages as files")
    written = zipfile.ZipFile(io.BytesIO(user.download("Download them"))).namelist()
    assert sorted(written) == ["BG.closure.eml", "BG.notice.eml", "commission.report.eml"]
    assert "3 messages recorded as sent" in user.go("I have sent them all")
    assert len(inbox.addresses) == 1 + 5
    user.go("Findings")
    assert "Details of accidents received" in user.go("Bulgaria")
    assert "File the replies as they come" in user.go("The year")


def keep(user):
    user.go("Archive")
    assert "The archive is valid" in user.go("Verify the archive")
    user.go("Archive")
    assert "Renewal 1 covers the archive" in user.go("Renew the archive")
    user.go("Archive")
    whole = zipfile.ZipFile(io.BytesIO(user.download("The whole archive"))).namelist()
    assert {"archive/2026/r2/revision.json", "archive/renewals/1/covered.txt"} <= set(whole)
    user.go("Revision 1")
    signed = (OFFICE / "archive/2026/r1/data/notices/BG.bg.pdf").read_bytes()
    assert user.download("BG.bg.pdf") == signed
