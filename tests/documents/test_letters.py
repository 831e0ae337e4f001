"""What a ministry and a safety authority read."""

from dataclasses import replace
from pathlib import Path

import pytest

from railcst import InputError
from railcst.documents.content.plan import languages_by_state, plan
from railcst.documents.plain_text import cover
from railcst.results.changes import Correction, compare
from railcst.results.stored import as_stored
from railcst.workflow.publish.reasons import reason_given
from tests.support.figures import bundled_rows, write_rows
from tests.support.letters import drafted, letter, text_of
from tests.support.replies import BULGARIA

COMMISSION = """
[recipients.commission]
name = { en = "Example Directorate", de = "Beispieldirektion" }
address = ["4 Example Avenue"]
email = "commission@example.org"
"""


def first_page(state, **options):
    return letter(state, **options).partition("Yours faithfully")[0]


def lacking(text, *phrases):
    return [phrase for phrase in phrases if phrase not in text]


def test_a_firm_finding_states_a_duty_and_holds_out_no_hope():
    text = first_page("SE", toml=f"[documents]\nreply_by = 2026-09-30{COMMISSION}")
    assert not lacking(
        text,
        "Notification under Article 5(b) of Decision 2009/460/EC Dear",
        "Probable deterioration of safety performance (final result)",
        "is 280% above your state’s limit",  # 10.86 against 2.86
        "not the first such excess in three years",
        "Compared with 2020–2023, there were more significant accidents in 2024",
        "On the figures reported, this result is final.",
        "no answer can change the result",
        "If a figure is corrected, you will receive a corrected notice.",
        "your state must send the Commission a report",
        "A safety enhancement plan sets out",
        "Example Directorate, 4 Example Avenue, commission@example.org",
        "30 September 2026",
    )
    assert not any(word in text for word in ("not yet final", "could change", "on behalf of"))


def test_a_finding_that_is_not_firm_says_so_and_owes_nothing_yet():
    text = first_page("BG", toml="[documents]\nreply_by = 2026-09-30")
    assert not lacking(
        text,
        "Notification of results (some results not yet final)",
        "Possible deterioration of safety performance (result not yet final)",
        "significant accidents in 2024 stayed within",
        "If the result is confirmed, Article 5(a)",
        "No deadline runs",
    )
    assert not any(word in text for word in ("must", "30 September", "enhancement plan"))


def test_the_deadline_follows_the_final_findings_and_the_others_come_after_it():
    text = first_page("BG", year=2020, toml="documents.reply_by = 2026-09-30")
    phrases = ("(some results not yet final)", "category: Employees", "must send", "30 September")
    places = [text.index(phrase) for phrase in (*phrases, "Level crossing users; Others")]
    assert places == sorted(places)


def test_without_a_deadline_the_notice_says_that_there_is_none():
    assert "The Decision sets no deadline" in first_page("PT")


@pytest.mark.parametrize(
    ("role", "body"), [("agency", "Union Agency for Railways"), ("commission", "Commission")]
)
@pytest.mark.parametrize("kind", ["notice", "request"])
def test_the_capacity_in_which_we_write(kind, role, body):
    text = letter("SE", kind, toml=f"issuer.role = '{role}'")
    assert f"We write on behalf of the European {body}" in text


def test_the_annex_speaks_of_persons_and_owns_its_readings():
    assert not lacking(
        letter("BE"),
        "the limit amounts to 0.29 FWSI a year",
        "Chance alone can explain up to",
        "The readings applied here are our own.",
    )


def test_any_warning_on_the_figures_behind_an_adverse_finding_is_passed_on():
    warning = "Other persons seriously injured: zero in every state"
    germany, austria = letter("DE"), letter("AT")
    assert (warning in germany, warning in austria, "Passenger-km:" in germany) == (
        True,
        False,
        False,
    )


def test_where_the_cst_is_the_limit_the_four_steps_are_said_to_stand_in():
    sentence = "the four steps of section 3.2 stand in"
    assert (sentence in letter("HR"), sentence in letter("AT")) == (True, False)


