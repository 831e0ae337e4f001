"""The whole year on the bundled figures, with its PDFs read back."""

import csv
import email
import io
import json
import re
from decimal import ROUND_HALF_UP, Decimal
from email import policy
from functools import cache
from pathlib import Path

import pytest
from babel import Locale
from pypdf import PdfReader

from railcst.documents.languages.catalogues import load_catalogue
from tests.support.tools import RAILCST, assert_conformant, page_count, pdf_pages, run_tool

pytestmark = pytest.mark.xdist_group("demo")
LANGUAGES = ("de", "en", "hu", "it", "nl")
LETTERS = {
    "AT": "de", "BE": "nl fr de", "BG": "bg en", "CZ": "cs en", "DE": "de", "DK": "da en",
    "EE": "et en", "EL": "el en", "ES": "es en", "FI": "fi sv en", "FR": "fr en", "HR": "hr en",
    "HU": "hu", "IE": "en", "IT": "it", "LT": "lt en", "LU": "de fr", "LV": "lv en", "NL": "nl",
    "NO": "nb en", "PL": "pl en", "PT": "pt en", "RO": "ro en", "SE": "sv en", "SI": "sl en",
    "SK": "sk en",
}  # fmt: skip
ADVERSE = {"BE", "BG", "DE", "PT", "SE", "SK"}


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    return run_tool(*RAILCST, "demo", cwd=folder).stdout, folder / "output/demo/2026"


@pytest.fixture(scope="module")
def year(demo):
    return demo[1]


@pytest.fixture(scope="module")
def results(year):
    return json.loads((year / "results.json").read_text())


pages_of = cache(pdf_pages)


def pdf_text(path):
    return " ".join(pages_of(path))


def name_of(state, language):
    return Locale.parse({"pt": "pt_PT"}.get(language, language)).territories[
        {"EL": "GR"}.get(state, state)
    ]


def printed(indicator, code, language):
    """Limit, latest and MWA per billion, as a pattern for the three cells side by side."""
    cells = []
    for value in (indicator[key] for key in ("limit", "latest", "mwa")):
        if value is None:
            cells.append(":")
            continue
        exact = Decimal(f"{value:.13g}") * 10**9
        usual = 4 if code == "1.2" else 2
        ways = (
            f"{exact.quantize(Decimal(10) ** -n, ROUND_HALF_UP):,f}"
            for n in range(usual, usual + 3)
        )
        with_points = ("da", "de", "el", "es", "hr", "it", "nl", "ro", "sl")
        marks = ",." if language == "en" else ".," if language in with_points else " ,"
        cells.append(
            "(?:" + "|".join(re.escape(w.translate(str.maketrans(",.", marks))) for w in ways) + ")"
        )
    return " ".join(cells) + " "


def deciding(results, state=None):
    for finding in results["findings"]:
        for code, indicator in finding["indicators"].items():
            if indicator["limit"] and state in (None, finding["state"]):
                yield finding["state"], code, indicator


def test_the_files_and_the_summary(demo, results):
    summary, year = demo
    states = {finding["state"] for finding in results["findings"]}
    letters = {f"{s}.{code}.pdf" for s in states for code in LETTERS[s].split()}
    assert (len(states), {path.name for path in year.glob("notices/*")}) == (
        26,
        letters | {f"{s}.xlsx" for s in states},
    )
    asked = ADVERSE | {"DK", "NO"}
    requests = {name for name in letters if name[:2] in asked} | {f"{s}.xlsx" for s in asked}
    assert {path.name for path in year.glob("requests/*")} == requests
    assert len(list(year.glob("mail/*.eml"))) == 1 + 26 + 8
    links = set(re.findall(r'href="([^"#]+)[^"]*"', (year / "index.html").read_text()))
    files = {
        p.relative_to(year).as_posix()
        for p in year.rglob("*")
        if p.suffix in (".pdf", ".html", ".xlsx")
    }
    assert links == files - {"index.html"} | {"results.json", "results.csv"}
    for phrase in (
        "DE others, SE employees",
        "BG employees*",
        "150 acceptable",
        "r1: valid (specimen)",
    ):
        assert phrase in summary
    assert not re.search("still owed|stands in", summary)


def test_each_kind_of_letter_meets_both_profiles(year):
    # All of them take veraPDF a minute, and are left to .ci/run. Another test has a whole report.
    letters = ("DE.de", "HU.hu", "IT.it", "BE.nl", "BG.bg", "EL.el", "LV.lv")
    assert_conformant([year / "requests/SE.en.pdf", *(year / f"notices/{n}.pdf" for n in letters)])


