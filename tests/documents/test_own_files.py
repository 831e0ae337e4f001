"""An office's own catalogues and templates: how they are named and saved, and which are used."""

import gettext

import pytest

from railcst import InputError
from railcst.documents.languages.catalogues import default_report_languages, load_catalogue
from railcst.documents.languages.po_files import read_po_file, sentences_of
from railcst.documents.unused_files import unused_files
from railcst.settings.model import Documents, Issuer, Settings
from tests.support.tools import run_tool

HEADER = r"""msgid ""
msgstr ""
"Project-Id-Version: railcst\n"
"PO-Revision-Date: 2026-01-12 10:30+0100\n"
"Last-Translator: Office <office@example.org>\n"
"Language-Team: Slovenian\n"
"Language: sl\n"
"MIME-Version: 1.0\n"
"Content-Type: text/plain; charset=UTF-8\n"
"Content-Transfer-Encoding: 8bit\n"
"Plural-Forms: nplurals=3; plural=(n==1 ? 0 : n==2 ? 1 : 2);\n"

"""
ENTRY = 'msgid "State"\nmsgstr "Država"\n'
PLURAL = """#, python-format
msgid "%(count)s year"
msgid_plural "%(count)s years"
msgstr[0] "eno leto"
msgstr [ 1 ] "dve leti"
msgstr[2] "%(count)s let"
"""
SAVED = {
    "seconds": HEADER.replace("10:30+0100", "10:30:15+0100") + ENTRY,
    "zone": HEADER.replace("+0100", "+01:00") + ENTRY,
    "iso date": HEADER.replace(" 10:30+0100", "T10:30:15.123Z") + ENTRY,
    "language": HEADER.replace("Language: sl", "Language: sl-SI@formal") + ENTRY,
    "previous": f'{HEADER}#| msgid "Old"\n{ENTRY}\n#, fuzzy\n#~| msgid "A"\n#~ msgid "B"\n'
    '#~ msgstr "C"\n\nmsgid "Year"\nmsgstr "Leto"\n',
    "code page": (HEADER.replace("UTF-8", "ISO-8859-2") + ENTRY).encode("iso-8859-2"),
    "line ends": (HEADER + ENTRY).replace("\n", "\r\n"),
    "one line": HEADER + 'msgid"St" "ate" msgstr "Dr" "žava" # seen\n',
    "escapes": HEADER + 'msgid "State"\nmsgstr "Dr\\305\\276a\\\nv\\x61 \\"\\t\\\\n"\n',
    "separator": HEADER + 'msgid "State"\nmsgstr "a\u2028b\x85c"\n',
    "context": f'{HEADER}#: a:b:c "x\n{ENTRY}msgctxt "short"\nmsgid "State"\nmsgstr "D"\n',
    "dual": HEADER + PLURAL,
}


@pytest.mark.parametrize("name", SAVED)
def test_what_msgfmt_accepts_is_read_as_it_reads_it(name, tmp_path):
    path, content = tmp_path / "sl.po", SAVED[name]
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    run_tool("msgfmt", "-c", "-o", tmp_path / "sl.mo", path)
    with (tmp_path / "sl.mo").open("rb") as stream:
        theirs = gettext.GNUTranslations(stream)
    ours = read_po_file(path)
    assert ours.translations
    assert not ours.unfinished
    for (context, english), own in ours.translations.items():
        if own.forms[1:]:
            assert all(own.form(n) == theirs.ngettext(english, "", n) for n in range(5))
        else:
            assert own.form(None) == (
                theirs.pgettext(context, english) if context else theirs.gettext(english)
            )


