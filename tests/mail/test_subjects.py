"""What the covering messages say, taken from their templates without a revision."""

from datetime import date
from itertools import product
from types import SimpleNamespace

import pytest

from railcst.documents.languages.catalogues import available_languages, load_catalogue
from railcst.documents.languages.choice import letter_languages
from railcst.documents.plain_text import cover
from railcst.method.decision import Result
from railcst.settings import Settings
from railcst.states import known_states

LANGUAGES = available_languages(None)
NOT_FINAL = "%(subject)s (some results not yet final)"


def finding(state="BE", final=True, firm=True):
    facts = {"category": "others", "result": Result.PROBABLE_DETERIORATION, "sensitive": False}
    return SimpleNamespace(state=state, final=final, firm=firm, provisional=not firm, **facts)


def text(kind, languages, findings, settings=None, **facts):
    usual = {"year": 2026, "specimen": False, "state": "BE", "member": True}
    return cover(kind, languages, settings or Settings(), findings=findings, **usual | facts)


def correction():
    changes = SimpleNamespace(findings=[])
    return SimpleNamespace(revision=2, issued=date(2026, 4, 1), changes=changes, reason_in=str)


def test_no_subject_is_too_long_or_loses_its_caveat():
    states = [code for code, state in known_states().items() if state.languages]
    for state, specimen, corrections in product(states, (False, True), ([], [correction()])):
        languages = letter_languages(state, LANGUAGES).written
        facts = {"state": state, "specimen": specimen, "corrections": corrections}
        subject = text("notice", languages, [finding(), finding(final=False)], **facts).subject
        assert len(subject) <= 255, subject
        for language in {languages[0], *{"en"}.intersection(languages)}:
            caveat = load_catalogue(language, None).translate(None, NOT_FINAL, None, 1)
            assert caveat.replace("%(subject)s", "").strip() in subject, subject


def test_a_subject_in_every_language_at_once_keeps_the_first():
    languages = ["en", *(code for code in LANGUAGES if code != "en")]
    subject = text("notice", languages, [finding(final=False)], specimen=True).subject
    assert len(subject) <= 255
    assert subject.startswith(
        "[Specimen, not an official finding] Belgium 2026: Notification of results "
        "(some results not yet final) / "
    )


def test_an_offices_own_long_subject_keeps_its_end(tmp_path):
    (tmp_path / "mail").mkdir()
    (tmp_path / "mail/notice.txt").write_text(f"Start {'x' * 300} (not yet final)\nText")
    subject = text("notice", ["en"], [], Settings(documents={"templates": tmp_path})).subject
    assert (len(subject), subject[:5], subject[-15:]) == (255, "Start", "(not yet final)")


def test_a_firm_finding_on_a_doubtful_figure_raises_no_duty_yet():
    subject, body = text("notice", ["en"], [finding(final=False)])
    assert ("not yet final" in subject, "Article 5" in subject) == (True, False)
    assert "will have to do under Article 5 of the Decision if the result is confirmed" in body


@pytest.mark.parametrize(("state", "bound"), [("NO", True), ("CH", False)])
def test_norway_is_bound_through_the_eea_agreement(state, bound):
    body = text("notice", ["en"], [finding(state)], state=state, member=False).body
    assert ("EEA Agreement" in body, "Article 5" in body) == (bound, bound)


def test_the_commission_reads_of_norway_apart_from_the_member_states():
    findings = [finding("NO"), finding("SE")]
    body = text("report", ["en"], findings, state=None, non_members=["NO"]).body
    assert body.index("- Sweden") < body.index("Not a Member State") < body.index("- Norway")