def test_the_request_says_what_the_point_obliges_and_what_silence_means():
    dates = "[documents]\nreply_by = 2026-09-30\ndetails_by = 2026-05-31"
    bulgaria, norway = letter("BG", "request", toml=dates), letter("NO", "request")
    assert not lacking(
        bulgaria,
        "Employees 2020–2024 2018–2019 2004–2009",
        "worst single accident of the recent years as a whole",
        "The details for the earlier years",
        "We have assumed 2004–2009, but other years may have been used",
        "Your answer could change the result",
        "31 May 2026. If no answer has come by then",
    )
    assert not lacking(norway, "cannot change this year’s results", "Without an answer")
    assert not any(word in bulgaria for word in ("obligatory", "30 September"))
    assert not any(word in norway for word in ("The details for the earlier", "2013/753"))


def test_norway_is_bound_through_the_eea_agreement_and_given_no_address():
    write_rows(Path("f.csv"), [row | {"state": "NO"} for row in bundled_rows("SE")])
    text = letter("NO", toml=f'data = "f.csv"\ndocuments.reply_by = 2026-09-30{COMMISSION}')
    assert not lacking(
        text,
        "under the EEA Agreement (Annex XIII, point 42eb)",
        "Article 5(b) of the Decision requires a report",
        "EFTA Surveillance Authority and the Standing Committee",
        "regulation 2013-03-13-280",
    )
    assert not any(word in text for word in ("Commission", "Example Avenue", "30 September"))


def corrected(rows, reason=("The form came back.", ["de=Das Formular liegt vor."])):
    before, _ = drafted("BG")
    Path("a.csv").write_text("state,category,year,name,employees_killed,employees_injured\n" + rows)
    after, edition = drafted("BG", toml='accidents = "a.csv"')
    why, changes = reason_given(*reason), compare(as_stored(before), as_stored(after))
    correction = Correction(2, edition.date, why.default, changes, why.texts)
    return after, replace(edition, corrections=(correction,))


def test_a_finding_that_becomes_firm_is_confirmed_to_its_state():
    year = corrected("BG,employees,2004-2009,Example <b>halt</b>,9,0\n")
    assert not lacking(
        text_of("notice", "BG", *year),
        "The earlier result is confirmed, and is now final",
        "your state must send",
        "2004–2009, Example <b>halt</b> Employees killed: 9 added",
        "Reason: The form came back.",
    )
    assert "Das Formular liegt vor." in text_of("notice", "BG", *year, language="de")


def test_a_finding_that_falls_away_though_its_excess_remains_is_explained():
    rows = (f"BG,employees,{year},,{killed},0\n" for year, (killed, _) in BULGARIA.items())
    year = corrected("".join(rows))
    why = [
        f"Step 2 in the {past} assessment, recalculated: passed after the exclusion of a single"
        for past in (2024, 2025)
    ]
    front, _, annex = text_of("notice", "BG", *year).partition("Yours faithfully")
    assert not lacking(front, "is withdrawn", *why)
    assert not lacking(annex, "Is this the first time in three years that step 2 has failed?", *why)
    assert not lacking(text_of("report", None, *year), f"Bulgaria: Employees. {why[0]}")


@pytest.mark.parametrize(
    ("reason", "translated", "message"),
    [
        ("", ["de=Grund"], "needs --reason"),
        ("x", ["Grund"], "not like de="),
        ("x", ["de="], "not like"),
    ],
)
def test_a_faulty_reason(reason, translated, message):
    with pytest.raises(InputError, match=message):
        reason_given(reason, translated)


