import re
from datetime import date
from fractions import Fraction
from gettext import c2py
from pathlib import Path

import pytest
from babel import Locale
from babel.messages.pofile import read_po, write_po

from railcst import InputError
from railcst.documents.languages.catalogues import (
    available_languages,
    default_report_languages,
    load_catalogue,
)
from railcst.documents.languages.formats import Language
from railcst.documents.rounding import decimals_that_tell_apart
from railcst.resources import EXAMPLE_FIGURES, LOCALES
from tests.support.letters import drafted, text_of
from tools.update_catalogues import templates

CATALOGUES = sorted(LOCALES.glob("*.po"))
WITH_REPORT = ("de", "fr", "hu", "it", "nl")
NEW = [
    "bg",
    "cs",
    "da",
    "el",
    "es",
    "et",
    "fi",
    "fr",
    "hr",
    "lt",
    "lv",
    "nb",
    "pl",
    "pt",
    "ro",
    "sk",
    "sl",
    "sv",
]
each_catalogue = pytest.mark.parametrize("path", CATALOGUES, ids=lambda path: path.stem)


def read(path):
    with path.open("rb") as stream:
        return read_po(stream)


def keys(catalog):
    return {(message.context, message.id) for message in catalog if message.id}


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def language(code):
    return Language(load_catalogue(code, None))


@pytest.fixture(scope="module")
def wanted():
    return {name: keys(catalog) for name, catalog in templates().items()}


def test_the_templates_have_every_sentence_and_no_other(wanted):
    assert {name: keys(read(LOCALES / name)) for name in wanted} == wanted


def test_the_languages():
    assert default_report_languages(None) == ["de", "en", "hu", "it", "nl"]
    assert available_languages(None) == sorted(["de", "en", "hu", "it", "nl", *NEW])


@each_catalogue
def test_a_catalogue_is_complete(path, wanted):
    catalog = read(path)
    assert keys(catalog) == wanted["messages.pot" if path.stem in WITH_REPORT else "letters.pot"]
    index = c2py(catalog.plural_expr)
    # The number may be spelt out only in a form that serves no other number than one.
    spelt_out = {"count"} if all(index(n) for n in range(2, 200)) else set()
    for message in filter(lambda message: message.id, catalog):
        names = set(re.findall(r"%\((\w+)\)s", forms(message.id)[-1]))
        assert not message.fuzzy, message.id
        assert len(forms(message.string)) == (catalog.num_plurals if message.pluralizable else 1)
        for number, form in enumerate(forms(message.string)):
            optional = spelt_out & names if number == 0 else set()
            assert form, message.id
            assert set(re.findall(r"%\((\w+)\)s", form)) | optional == names, message.id
    assert catalog.get("capital", "names after a colon: capital or small").string in (
        "capital",
        "small",
    )


@each_catalogue
def test_its_plural_forms_divide_the_counts_as_the_unicode_consortiums_data_does(path):
    index, category = c2py(read(path).plural_expr), Locale(path.stem).plural_form
    # Latvian's form for 10 to 20 is one of case, which sentences with a colon do not need.
    counts = range(1, 10 if path.stem == "lv" else 200)
    pairs = {(index(n), category(n)) for n in counts}
    assert len(pairs) == len(dict(pairs)) == len({name for _, name in pairs})


@each_catalogue
def test_what_must_stay_apart_does(path):
    translate = load_catalogue(path.stem, None).translate
    graded = ("Possible", "Probable")
    for context, sentences in {
        "result, as in point 3.1.5": [f"{g} deterioration of safety performance" for g in graded],
        "result, short form for tables": [f"{grade} deterioration" for grade in graded],
        "outcome of a step": ["passed", "failed"],
        None: [
            "Killed",
            "Seriously injured",
            "On the figures reported, this result is final.",
            "This result is not yet final.",
        ],
    }.items():
        assert len({translate(context, sentence) for sentence in sentences}) == len(sentences)


@pytest.mark.parametrize(
    ("code", "terms", "foreign"),
    [
        (
            "de",
            ["(FWSI)", "(NRV)", "(CST)", "Plan zur Verbesserung der Sicherheit", "2009/460/EG"],
            "HSKS|SGEL",
        ),
        (
            "it",
            ["(FWSI)", "(NRV)", "(CST)", "piano di miglioramento della sicurezza", "2009/460/CE"],
            "CRT",
        ),
        (
            "hu",
            ["HSKS", "nemzeti referenciaérték", "biztonságfokozási terv", "2009/460/EK"],
            r"FWSI|NRV|CST|elképzelt|a\(z\)",
        ),
        (
            "nl",
            ["(SGEL)", "(NRW)", "(GVD)", "veiligheidsplan", "Beschikking 2009/460/EG"],
            "FWSI|NRV|CST",
        ),
        ("pt", ["(MFGP)", "(VNR)", "2009/460/CE"], "FWSI|NRV|CST"),
    ],
)
def test_each_language_has_the_terms_of_its_own_text_of_the_law(code, terms, foreign):
    text = "\n".join(
        form for own in load_catalogue(code, None).translations.values() for form in own.forms
    )
    assert [term for term in terms if term not in text] == []
    assert not re.search(foreign, text)


