"""What a correction tells each state: its own reason, and the dates that it really has."""

import json
import re
from datetime import date
from pathlib import Path

import pytest

from railcst.errors import InputError
from railcst.results.changes import Changes, Correction
from railcst.signing.specimen_key import practice_seal
from railcst.workflow.publish.reasons import reason_given, states_named
from tests.support.mailserver import mail_server
from tests.support.replies import CONFIRMING, move_to, receiving, status_of, write_form
from tests.support.workspace import ISSUE

pytestmark = pytest.mark.xdist_group("replies")
CORRECT = (*ISSUE, "--jobs", "1", "--reason", "Bulgaria has answered.")
DELIVER = ("send", "--year", "2026", "--deliver")
FIRST, LATE = "2099-06-30", date(2099, 7, 15)


def dates(cli):
    return {
        (m["state"], m["what"], *m["categories"]): m["reply_by"] for m in status_of(cli)["owed"]
    }


def test_a_reason_for_one_state_reaches_no_other(cli, office):
    cli(*receiving("BG", "accidents", write_form(CONFIRMING)))
    office.revise("DE", 2020, track_km=60000)
    warning = "Germany (DE) would read a reason that names Bulgaria (BG)"
    assert warning in cli(*CORRECT, "--dry-run").err
    own = ("--reason-for", "Germany=A length of track was revised.")
    run = cli("build", "--html", *CORRECT[1:], *own)
    assert (run.status, "would read" in run.err) == (0, False)
    pages = [Path(f"output/2026/notices/{code}.en.html").read_text() for code in ("BG", "DE")]
    assert [("Bulgaria has" in page, "A length of" in page) for page in pages] == [
        (True, False),
        (False, True),
    ]
    assert "for France (FR), so no letter" in cli(*CORRECT, "--dry-run", "--reason-for", "FR=x").err


def test_a_states_own_reason_prevails_in_every_language():
    correction = Correction(2, LATE, "All", Changes(), (("de", "Alle"),), (("SE", "Ours"),))
    readers = [("de", "SE"), ("de", "DE"), ("en", None)]
    assert [correction.reason_in(*reader) for reader in readers] == ["Ours", "Alle", "All"]
    assert correction.of_state("SE").reason_in("de") == "Ours"
    assert "Ours" not in repr(correction.of_state("DE"))


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("Bulgariens Angaben liegen vor.", {"BG"}),
        ("Dane z Bułgarii i Szwecji", {"BG", "SE"}),
        ("Στοιχεία της Βουλγαρίας", {"BG"}),
        ("Les données de l’Allemagne", {"DE"}),
        ("BG has answered.", {"BG"}),
        ("Slovakia, not the Czech Republic", {"SK", "CZ"}),
        ("An IT fault: NO figure of the virology unit changed.", set()),
    ],
)
def test_the_states_that_a_reason_names(text, named):
    assert states_named(text, also_by_code={"BG"}) == named


@pytest.mark.parametrize(
    ("reason", "own", "message"),
    [
        ("", ["SE=x"], "needs --reason"),
        ("x", ["SE"], "not like SE="),
        ("x", ["Atlantis=x"], "not a state"),
        ("x", ["SE=x", "Sweden=y"], "SE has two reasons"),
    ],
)
def test_a_faulty_reason_for_a_state(reason, own, message):
    with pytest.raises(InputError, match=message):
        reason_given(reason, (), own)


def test_only_a_new_duty_needs_a_date_in_the_future(cli, office, monkeypatch):
    move_to(monkeypatch, LATE)
    office.revise("DE", 2020, track_km=60000)
    assert f"Reports are asked for by {FIRST}: DE" in cli(*CORRECT, "--dry-run").out

    cli(*receiving("BG", "accidents", write_form(CONFIRMING)))
    run = cli(*CORRECT)
    assert (
        run.status,
        "has passed, and would be a new deadline for Bulgaria (BG)." in run.err,
    ) == (2, True)

    office.set("documents", reply_by="2099-12-31")
    assert "stand, whatever the settings say: Germany (DE)" in cli(*CORRECT).err
    assert dates(cli) == {
        ("BG", "causes", "employees"): "2099-12-31",
        ("DE", "accidents", "others"): FIRST,
        ("DE", "causes", "others"): FIRST,
        ("DE", "plan", "others"): FIRST,
    }


def test_a_further_finding_has_its_own_date(cli, office):
    for year in range(2018, 2025):  # too many in every year for one accident to matter
        office.revise("DE", year, employees_killed=90, total_killed="")
    office.set("documents", reply_by="2099-12-31")
    assert cli(*CORRECT).status == 0
    found = dates(cli)
    assert [found["DE", "causes", each] for each in ("others", "employees")] == [
        FIRST,
        "2099-12-31",
    ]


def test_a_state_whose_date_is_moved_is_told_and_no_other(cli, office):
    with mail_server(office) as inbox:
        cli(*DELIVER)
        office.set("recipients.DE", reply_by="2020-01-01")
        assert "recipients.DE.reply_by: 2020-01-01 has passed" in cli(*CORRECT).err
        office.set("recipients.DE", reply_by="2099-11-30")
        office.set("documents", details_by=FIRST)
        assert f"notice to DE: {FIRST} → 2099-11-30" in cli(*CORRECT).out
        assert dates(cli)["DE", "causes", "others"] == FIRST  # until the letter has left
        inbox.received.clear()
        cli(*DELIVER)
        assert {"de@example.org", "bg@example.org"} & set(inbox.addresses) == {"de@example.org"}
    found = dates(cli)
    assert [found["DE", what, "others"] for what in ("causes", "accidents")] == [
        "2099-11-30",
        FIRST,
    ]


def test_a_practice_seal_makes_a_specimen_and_keeps_apart_from_real_revisions(cli, office):
    seal, real = practice_seal("key-secret"), dict(office.settings["signing"])
    Path("practice.p12").write_bytes(seal.pkcs12)
    Path("practice.pem").write_bytes(seal.certificate)
    office.set("signing", pkcs12="practice.p12", trust=[*real["trust"], "practice.pem"])
    assert "practice seal, which cannot correct" in cli(*CORRECT).err
    assert not office.revision(2).exists()

    office.archive.rename("real")
    assert cli(*ISSUE, "--jobs", "1", "--state", "BG").status == 0
    assert json.loads((office.revision() / "revision.json").read_text())["specimen"]
    office.set("signing", pkcs12=real["pkcs12"])
    assert re.search("as the specimen .* name a new folder under `archive`", cli(*ISSUE).err)
