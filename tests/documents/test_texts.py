"""The author's own words: reading the files, printing them, and correcting them."""

import re
from pathlib import Path

import pytest

from railcst import InputError
from railcst.archive.revision import Revision
from railcst.documents.content.plan import Document
from railcst.documents.pages import document_html
from railcst.documents.texts.markdown import to_html
from railcst.documents.texts.reading import texts_folder
from railcst.resources import EXAMPLE_FIGURES
from railcst.results.changes import TextChange
from railcst.settings import load_settings
from railcst.workflow.assess.comparing import changes_between
from tests.support.letters import drafted, text_of
from tests.support.tools import assert_conformant, pdf_text
from tests.support.workspace import ISSUE

AWKWARD = """\
#### Deep *first*
# Top
###### Six
##
<b>raw</b> {{ 7*7 }} [nowhere](#x) [](https://example.org/e)
[a **bold** <https://inner.example.org> link](https://example.org) *slanted № 1*

*Ελλάδα, България*

- a loose item

  with a second paragraph
  1. # and a heading
     > and a quotation
-

5. fifth

| A head alone |
|---|

| | Count |
|---|--:|
| [row](https://example.org) | 12 |
"""


def write(files, folder="texts/2026"):
    Path(folder).mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        Path(folder, name).write_bytes(content.encode() if isinstance(content, str) else content)


def read(files, notes=None):
    write(files)
    return {text.name: text.source.decode() for text in drafted("SE", notes=notes)[1].texts}


def problems(files):
    with pytest.raises(InputError) as caught:
        read(files)
    return str(caught.value)


def test_each_text_is_printed_in_its_place_and_in_no_other_states_letter():
    names = ["summary", "conclusions", "SE", "SE.employees", "SE.others", "DK.employees"]
    write({f"{name}.en.md": f"Words on {name}!" for name in names})
    drafts = drafted("SE", "DK")
    report, sweden, denmark = (
        text_of(kind, state, *drafts)
        for kind, state in (("report", None), ("notice", "SE"), ("notice", "DK"))
    )
    assert re.findall("Words on (.*?)!", report) == [
        *("summary", "DK.employees", "SE.employees", "SE.others", "conclusions")
    ]
    assert "Comment (Denmark: Employees) Words on DK.employees!" in report
    assert sorted(re.findall("Words on (.*?)!", sweden)) == ["SE", "SE.employees", "SE.others"]
    assert re.findall("Words on (.*?)!", denmark) == ["DK.employees"]


def test_a_missing_language_falls_back_to_english_visibly_and_with_a_warning():
    write({"AT.en.md": "English words", "AT.others.de.md": "Deutsche Worte"})
    notes = []
    drafts = drafted("AT", notes=notes)
    german = document_html(Document("notice", "de", "AT"), *drafts)
    assert re.search(r'untranslated">[^<]*Englisch.*\n.* lang="en">\n<p>English words', german)
    assert german.count('class="note untranslated"') == 1
    assert "Language of the original: German. Deutsche Worte" in text_of("report", None, *drafts)
    assert "AT.en.md is printed untranslated, as there is no AT.de.md." in notes


@pytest.mark.parametrize(
    ("name", "meant"),
    [
        ("sumary.en.md", "summary.en.md"),
        ("conclusion.de.md", "conclusions.de.md"),
        ("summary.md", "summary.en.md"),
        ("summary.en.md.txt", "summary.en.md"),
        ("summary_en.md", "summary.en.md"),
        ("Sweden.en.docx", "SE.en.docx"),
        ("summary.eng.md", "summary.en.md"),
        ("summary.german.md", "summary.de.md"),
        ("Sweden.en.md", "SE.en.md"),
        ("SE.se.md", "SE.sv.md"),
        ("GR.el.md", "EL.el.md"),
        ("NO.no.md", "NO.nb.md"),
        ("SE.employee.en.md", "SE.employees.en.md"),
        ("SE.employees.md", "SE.employees.en.md"),
        ("SE.en.employees.md", "SE.employees.en.md"),
        ("SE.unauthorized.sv.md", "SE.unauthorised.sv.md"),
        ("SE.level-crossing-users.en.md", "SE.level_crossing_users.en.md"),
    ],
)
def test_a_wrong_name_is_refused_with_the_right_one(name, meant):
    assert f"{name}: this is not the name of a text. Did you mean {meant}?" in problems({name: "x"})


@pytest.mark.parametrize("code", ["cy", "ch", "xx"])
def test_no_other_state_is_suggested_for_one_that_is_not_assessed(code):
    assert f"'{code}' is neither summary, conclusions nor a state" in problems(
        {f"{code}.en.md": "x"}
    )


def test_a_text_outside_its_year_is_refused():
    write({"summary.en.md": "x"}, "texts")
    assert "Move it to texts/2026" in problems({})