@pytest.mark.parametrize(
    ("code", "number", "day", "order"),
    [
        ("en", "12,345.3", "31 March 2026", ["AT", "DE", "EL", "HU"]),
        ("de", "12.345,3", "31. März 2026", ["DE", "EL", "AT", "HU"]),
        ("it", "12.345,3", "31 marzo 2026", ["AT", "DE", "EL", "HU"]),
        ("hu", "12 345,3", "2026. március 31.", ["AT", "EL", "HU", "DE"]),
        ("nl", "12.345,3", "31 maart 2026", ["DE", "EL", "HU", "AT"]),
        ("fr", "12\u202f345,3", "31 mars 2026", ["DE", "AT", "EL", "HU"]),
    ],
)
def test_numbers_round_half_up_and_all_forms_follow_the_language(code, number, day, order):
    own = language(code)
    assert own.number(Fraction("12345.25"), 1).replace("\u00a0", " ") == number
    assert own.date(date(2026, 3, 31)).replace("\u00a0", " ") == day
    assert own.by_state(["HU", "EL", "DE", "AT"]) == order
    assert own.number(None) == ":"


def test_a_failing_value_never_looks_equal_to_its_limit():
    assert decimals_that_tell_apart([(Fraction("2.8604"), Fraction("2.86"))], 2) == 4
    assert decimals_that_tell_apart([(Fraction("2.8596"), Fraction("2.86"))], 2) == 2


@pytest.mark.parametrize(
    ("code", "expected"),
    [("it", "1° marzo 2026"), ("fr", "1er mars 2026"), ("hu", "2026. március 1.")],
)
def test_the_first_of_a_month(code, expected):
    assert language(code).date(date(2026, 3, 1)).replace("\u00a0", " ") == expected


def own_catalogue(code, change=lambda catalog: None):
    """The Dutch catalogue as an office's own, without two sentences that came later."""
    catalog = read(LOCALES / "nl.po")
    catalog["Dear Sir or Madam,"].string = "A Chara & <Chairde>,"
    for sentence in ("On the figures reported, this result is final.", "Reply form"):
        catalog.delete(sentence)
    change(catalog)
    Path("own").mkdir()
    with Path(f"own/{code}.po").open("wb") as stream:
        write_po(stream, catalog)
    return Path("own").absolute()


def notice_with_own(code, change=lambda catalog: None):
    toml = (
        f"documents.locales = '{own_catalogue(code, change)}'\nrecipients.SE.languages = '{code}'"
    )
    notes = []
    return text_of("notice", "SE", *drafted("SE", toml=toml, notes=notes), code), " ".join(notes)


def test_a_new_language_is_one_file_and_what_it_has_never_seen_is_english_with_a_warning():
    text, notes = notice_with_own("ga")
    assert all(
        part in text
        for part in (
            "A Chara & <Chairde>,",
            "an tSualainn",
            "On the figures reported, this result is final.",
        )
    )
    assert re.search(
        "Warning: .*ga.po has never seen .* and 1 more, which will be in English", notes
    )
    assert "ga" in default_report_languages(Path("own"))


def test_what_an_own_catalogue_has_never_seen_comes_from_the_bundled_one():
    text, notes = notice_with_own("fr")
    assert all(part in text for part in ("A Chara", "définitif"))
    assert "never seen" not in notes


def test_for_one_of_the_five_a_few_sentences_are_enough():
    text, _ = notice_with_own("de", lambda catalog: setattr(catalog["Draft"], "string", ""))
    assert "Entwurf" in text


@pytest.mark.parametrize("code", ["ga", "fr"])
@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda c: setattr(c["Draft"], "string", ""), "'Draft' has no translation"),
        (lambda c: c["Draft"].flags.add("fuzzy"), "marked fuzzy"),
        (
            lambda c: setattr(c["Step %(number)s"], "string", "Étape %(n)s"),
            r"line \d+.*%\(number\)s",
        ),
        (lambda c: setattr(c["Draft"], "string", "20 % fait"), "percent sign"),
    ],
)
def test_a_faulty_catalogue_is_refused(code, change, message):
    with pytest.raises(InputError, match=f"{code}.po.*{message}"):
        notice_with_own(code, change)


def test_a_language_that_covers_the_letters_alone_is_refused_for_the_report(cli):
    run = cli("build", EXAMPLE_FIGURES, "--state", "SE", "--language", "sv")
    assert (run.status, "covers the letters alone" in run.err) == (2, True)
    assert "choose from de, en, fr, hu, it, nl," in run.err


@pytest.fixture(scope="module")
def three_states():
    return drafted("SE", "BG", "NO", toml="documents.reply_by = 2026-09-30\nissuer.role = 'agency'")


@each_catalogue
def test_every_kind_of_letter_has_its_figures_and_no_english(path, three_states):
    def text(kind, state):
        return text_of(kind, state, *three_states, path.stem)

    sweden = text("notice", "SE")
    # The worked example: limit, tolerance, MWA, the latest rate, the accidents and their bound.
    for figure in ("2,86", "3,43", "10,86", "14,56", "55", "49", r"2020\.? ?– ?2024"):
        assert re.search(rf"(?<![\d,]){figure}(?!,?\d)", sweden), figure
    letters = [sweden, text("notice", "BG"), text("request", "BG"), text("notice", "NO")]
    assert not re.findall(r"\b(?:the|with|your|which)\b|[^.]\.\.(?!\.)", " ".join(letters))
