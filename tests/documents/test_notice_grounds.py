"""What a notice says that its results rest on, and what it asks because of that."""

import re
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest
from scipy.stats import binom

from railcst.documents.content.plan import Document
from railcst.documents.content.workings import shown_chance
from railcst.documents.languages.catalogues import Catalogue
from railcst.documents.pages import document_html
from railcst.documents.pdf import conversion
from railcst.documents.pdf.page import Page
from railcst.method.assessment import assess
from railcst.method.figures import Category
from railcst.resources import EXAMPLE_FIGURES, TEMPLATES
from railcst.results.changes import Changes, Correction, DeadlineChange, compare
from railcst.results.follow_up import Deadline, FollowUp, Progress, ReplyKind, ReplyStatus
from railcst.results.stored import as_stored
from tests.documents.test_letters import COMMISSION, first_page, lacking
from tests.support.figures import bundled_rows, write_rows
from tests.support.letters import drafted, letter, text_of
from tests.support.tools import run_tool

CHECKED = "state,year,figure,value,reason\n"


def altered(state, year, **figures):
    rows = [row | figures if int(row["year"]) == year else row for row in bundled_rows(state)]
    write_rows(Path("f.csv"), rows)
    return 'data = "f.csv"\n'


def test_page_one_names_the_choices_and_the_annex_their_results():
    front, _, annex = letter("SE").partition("Yours faithfully")
    assert "the years with which accidents are compared; the recalculation of earlier" in front
    assert not lacking(
        annex,
        "all earlier years (2010–2023). Result: Possible deterioration.",
        "only recalculated (2024–2025). Result: Possible deterioration.",
    )


def test_a_finding_that_hangs_on_a_doubtful_figure_owes_nothing_until_that_is_checked():
    toml = altered("BE", 2024, accidents=300) + "documents.reply_by = 2026-09-30"
    front, _, annex = letter("BE", toml=toml).partition("Yours faithfully")
    assert not lacking(
        front,
        "Notification of results (some results not yet final)",
        "Probable deterioration of safety performance (result not yet final)",
        "Please confirm or correct this figure, which looks unusual: Significant accidents "
        "(2024: 300).",
        "No deadline runs",
    )
    assert not any(word in front for word in ("must", "is final", "30 September"))
    assert not lacking(annex, "(300, against a median of", "the check of a doubtful figure")

    Path("checked.csv").write_text(CHECKED + "BE,2024,accidents,300,By telephone\n")
    text = letter("BE", toml=toml)
    assert not lacking(text, "must send", "confirmed the value 300. Reason: By telephone.")
    assert "Please confirm" not in text


def test_an_acceptable_result_that_hangs_on_a_doubtful_figure_is_not_final():
    text = first_page("PT", toml=altered("PT", 2024, train_km=10**9))
    assert not lacking(
        text,
        "(some results not yet final)",
        "Safety performance is acceptable in all six",
        "confirm or correct this figure, which looks unusual: Train-km (2024: 1,000,000,000)",
        "Acceptable*",
    )


def test_an_unusual_figure_on_which_nothing_depends_is_named_and_no_check_is_asked():
    germany, greece = letter("DE"), letter("EL")
    assert not lacking(germany, "(total 117, sum 98)", "this result is final")
    assert not lacking(greece, "Train-km: an abrupt change", "The MWA is 10.08 times the limit")
    assert not any(re.search("confirm or|could check", text) for text in (germany, greece))


def test_a_latest_year_far_above_the_limit_is_pointed_out_as_in_the_report():
    assert re.search(r"Employees\. The observation for 2024 is 4\.[45]\d times", letter("FI"))


def test_a_first_failure_is_one_of_step_2_and_may_yet_be_undone():
    text = letter("DK")
    assert not lacking(text, "step 2 has failed for the first time", "If this failure stands")


def test_the_sources_the_checked_figures_and_the_act_are_named():
    Path("own.csv").write_text("state,year,train_km\nAT,2024,170000000\n")
    Path("checked.csv").write_text(CHECKED + "AT,2023,accidents,50,Letter of 12 May.\n")
    text = letter("AT", toml=f'data = ["own.csv", "{EXAMPLE_FIGURES.as_posix()}"]')
    assert not lacking(
        text,
        "Main source of the figures: europe-2010-2024.csv. Train-km (2024): own.csv.",
        "(2023): we have corrected the value from 54 to 50. Reason: Letter of 12 May. A workbook",
        "Decision 2012/226/EU",
    )
    assert "checked.csv" not in text


def test_the_printed_terms_give_the_mwa_and_the_probability():
    text = letter("SE")
    products, weights = re.search(r"MWA = \((.*?)\) ÷ \((.*?)\) = 10\.86", text).groups()
    terms = [[float(n) for n in term.split(" × ")] for term in products.split(" + ")]
    assert [weight for _, weight in terms] == [float(n) for n in weights.split(" + ")]
    assert "AV = 9.9473" in text
    for observation, weight in terms:
        assert weight == pytest.approx(1 / abs(observation - 9.9473), rel=1e-4)
    assert round(sum(o * w for o, w in terms) / sum(w for _, w in terms), 2) == 10.86
    assert "k = 55; b = 140; r = 164,826,286 ÷ 628,900,000 = 0.26209" in text
    assert f"P = {binom.sf(54, 195, 0.26209 / 1.26209):.2%}" in text