@pytest.mark.parametrize(
    ("content", "line"),
    [
        (b'msgid "State"\nmsgstr "open\n', 2),
        (b'msgstr "a"\n', 1),
        (b'msgid "State"\nmsgstr "a"\nmsgstr "b"\n', 3),
        (b'msgid "State"\nmsgstr "a"\n<<<<<<< HEAD\n', 3),
        (b'msgid "State"\nmsgstr "Dr\xbeava"\n', 2),
    ],
)
def test_a_fault_is_named_with_its_line(content, line, tmp_path):
    (tmp_path / "sl.po").write_bytes(content)
    with pytest.raises(InputError, match=f"sl.po, line {line}: not a valid catalogue"):
        read_po_file(tmp_path / "sl.po")


def test_bare_quotation_marks_within_a_sentence_still_pass(tmp_path):
    (tmp_path / "sl.po").write_text('msgid "State"\nmsgstr "a "b" c"\n')
    assert read_po_file(tmp_path / "sl.po").translations[None, "State"].forms == ('a "b" c',)


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")


def saying(word):
    return f'msgid "State"\nmsgstr "{word}"\n'


def remarks(**documents):
    notes = unused_files(Settings(documents=Documents(**documents)))
    return {note.at.name: f"{note.text} {note.cure}" for note in notes}


@pytest.mark.parametrize(
    ("name", "language"),
    [("bg_BG.po", "bg"), ("bg-bg.PO", "bg"), ("BG.po", "bg"), ("no_NO.UTF-8.po", "nb")],
)
def test_a_catalogue_named_with_its_region_serves_its_language(name, language, tmp_path):
    write(tmp_path, {name: saying("Own")})
    catalogue = load_catalogue(language, tmp_path)
    assert catalogue.translate(None, "State") == "Own"
    assert catalogue.translate(None, "Year") == load_catalogue(language, None).translate(
        None, "Year"
    )
    assert remarks(locales=tmp_path) == {}


def test_the_report_is_not_written_twice_for_a_region(tmp_path):
    own = set(sentences_of("messages.pot")) - set(sentences_of("letters.pot"))
    english = min(text for context, text in own if not context and text.isalpha())
    write(tmp_path, {"sv_SE.po": f'msgid "{english}"\nmsgstr "Egen"\n'})
    assert default_report_languages(tmp_path) == ["de", "en", "hu", "it", "nl", "sv"]


def test_each_catalogue_that_is_not_used_is_named_with_the_reason(tmp_path):
    names = ("bg", "bg_BG", "fr_FR", "fr_BE", "de_AT", "ja", "sv/LC_MESSAGES/messages", "._bg")
    write(tmp_path, {f"{name}.po": saying(name) for name in names} | {"pl.po.txt": ""})
    words = [load_catalogue(code, tmp_path).translate(None, "State") for code in ("bg", "fr", "de")]
    assert words == ["bg", "fr_FR", "de_AT"]
    assert load_catalogue("fr_BE", tmp_path).translate(None, "State") == "fr_BE"
    expected = {
        "bg_BG.po": "since bg.po serves bg",
        "de_AT.po": "used for all that is written in de",
        "fr_BE.po": "since fr_FR.po serves fr",
        "ja.po": "no state gets its letters in ja",
        "messages.po": "lies directly in the folder",
        "pl.po.txt": "named like fr.po",
    }
    found = remarks(locales=tmp_path)
    assert found.keys() == expected.keys()
    assert all(words in found[name] for name, words in expected.items())


def test_each_template_that_is_not_used_is_named(tmp_path):
    files = {
        "notice.html": '{% include "ours/head.html" %}',
        "ours/head.html": '<img src="seal.png">',
        "seal.png": "",
        "logo.svg": "",
        "own.css": "url(paper.png)",
        "paper.png": "",
        "reqest.html": "",
        "bg.po": saying("Own"),
    }
    write(tmp_path, files)
    documents = Documents(templates=tmp_path, locales=tmp_path)
    notes = unused_files(Settings(documents=documents, issuer=Issuer(logo=tmp_path / "logo.svg")))
    assert {note.at.name: note.cure for note in notes} == {
        "own.css": "If it is to replace styles/own.css, give it that path in the folder.",
        "paper.png": "",
        "reqest.html": "If it is to replace request.html, give it that path in the folder.",
    }
