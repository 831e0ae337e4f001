"""The author's own words: reading the files, printing them, and correcting them."""

import re
from pathlib import Path

import pytest

from railcst import InputError
from railcst.archive.revision import Revision
from railcst.documents.content.plan import Document
from railcst.documents.fingerprints import of_inputs
from railcst.documents.pages import document_html
from railcst.documents.texts.markdown import to_html
from railcst.documents.texts.reading import list_texts, texts_folder
from railcst.resources import EXAMPLE_FIGURES, TEMPLATES
from railcst.results.changes import TextChange
from railcst.settings import Settings, load_settings
from railcst.workflow.assess.comparing import changes_between
from tests.support.letters import drafted, letter, text_of
from tests.support.texts import document, para, png, sample, saved
from tests.support.tools import assert_conformant, pdf_text, run_tool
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


def test_awkward_texts_give_conformant_pdfs_in_which_no_figure_breaks(cli):
    wide = "|Killed persons" * 11 + "\n" + "|-:" * 11 + "\n" + "|30600000|30 600 001" * 5 + "|7\n\n"
    long_head = "|" + "word " * 900 + "\n|-|\n|under it\n\n"
    pictured = "- ![Tall](tall.png) noted[^1]\n\n[^1]: 10⁻⁹\n\n"
    write(dict.fromkeys(["summary.en.md", "IE.en.md"], AWKWARD))
    write({"IE.others.en.md": wide + long_head + pictured, "tall.png": png(size=(20, 2000))})
    write({"IE.society.en.docx": saved(sample())})
    assert cli("build", EXAMPLE_FIGURES, "--state", "IE", "--language", "en").status == 0
    pdfs = [Path("output/2026/report.en.pdf"), Path("output/2026/notices/IE.en.pdf")]
    for pdf in pdfs:
        text = pdf_text(pdf)
        assert text.count("<b>raw</b> {{ 7*7 }}") == text.count("5. fifth") == 1
        assert "19. eight 20. nine" in text and text.count("word ") >= 900
        lines = run_tool("pdftotext", "-layout", pdf, "-").stdout
        assert re.search(r"(30600000 +30 600 001 +){5}7", lines)
    assert_conformant(pdfs)


def test_an_offices_template_of_release_1_1_prints_both_formats():
    write({"SE.en.docx": saved(sample()), "SE.others.en.md": "3. März\n19. Juni"})
    macros = (TEMPLATES / "partials/authors.html").read_text("utf-8")
    assert "text.html(level)" in macros
    own = macros.replace("text.html(level)", 'text.markdown|markdown(level) ~ "*own*"|markdown(2)')
    write({"authors.html": own}, "own/partials")
    text = letter("SE", toml='[documents]\ntemplates = "own"')
    assert "19. eight 20. nine" in text and "3. März 19. Juni own" in text


def test_the_list_of_a_year_has_every_text_whatever_its_faults():
    files = {"SE.sv.docx": b"x", "sumary.en.md": "x", "DK.da.md": "<!-- x -->Ord", "a.png": png()}
    write({**files, "AT.de.docx": saved(sample()), "AT.de.md": "x"})
    listed = list_texts(Path("texts/2026"), Settings())
    assert [
        (f.path.name, f.topic and f.topic.subject, f.language, [x.level for x in f.faults])
        for f in listed
    ] == [
        ("AT.de.docx", "AT", "de", []),
        ("AT.de.md", "AT", "de", ["error"]),
        ("DK.da.md", "DK", "da", ["note"]),
        ("SE.sv.docx", "SE", "sv", ["error"]),
        ("sumary.en.md", None, None, ["error"]),
    ]
    assert [bool(file.text) for file in listed] == [True, False, True, False, False]


def test_a_picture_counts_for_a_rebuild_and_an_unused_one_is_named():
    notes = []
    write({"SE.en.md": "![Red](a.png)", "a.png": png("red"), "SE.sv.png": png()})
    before = of_inputs(*drafted("SE", notes=notes))
    assert before == of_inputs(*drafted("SE"))
    write({"a.png": png("blue")})
    assert before != of_inputs(*drafted("SE"))
    assert [note for note in notes if ".png" in note] == [
        "texts/2026/SE.sv.png is left out, as no text shows it."
    ]


def test_markdown_is_archived_in_the_form_of_release_1_1():
    typed = "<!-- x -->\r\n•\xa0Gro\u0308ße\u200b\u20111\r\n-\xa0a  \r\n"
    write({"SE.en.md": typed})
    kept = "<!-- x -->\n•\xa0Größe-1\n- a\n"
    assert drafted("SE")[1].texts.archived == {"texts/SE.en.md": kept.encode()}


def test_texts_are_archived_and_a_changed_one_is_a_change_for_its_state(workspace):
    original = saved(document(para("Same words")))
    write(
        {"summary.en.md": "Old", "SE.en.md": "Old", "AT.en.md": "Größe\n", "AT.de.docx": original}
    )
    write({"SE.sv.md": "![Bild](<två år.png>)", "två år.png": png("red")})
    write({"SE.de.docx": saved(document(para("1 killed")))})
    workspace.run(*ISSUE)
    write({"summary.en.md": "New", "SE.en.md": "New", "AT.en.md": "Größe\r\n".encode("utf-16")})
    write({"AT.de.docx": saved(document(para("Sa", "me  words "), para()))})
    write({"SE.de.docx": saved(document(para("2 killed"))), "två år.png": png("blue")})
    workspace.run(*ISSUE, "--reason", "Our remarks were wrong.")

    first, second = Revision(workspace.revision(1)), Revision(workspace.revision(2))
    assert (first.read("texts/SE.en.md"), second.read("texts/SE.en.md")) == (b"Old\n", b"New\n")
    assert first.read("texts/AT.de.docx") == original
    assert first.read("texts/SE.sv.pictures/1-tv___r.png") == png("red")
    assert changes_between(first, second).states == {"SE"}
    assert second.record.corrections[0].changes.texts == tuple(
        TextChange("SE", name) for name in ("SE.de.docx", "SE.en.md", "SE.sv.pictures/1-tv___r.png")
    )


def test_init_explains_the_texts_and_prints_none(cli):
    assert cli("init").status == 0
    assert "2026/SE.employees.en.md" in Path("texts/README.txt").read_text()
    assert not drafted("SE")[1].texts
