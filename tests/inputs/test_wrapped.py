"""A table inside a message or a signed file, and the true cause where one cannot be read."""

import base64
from email.message import EmailMessage
from pathlib import Path

import pytest

from railcst.earlier_releases import Rules
from railcst.inputs.cells.opening import open_sheets
from railcst.inputs.files import InputFile
from railcst.inputs.log import Log
from railcst.inputs.sheets import Dialect
from tests.support.reading import problems, read, spreadsheet
from tests.support.saving import by_openpyxl, read_named, zipped
from tests.support.tools import run_tool

CSV = b"state,year,accidents\nSE,2024,55\n"
GRID = [["state", "year", "accidents"], ["SE", 2024, 55]]
FIGURES = {"SE": {2024: {"accidents": 55}}}
ASICE = {
    "mimetype": "application/vnd.etsi.asic-e+zip",
    "SE.csv": CSV,
    "META-INF/signatures0.xml": "<?xml version='1.0'?><a/>",
}


def message(*attached, body="The form is attached.\n"):
    mail = EmailMessage()
    mail["From"], mail["Subject"] = "authority@example.org", "Re: request"
    mail.set_content(body)
    for name, kind, content in attached:
        mail.add_attachment(content, *kind.split("/"), filename=name)
    return mail


def test_the_attached_table_is_read_and_the_rest_is_not():
    mail = message(
        ("logo.png", "image/png", b"\x89PNG"),
        ("letter.pdf", "application/pdf", b"%PDF-1.7"),
        ("Svår.xlsx", "application/octet-stream", by_openpyxl({"a": GRID})),
        body="state,year,accidents\nSE,2024,1\n",
    )
    for content in (mail.as_bytes(), mail.as_bytes().replace(b"\n", b"\r\n")):
        figures, (note,) = read_named("reply", content)
        assert figures == FIGURES
        assert note.startswith("reply, file 'letter.pdf': this is a PDF")


def test_a_forwarded_and_zipped_table_is_found_and_its_faults_are_placed():
    outer = message()
    outer.add_attachment(message(("a.zip", "application/zip", zipped({"SE.csv": CSV}))))
    assert read(outer.as_bytes()).figures == FIGURES
    wrong = message(("SE.csv", "text/csv", CSV.replace(b"55", b"x"))).as_bytes()
    assert problems(wrong)[0].startswith("f.csv, file 'SE.csv', row 2, column accidents:")


def test_a_title_that_looks_like_a_message_is_a_title():
    assert read(b"From: the authority\nSubject: figures\n\n" + CSV).figures == FIGURES


def test_a_message_that_is_cut_short_gives_no_figure():
    whole = message(("SE.csv", "text/csv", CSV)).as_bytes()
    assert "damaged or cut short" in problems(whole[: whole.rindex(b"\n--") - 5])[0]


def test_the_limits_hold_in_a_message():
    head = b"MIME-Version: 1.0\nContent-Type: multipart/mixed; boundary=b\n\n"
    assert "limit of 1,000 files" in problems(head + b"--b\n\nx\n" * 1001 + b"--b--\n")[0]
    assert "limit of 500,000 lines" in problems(head + b"\n" * 500_000)[0]
    mail = message(("SE.csv", "text/csv", CSV))
    for _ in range(6):
        mail = message(("m.eml", "application/octet-stream", mail.as_bytes()))
    assert "packed again and again" in problems(mail.as_bytes())[0]


def test_a_signed_container_is_opened_with_a_note():
    figures, (note,) = read_named("SE.asice", zipped(ASICE))
    assert figures == FIGURES
    assert "the signature is not checked" in note


def test_what_openssl_signs_is_opened_and_what_it_encrypts_is_named(tmp_path):
    key, certificate, table, out = (tmp_path / name for name in ("k", "c", "t", "out"))
    curve = ("-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-subj", "/CN=a")
    run_tool("openssl", "req", "-x509", *curve, "-keyout", key, "-out", certificate)
    sign = ("-sign", "-signer", certificate, "-inkey", key)

    def cms(content, *options):
        table.write_bytes(content)
        run_tool("openssl", "cms", "-binary", "-in", table, "-out", out, *options)
        return out.read_bytes()

    signed = cms(CSV, *sign, "-nodetach", "-outform", "DER")
    mail = message(("SE.csv", "text/csv", CSV)).as_bytes()
    streamed = cms(CSV, *sign, "-nodetach", "-stream", "-outform", "DER")
    for content in (signed, streamed, cms(mail, *sign, "-nodetach"), cms(mail, *sign)):
        assert read(content).figures == FIGURES
    assert "damaged or cut short" in problems(signed[:60])[0]
    assert "in Base64" in problems(base64.encodebytes(signed))[0]
    assert "a signature alone" in problems(cms(CSV, *sign, "-outform", "DER"))[0]
    assert "an encrypted file or message" in problems(cms(mail, "-encrypt", certificate))[0]


def outlook_message():
    """It is a compound file like an xls file, with another name in its directory."""
    content = spreadsheet("xls", GRID)
    at, name = content.index("Workbook".encode("utf-16-le")), "__properties_version1.0"
    entry = name.encode("utf-16-le").ljust(64, b"\0") + (2 * len(name) + 2).to_bytes(2, "little")
    return content[:at] + entry + content[at + 66 :]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (message().as_bytes(), "a message with no table attached"),
        (outlook_message(), "a message in Outlook's own format"),
        (zipped({"Index/Document.iwa": b"\0", "preview.jpg": b"\xff\xd8\xff"}), "Apple's Numbers"),
        ("Reply\nState code,Year or period,Killed\nBG,2024,4\n", "row 3: the row of column names"),
        ("BG,2004-2009,employees,1,0\n", "row 1: the row of column names is missing"),
        ("period,Annual – Number – Total – Austria\n2024,38\n", "one series a column"),
        ("period,Eurostat/tran_sf_railac/A.NR.TOTAL.AT\n2024,38\n", "one series a column"),
    ],
    ids=lambda each: each[:20] if isinstance(each, str) else "",
)
def test_the_true_cause_is_named(content, cause):
    (fault,) = problems(content)
    assert cause in fault


@pytest.mark.parametrize(("name", "label"), [("", ""), (",geo_label.en", ",Austria")])
def test_rsdmx(name, label):
    found = read(
        f",freq,unit,accident,geo{name},obsTime,obsValue,OBS_FLAG\n"
        f"1,A,NR,TOTAL,AT{label},2023,54,NA\n2,A,NR,TOTAL,AT{label},2024,38,NA\n"
    )
    assert found.figures == {"AT": {2023: {"accidents": 54}, 2024: {"accidents": 38}}}


def test_what_release_1_1_passed_over_in_a_zip_file_stays_unread():
    mail = message(("SE.xlsx", "application/octet-stream", by_openpyxl({"a": GRID})))
    content = zipped({"a.csv": CSV, "b.asice": zipped(ASICE), "c.eml": mail.as_bytes()})

    def tables(rules):
        sheets = open_sheets(InputFile(Path("f"), content, rules=rules), Dialect(), Log())
        return sum(sheet.rows[0].cells[0] == "state" for sheet in sheets)

    assert (tables(Rules(inputs=2)), tables(Rules())) == (1, 3)
