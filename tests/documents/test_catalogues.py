import re
import shutil
from datetime import date
from fractions import Fraction
from pathlib import Path

import pytest
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po, write_po

from railcst import InputError
from railcst.documents.catalogues import available_languages, load_catalogue
from railcst.documents.language import Language
from railcst.documents.rounding import decimals_that_tell_apart
from railcst.resources import EXAMPLE_FIGURES, LOCALES, TEMPLATES
from tests.support.tools import pdf_text

CATALOGUES = sorted(LOCALES.glob("*.po"))


def read(path):
    with path.open("rb") as stream:
        return read_po(stream)


def keys(catalog):
    return {(message.context, message.id) for message in catalog if message.id}


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def language(code):
    return Language(load_catalogue(code, None))


def test_the_template_has_every_sentence_and_no_other():
    options = {"**": {"trimmed": "true", "silent": "false", "newstyle_gettext": "true"}}
    found = extract_from_dir(TEMPLATES, [("**", "jinja2")], options)
    assert {(context, message) for _, _, message, _, context in found} == keys(
        read(LOCALES / "messages.pot")
    )


def test_five_languages():
    assert available_languages(None) == ["de", "en", "hu", "it", "nl"]


@pytest.mark.parametrize("path", CATALOGUES, ids=lambda path: path.stem)
def test_a_catalogue_is_complete(path):
    catalog = read(path)
    assert keys(catalog) == keys(read(LOCALES / "messages.pot"))
    for message in filter(lambda message: message.id, catalog):
        wanted = set(re.findall(r"%\((\w+)\)s", forms(message.id)[-1]))
        assert not message.fuzzy, message.id
        for index, form in enumerate(forms(message.string)):
            optional = {"count"} & wanted if index == 0 else set()
            assert form, message.id
            assert set(re.findall(r"%\((\w+)\)s", form)) | optional == wanted, message.id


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
    ],
)
def test_each_language_has_the_terms_of_its_own_text_of_the_law(code, terms, foreign):
    text = "\n".join(
        form for translated in load_catalogue(code, None).forms.values() for form in translated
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


def french(change=lambda catalog: None):
    """The Italian catalogue, posing as a French one."""
    Path("own").mkdir()
    shutil.copy(LOCALES / "it.po", "own/fr.po")
    catalog = read(Path("own/fr.po"))
    catalog["Dear Sir or Madam,"].string = "Madame & <Monsieur>,"
    change(catalog)
    with Path("own/fr.po").open("wb") as stream:
        write_po(stream, catalog)
    return Path("own").absolute()


def test_a_new_language_is_one_file(cli):
    Path("railcst.toml").write_text(f'[documents]\nlocales = "{french()}"')
    run = cli("build", EXAMPLE_FIGURES, "--state", "BE", "--language", "fr")
    assert (run.status, "still owed" in run.out) == (0, False)
    assert sorted(p.name for p in Path("output/2026/notices").iterdir()) == [
        "BE.de.pdf",
        "BE.fr.pdf",
        "BE.nl.pdf",
    ]
    text = pdf_text("output/2026/notices/BE.fr.pdf")
    assert ("Madame & <Monsieur>," in text, "Belgique" in text) == (True, True)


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
def test_a_faulty_catalogue_is_refused(change, message):
    with pytest.raises(InputError, match=f"fr.po.*{message}"):
        load_catalogue("fr", french(change))