@pytest.mark.parametrize(
    ("probability", "shown", "tiny"), [(0.050003, 0.050003, False), (1e-90, 0.0001, True)]
)
def test_a_probability_is_not_rounded_into_its_bound_or_to_zero(probability, shown, tiny):
    chance = shown_chance(probability, 0.95)
    assert (float(chance.shown), chance.tiny) == (shown, tiny)


def test_a_finding_that_is_firm_for_want_of_an_answer_says_so():
    before, edition = drafted("BG")
    silence = {("BG", Category.EMPLOYEES): date(2026, 5, 31)}
    after = assess(replace(before.evidence, unanswered=silence), 2026, before.scope, {})
    front = text_of("notice", "BG", after, edition).partition("Yours faithfully")[0]
    assert not lacking(front, "is final", "not answered by the date set (31 May 2026)", "must send")
    assert "We are asking" not in front


def test_a_finding_that_stops_being_final_suspends_the_report():
    before, _ = drafted("BE")
    after, edition = drafted("BE", toml=altered("BE", 2024, accidents=300))
    correction = Correction(2, edition.date, "x", compare(as_stored(before), as_stored(after)))
    text = text_of("notice", "BE", after, replace(edition, corrections=(correction,)))
    assert "The earlier call for a report is suspended for this risk category: Others." in text


def test_a_date_that_was_given_stands_and_one_that_was_moved_is_shown():
    assessment, edition = drafted("SE", toml="recipients.SE.reply_by = 2026-11-30")
    assert "following date: 30 November 2026" in text_of("notice", "SE", assessment, edition)
    kept = Deadline("SE", ReplyKind.CAUSES, Category.EMPLOYEES, date(2026, 2, 1))
    moved = DeadlineChange("SE", ReplyKind.ACCIDENTS, None, date(2026, 6, 1))
    correction = Correction(2, edition.date, "x", Changes(deadlines=(moved,)))
    edition = replace(edition, deadlines=(kept,), corrections=(correction,))
    assert not lacking(
        text_of("notice", "SE", assessment, edition),
        "The deadline that was set earlier is unchanged: 1 February 2026.",
        "Details of single accidents – 1 June 2026",
    )


@pytest.mark.parametrize(
    ("what", "progress", "recorded", "expected"),
    [
        (ReplyKind.CAUSES, Progress.OWED, True, (True, True)),
        (ReplyKind.CAUSES, Progress.OWED, False, (True, False)),
        (ReplyKind.CAUSES, Progress.RECEIVED, True, (False, False)),
        (ReplyKind.CAUSES, Progress.NOT_FINAL, True, (False, False)),
        (ReplyKind.PLAN, Progress.OWED, True, (False, False)),
    ],
)
def test_a_report_that_is_still_owed_is_mentioned(what, progress, recorded, expected):
    assessment, edition = drafted("AT")
    matter = ReplyStatus(2025, "AT", what, (Category.OTHERS,), progress)
    edition = replace(edition, follow_up=(FollowUp(2025, recorded, (matter,)),))
    text = text_of("notice", "AT", assessment, edition)
    assert ("The 2025 assessment called for a report" in text, "no record" in text) == expected


@pytest.mark.parametrize("train_km", [None, 26_000_000], ids=["one finding", "two, doubtful"])
def test_the_signature_stays_on_page_one_in_a_language_a_quarter_longer(train_km, monkeypatch):
    def longer(_catalogue, _context, english, plural=None, count=1):
        text = plural if plural and count != 1 else english
        words = re.sub(r"%\(\w+\)s", "", text)
        return f"{text} {words[: len(words) // 4]}" if len(words.split()) > 2 else text

    monkeypatch.setattr(Catalogue, "translate", longer)
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "0")
    state, toml = ("SK", altered("SK", 2024, train_km=train_km)) if train_km else ("SE", "")
    toml += (
        'documents.reply_by = 2026-09-30\n[issuer]\nrole = "agency"\nsignatory = "Head of Unit"\n'
    )
    toml += 'name = "Office"\nemail = "a@example.org"\naddress = ["1 Street", "Town", "Country"]'
    assessment, edition = drafted(state, toml=toml + COMMISSION)
    html = document_html(Document("notice", "en", state), assessment, edition)
    pdf = conversion.to_pdf(Page("a.pdf", html, {}, edition.date), [TEMPLATES])
    Path("a.pdf").write_bytes(pdf.content)
    assert "Head of Unit" in run_tool("pdftotext", "-l", "1", "a.pdf", "-").stdout
