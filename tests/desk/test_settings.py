"""The desk writes the settings file, and keeps what its users have written there."""

import io
import re
import tomllib
from datetime import date
from pathlib import Path

import pytest

from railcst import InputError
from railcst.inputs.files import InputFile
from railcst.settings import load_settings
from railcst.settings.writing import change_settings
from railcst.workflow.prepare.own_files import add_figures
from railcst.workflow.prepare.recipients import pasted_recipients

CONFIG = Path("railcst.toml")


def comments():
    return re.findall(r"#[^#\r\n]*", CONFIG.read_text())


def test_every_comment_stays_and_a_new_key_stands_in_its_own_section(cli):
    cli("init")
    before = comments()
    values = {
        ("data",): ["a.csv", "b.csv"],
        ("checked",): "mine.csv",
        ("issuer", "name"): 'An "Office"',
        ("documents", "reply_by"): date(2027, 9, 30),
        ("recipients", "commission", "email"): "commission@example.org",
        ("recipients", "SE", "email"): ["se@example.org"],
    }
    for _ in "12":
        settings = change_settings(CONFIG, values)
    assert comments() == before
    assert (settings.issuer.name.default, settings.checked.name) == ('An "Office"', "mine.csv")
    assert settings.recipient("SE").email == ("se@example.org",)
    text = CONFIG.read_text()
    assert text.index('\nemail = "commission@') < text.index("# [recipients.SE]")


def test_comments_in_a_list_or_beside_a_removed_key_stay_too():
    CONFIG.write_bytes(
        b'data = [\r\n "a#.csv", # ours\r\n]\r\n[mail]\r\nport = 25 # ask first\r\nhost = "a"\r\n'
    )
    change_settings(CONFIG, {("data",): ["b.csv"], ("mail", "port"): None})
    assert [each.strip() for each in comments()] == ["# ours", "# ask first"]
    assert tomllib.loads(CONFIG.read_text()) == {"data": ["b.csv"], "mail": {"host": "a"}}
    assert CONFIG.read_bytes().count(b"\n") == CONFIG.read_bytes().count(b"\r\n")


def test_a_form_changes_only_what_was_changed_in_it(visitor):
    signatory = 'signatory = { de = "Leiterin", en = "Head" }'
    CONFIG.write_text(f'[issuer]\nname = "Changed outside"\n{signatory}\n')
    fields = {"name": "Old", "was.name": "Old", "signatory": "Director", "was.signatory": "Head"}
    visitor.post("/settings/issuer", **fields)
    assert tomllib.loads(CONFIG.read_text())["issuer"] == {
        "name": "Changed outside",
        "signatory": {"de": "Leiterin", "en": "Director"},
    }


@pytest.mark.parametrize(
    ("form", "fields", "message"),
    [
        ("mail", {"port": "99999", "host": "kept.example.org"}, "less than or equal to 65535"),
        ("dates", {"reply_by": "soon"}, "is not a date"),
        ("seal", {"key": (io.BytesIO(b"junk"), "a.p12")}, "not a PKCS#12 file"),
        ("seal", {"trust": (io.BytesIO(b"junk"), "a.pem")}, "not a certificate"),
        ("issuer", {"logo": (io.BytesIO(b"junk"), "a.png")}, "is no image"),
    ],
)
def test_a_wrong_value_is_shown_at_its_field_and_nothing_is_saved(visitor, form, fields, message):
    before, name = CONFIG.read_bytes(), next(iter(fields))
    page = visitor.post(f"/settings/{form}", **fields).text
    assert message in re.search(f'id="{name}-fault">(.*)', page)[1]
    assert CONFIG.read_bytes() == before
    assert not list(Path().glob("*/a.*"))


def test_rows_are_pasted_under_their_own_headings():
    CONFIG.write_text('[recipients.Sweden]\nname = "Kept"\n')
    rows = (
        'E-mail\tState\tAddress\tName\r\na@example.org; b@example.org\tSE\t"1 Gatan\nStaden"\t\r\n'
    )
    own = change_settings(CONFIG, pasted_recipients(CONFIG, rows)).recipient("SE")
    assert (own.name.default, own.address.default) == ("Kept", ("1 Gatan", "Staden"))
    assert own.email == ("a@example.org", "b@example.org")


def test_every_faulty_row_is_named():
    CONFIG.write_text("")
    with pytest.raises(InputError) as caught:
        pasted_recipients(CONFIG, "Swedn\t\ta@example.org\nAT\t\tat.example.org\nBE\t\t\t\t\tx")
    assert [fault.place.removeprefix("The pasted rows, ") for fault in caught.value.faults] == [
        "row 1",
        "row 2, column Email",
        "row 3",
    ]


def test_a_new_download_goes_ahead_of_its_dataset_alone(cli):
    cli("init")
    header = b"unit,accident,geo,TIME_PERIOD,OBS_VALUE\nNR,TOTAL,SE,2024,"
    files = {"own.csv": b"state,year,accidents\nSE,2024,1", "old.csv": header + b"2"}
    files |= {"km.csv": b"state,year,train_km\nSE,2024,9000000", "new.csv": header + b"3"}
    for name, content in files.items():
        add_figures(CONFIG, [InputFile(Path(name), content)])
    assert [path.stem for path in load_settings(None).data] == ["own", "new", "old", "km"]
    with pytest.raises(InputError, match="table of single accidents"):
        add_figures(CONFIG, [InputFile(Path("a.csv"), b"state,year,category\nSE,2024,others")])


def test_init_makes_a_practice_seal_and_replaces_none(cli):
    assert cli("init", "--practice-seal").status == 0
    key = load_settings(None).signing.pkcs12
    assert key.parent.stat().st_mode & 0o077 == 0
    run = cli("init", "--practice-seal")
    assert (run.status, "a seal is named already" in run.err) == (2, True)