def test_what_editors_and_other_runs_leave_behind_is_passed_over():
    notes = []
    litter = dict.fromkeys(["Thumbs.db", "~$summary.en.md", ".DS_Store", "SE.en.md.bak"], "x")
    files = {"se.EN.MD": "Kept", "summary.en.md": "\ufeff \r\n", "DE.en.md": "x", **litter}
    assert read(files, notes) == {"SE.en.md": "Kept\n"}
    assert any("summary.en.md is empty" in note for note in notes)
    assert any("DE is not assessed" in note for note in notes)


@pytest.mark.parametrize(
    ("language", "words", "encoding"),
    [
        ("sv", "Två år – “säkert”", "utf-8-sig"),
        ("sv", "Två år – “säkert”", "utf-16"),
        ("sv", "Två år – “säkert”", "utf-16-be"),
        ("sv", "Två år – “säkert”", "cp1252"),
        ("hu", "Tűrőképes őrök", "cp1250"),
        ("cs", "Těžké zranění, VĚŽ", "cp1250"),
        ("bg", "Безопасност", "cp1251"),
        ("el", "Ασφάλεια", "cp1253"),
    ],
)
def test_files_from_windows_editors_are_read(language, words, encoding):
    notes, name = [], f"SE.{language}.md"
    saved = f"# {words}\r\n\r\n{words}\r\n".encode(encoding)
    assert read({name: saved}, notes) == {name: f"# {words}\n\n{words}\n"}
    assert any(f"read as {encoding}" in note for note in notes) == encoding.startswith("cp")


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        ("Två år\n".encode() + "säkert".encode("cp1252"), "line 2: not UTF-8"),
        ("Fine\n\nWell done 😀", "line 3: '😀' (U+1F600) cannot be set"),
        ("&#x1F600;", "line 1: '😀' (U+1F600) cannot be set"),
        ("| a |\n|---|\n| 1 | lost |", "line 3: this row has more cells"),
        ("- | a |\n  |---|", "line 1: a table cannot be part of a list"),
        ("".join(f"{'  ' * n}- x\n" for n in range(7)), "line 7: this is nested too deeply"),
    ],
)
def test_what_would_be_lost_or_garbled_is_refused_by_line(content, fault):
    assert f"summary.en.md, {fault}" in problems({"summary.en.md": content})


def test_a_no_break_space_is_kept_except_after_a_marker():
    typed = "#\xa0Article\xa05\n-\xa0point\n"
    assert read({"SE.en.md": typed}) == {"SE.en.md": "# Article\xa05\n- point\n"}


def test_the_folder_is_beside_the_settings_and_must_exist_only_if_named():
    write({"a.toml": "", "b.toml": '[documents]\ntexts = "words"'}, "office")
    assert texts_folder(load_settings(Path("office/a.toml"))) == Path("office/texts")
    with pytest.raises(InputError, match=r"words: no such folder. Correct documents.texts"):
        texts_folder(load_settings(Path("office/b.toml")))


def test_markup_stays_text_and_headings_skip_no_level():
    page = to_html(AWKWARD, 3)
    assert re.findall(r"<h(\d)", page) == ["3", "3", "4"]
    assert "&lt;b&gt;raw&lt;/b&gt; {{ 7*7 }}" in page
    assert "<img" not in page and "[nowhere](#x)" in page
    assert '<strong><a href="https://example.org">bold</a></strong>' in page
    assert ">https://example.org/e</a>" in page
    assert "5.&nbsp;</span>fifth" in page
    assert '<em class="upright">Ελλάδα' in page and "<em>first</em>" in page


def test_awkward_markdown_gives_conformant_pdfs(cli):
    write(dict.fromkeys(["summary.en.md", "IE.en.md", "IE.others.en.md"], AWKWARD))
    assert cli("build", EXAMPLE_FIGURES, "--state", "IE", "--language", "en").status == 0
    pdfs = [Path("output/2026/report.en.pdf"), Path("output/2026/notices/IE.en.pdf")]
    for text in map(pdf_text, pdfs):
        assert text.count("<b>raw</b> {{ 7*7 }}") == text.count("fifth") == 2
    assert_conformant(pdfs)


def test_texts_are_archived_and_a_changed_one_is_a_change_for_its_state(workspace):
    write({"summary.en.md": "Old", "SE.en.md": "Old", "AT.en.md": "Größe\n"})
    workspace.run(*ISSUE)
    write({"summary.en.md": "New", "SE.en.md": "New", "AT.en.md": "Größe\r\n".encode("utf-16")})
    workspace.run(*ISSUE, "--reason", "Our remarks were wrong.")

    first, second = Revision(workspace.revision(1)), Revision(workspace.revision(2))
    assert (first.read("texts/SE.en.md"), second.read("texts/SE.en.md")) == (b"Old\n", b"New\n")
    assert changes_between(first, second).states == {"SE"}
    assert second.record.corrections[0].changes.texts == (TextChange("SE", "SE.en.md"),)


def test_init_explains_the_texts_and_prints_none(cli):
    assert cli("init").status == 0
    assert "2026/SE.employees.en.md" in Path("texts/README.txt").read_text()
    assert not drafted("SE")[1].texts