def test_every_page_is_a_specimen_in_the_one_typeface(year):
    marks = {
        "en": "Specimen, not an official finding",
        "de": "Muster",
        "hu": "Minta",
        "it": "(?i:facsimile|fac-simile|esempio|esemplare)",
        "nl": "(?i:specimen|voorbeeld)",
    }
    for path in year.rglob("*.pdf"):
        language = path.suffixes[0][1:]
        translated = load_catalogue(language, None).translate(None, marks["en"])
        mark = marks.get(language) or re.escape(" ".join(translated.split()))
        assert all(re.search(mark, page) for page in pages_of(path)), path
        fonts = run_tool("pdffonts", path).stdout.splitlines()[2:]
        assert fonts
        assert all("+Source-Sans-Pro" in line for line in fonts)


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_report_prints_the_results(year, results, language):
    path = year / f"report.{language}.pdf"
    text, reader = pdf_text(path), PdfReader(path)
    for state, code, indicator in deciding(results):
        row = rf"\({state}\) ([△▲*‡]+ )?{printed(indicator, code, language)}"
        assert re.search(row, text), (state, code)
    assert 20 <= len(reader.pages) <= 32
    assert json.loads(reader.attachments["results.json"][0]) == results
    assert len(reader.attachments["figures.csv"][0].splitlines()) == 1 + 26 * 15
    assert (len(reader.root_object["/AF"]), bool(reader.outline)) == (3, True)
    assert (language == "en") == bool(re.search(r"\b(the|and|with|Page)\b", text))


def test_a_notice_holds_its_own_states_figures_alone(year, results):
    states = {finding["state"] for finding in results["findings"]}
    for path in year.glob("notices/*.pdf"):
        state, language, _ = path.name.split(".")
        text, attached = pdf_text(path), PdfReader(path).attachments
        for _, code, indicator in deciding(results, state):
            assert re.search(printed(indicator, code, language), text), (path, code)
        assert {s for s in states if re.search(rf"\b{name_of(s, language)}\b", text)} == {state}
        figures = csv.DictReader(io.StringIO(attached["figures.csv"][0].decode()))
        assert {row["state"] for row in figures} == {state}
        assert set(re.findall(r'"([A-Z]{2})"', attached["results.json"][0].decode())) == {state}
        assert page_count(path) == (3 if state in ADVERSE else 1), path
        if state in ADVERSE:
            assert "Example Directorate" in pages_of(path)[0]
            assert pages_of(path)[0].count("Example Rail Safety Office") == 2  # it ends there
    assert {page_count(path) for path in year.glob("requests/*.pdf")} == {1}


def test_the_chart_in_a_notice_is_its_own(year):
    # Belgium and Sweden are charted against the same limit, but their averages differ.
    for name, own, other in (("SE.en", "MWA: 10.86", "9.86"), ("BE.de", "MWA: 9,86", "10,86")):
        text = pdf_text(year / f"notices/{name}.pdf")
        assert (text.count(own), other in text) == (3, False)  # the chart, step 1 and step 2


def test_each_letter_asks_what_the_law_asks(year):
    sweden, portugal, denmark, norway, ireland = (
        pdf_text(year / f"notices/{s}.en.pdf") for s in ("SE", "PT", "DK", "NO", "IE")
    )
    assert ("Article 5(b)" in sweden, "safety enhancement plan" in sweden) == (True, True)
    assert ("Article 5(a)" in portugal, "safety enhancement plan" in portugal) == (True, False)
    assert ("for the first time in three years" in denmark, "first time" in ireland) == (
        True,
        False,
    )
    assert ("language version: Danish" in denmark, "language" in ireland) == (True, False)
    assert "EEA Agreement" in norway and "no action under Article 5" in norway
    request = pdf_text(year / "requests/SE.en.pdf")
    # No employee was harmed in 2021, so there is nothing to ask about that year.
    assert all(part in request for part in ("3.2.3", "Employees", "2020, 2022–2024", "2004–2009"))


def test_a_request_comes_with_its_form_in_the_states_language_first(year):
    notice, request = (
        email.message_from_bytes((year / f"mail/SE.{kind}.eml").read_bytes(), policy=policy.default)
        for kind in ("notice", "request")
    )
    attached = [
        {part.get_filename(): part for part in m.iter_attachments()} for m in (notice, request)
    ]
    assert not attached[0].keys() & attached[1].keys()
    assert attached[1]["SE.xlsx"].get_content() == (year / "requests/SE.xlsx").read_bytes()
    assert re.search(r"artikel\s5.* / .*Article 5\(b\)", notice["Subject"])


def test_it_runs_again_and_a_specimen_is_never_delivered(cli):
    small = ("demo", "--language", "en", "--state", "FI")
    assert cli(*small).status == 0
    for name in ("mine.txt", "archive/2026/r1/data/report.en.pdf"):
        Path("output/demo", name).write_text("mine")
    assert (cli(*small).status, Path("output/demo/mine.txt").exists()) == (0, True)
    assert Path("output/demo/archive.edited-1/2026/r1/data/report.en.pdf").read_text() == "mine"
    advice = cli("send", "--config", "output/demo/railcst.toml").out
    assert ("--by-hand" in advice, "--deliver" in advice) == (True, False)
    run = cli("send", "--year", "2026", "--deliver", "--config", "output/demo/railcst.toml")
    assert (run.status, "a specimen is never delivered" in run.err) == (2, True)