@pytest.mark.parametrize(
    ("state", "subject"),
    [
        ("SE", "Notification under Article 5(b) of Decision 2009/460/EC (Sweden)"),
        ("BG", "Notification of results (some results not yet final) (Bulgaria)"),
        ("AT", "Notification of results (Austria)"),
    ],
)
def test_the_message_of_an_article_5_notice_says_so(state, subject):
    assessment, edition = drafted(state)
    facts = {"year": 2026, "specimen": False, "adopted": True, "member": True, "corrections": []}
    findings = as_stored(assessment).findings
    text = cover("notice", ["en"], edition.settings, state=state, findings=findings, **facts)
    assert text.subject.endswith(subject)


def test_settings_are_printed_in_each_letters_language_and_a_gap_is_named():
    toml, notes = 'issuer.signatory = { en = "Head of Unit", de = "Referatsleiterin" }', []
    year = drafted("DE", "IT", toml=toml + COMMISSION, notes=notes)
    german = text_of("notice", "DE", *year, language="de")
    assert not lacking(german, "Referatsleiterin", "Beispieldirektion")
    assert "Head of Unit" not in german
    assert "issuer.signatory has no text for it, so its English one is printed there." in notes


@pytest.mark.parametrize(
    ("state", "chosen", "expected"),
    [
        ("SE", [], ("sv", "en")),
        ("FI", [], ("fi", "sv", "en")),
        ("BE", [], ("nl", "fr", "de")),
        ("LU", [], ("de", "fr")),
        ("IE", [], ("en",)),
        ("NO", [], ("nb", "en")),
        ("SE", ["sv"], ("sv",)),
        ("SE", ["de", "SV"], ("sv", "de")),
    ],
)
def test_the_languages_of_a_states_letters(state, chosen, expected):
    year = drafted(state, toml=f"recipients.{state}.languages = {chosen}")
    assert languages_by_state(*year)[state].written == expected


def in_irish(entries):
    """The settings for a letter to Germany in a language whose catalogue has only these entries."""
    Path("own").mkdir()
    header = 'msgid ""\nmsgstr "Content-Type: text/plain; charset=utf-8\\n"\n'
    Path("own/ga.po").write_text(header + entries, encoding="utf-8")
    return 'recipients.DE.languages = ["ga", "en"]\ndocuments.locales = "own"'


def test_a_catalogue_says_how_dates_and_years_are_written():
    patterns = {
        ("a date", "%(date)s"): "%(date)s r.",
        ("a span of years", "%(first)s–%(last)s"): "%(first)s. – %(last)s.",
        ("a year in place of a span", "%(year)s"): "%(year)s.",
    }
    entries = (f'\nmsgctxt "{c}"\nmsgid "{e}"\nmsgstr "{t}"\n' for (c, e), t in patterns.items())
    toml = in_irish("".join(entries))
    assert not lacking(
        letter("DE", toml=toml, language="ga"),
        " 2026 r. State",
        "Compared with 2020. – 2023., there",
        "Year concerned: 2023. Total",  # with one stop
        "This letter is also being sent in English.",
    )


def test_drafts_can_have_an_english_reading_copy_of_each_letter():
    assessment, edition = drafted("DE", "SE")
    copies = replace(edition, english_copies=True)
    added = set(plan(assessment, copies)) - set(plan(assessment, edition))
    assert {document.path for document in added} == {"notices/DE.en.pdf", "requests/DE.en.pdf"}
    issued = replace(copies, revision=1)
    assert plan(assessment, issued) == plan(assessment, edition)
    germany, sweden = (text_of("notice", state, assessment, issued) for state in ("DE", "SE"))
    assert not lacking(germany, "Reading copy, not to be sent", "is sent in: German", "Unsigned")
    assert ("eading copy" in sweden, "Signed electronically" in sweden) == (False, True)


def test_a_letter_names_its_companions_or_says_that_english_stands_in():
    assert "Other language versions: Finnish, Swedish" in letter("FI")
    alone = letter("SE", toml='recipients.SE.languages = "en"')
    assert ("stands in for the official" in alone, "Other language" in alone) == (True, False)
    with pytest.raises(
        InputError, match=r"recipients\.SE\.languages: there is no catalogue for ga"
    ):
        letter("SE", toml='recipients.SE.languages = "ga"')
