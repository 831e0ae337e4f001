"""LibreOffice recalculates the workbook from nothing: a second implementation of the method."""

import io
import json
from datetime import date
from pathlib import Path

import openpyxl
import pytest

import railcst
from railcst.documents.content.edition import Edition
from railcst.documents.workbooks.calculation import WorkbookHeading, workbook
from railcst.resources import ADOPTED_VALUES, EXAMPLE_FIGURES
from railcst.settings import Settings
from railcst.settings.model import Issuer
from tests.support.figures import bundled_rows, changed, write_rows
from tests.support.tools import run_tool

EDITION = Edition(Settings(issuer=Issuer(name='=HYPERLINK("x")')), date(2026, 3, 31), ("en",))


def book_of(results, state=None, **options):
    content = workbook(results._assessment, WorkbookHeading.of(EDITION, results.year, state))
    return openpyxl.load_workbook(io.BytesIO(content), **options)


def recalculated(*books):
    """Saving with openpyxl drops every stored value, so that none can be reused."""
    names = [f"book{number}.xlsx" for number in range(len(books))]
    for book, name in zip(books, names, strict=True):
        book.save(name)
    profile = f"-env:UserInstallation={Path('profile').absolute().as_uri()}"
    run_tool("soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "new", *names)
    return [openpyxl.load_workbook(f"new/{name}", data_only=True) for name in names]


def rows(book, sheet):
    header, *body = book[sheet].iter_rows(min_row=4, values_only=True)
    return [dict(zip(header, row, strict=True)) for row in body]


def assert_agrees(book, results):
    findings = json.loads(results.to_json())["findings"]
    indicators = [values for finding in findings for values in finding["indicators"].values()]
    for row, finding in zip(rows(book, "Findings"), findings, strict=True):
        outcomes = [row["Result"], *(row[f"Step {n}"] for n in "1234")]
        assert [text.replace(" ", "_") for text in outcomes] == [
            finding["result"],
            *finding["steps"].values(),
        ], row
        assert row["Firm"] == ("yes" if finding["firm"] else "no")
    for row, indicator in zip(rows(book, "Indicators"), indicators, strict=True):
        for title, key in (("MWA", "mwa"), ("Mean AV", "mean")):
            expected = "unknown" if indicator[key] is None else pytest.approx(indicator[key] * 1e9)
            assert row[f"{title} (FWSI per billion km)"] == expected, row


def assert_same_values(stored, calculated):
    for sheet in stored:
        for old, new in zip(sheet.iter_rows(), calculated[sheet.title].iter_rows(), strict=True):
            for a, b in zip(old, new, strict=True):
                value = (
                    pytest.approx(a.value, rel=1e-9, abs=1e-12)
                    if isinstance(a.value, int | float)
                    else a.value or None
                )
                assert (None if b.value == "" else b.value) == value, (sheet.title, a.coordinate)


def test_all_156_findings_and_a_changed_input():
    results = railcst.assess(EXAMPLE_FIGURES)
    edited = book_of(results)
    (row,) = (r for r in edited["Figures"].iter_rows() if (r[0].value, r[1].value) == ("SE", 2024))
    row[[cell.value for cell in edited["Figures"][4]].index("Accidents")].value = 49
    untouched, live = recalculated(book_of(results), edited)

    assert len(results.findings) == 156
    assert_agrees(untouched, results)
    assert_same_values(book_of(results, data_only=True), untouched)
    # 49 is the highest number that passes step 4.
    (sweden,) = (r for r in live["Summary"].iter_rows(values_only=True) if r[0] == "SE Sweden")
    assert sweden[2] == "possible deterioration"


def test_exclusions_unknowns_limits_and_the_other_readings():
    figures = [r | {"level_crossings": 900} for r in bundled_rows("SE", "DE", "BG", "HU", "SK")]
    figures = changed(changed(figures, "DE", 2022, others_killed=""), "BG", 2021, accidents="")
    figures = changed(figures, "SK", 2024, total_killed="", employees_injured=3, train_km=3 * 10**8)
    Path("a.csv").write_text(
        "state,year,employees_killed\nSE,2005,1\nSE,2023,2\nSK,2004,2\nSK,2021,2\n"
    )
    # Slovakia's latest rate for employees, 0.3 ÷ 300 million, is exactly on this limit.
    values = (
        ADOPTED_VALUES.read_text().replace("SK,2,2.71", "SK,2,1").replace("SE,2,2.86", "SE,2,5")
    )
    Path("r.csv").write_text(
        values.replace("HU,6,1020.0", "HU,6,") + "second,nrv,SE,3.2,1,1e-9,x\n"
    )
    options = {"accidents": "a.csv", "reference": "r.csv", "confidence": 0.9}
    table = write_rows(Path("f.csv"), figures)
    cases = [
        railcst.assess(table, step4=reading, **options) for reading in ("known_rate", "tolerance")
    ]
    cases.append(
        railcst.assess(
            write_rows(Path("old.csv"), [r | {"year": int(r["year"]) - 14} for r in figures]), 2010
        )
    )
    assert '"excluded": true' in cases[0].to_json()
    assert "not_assessed" in {finding.result for finding in cases[0].findings}
    for results, book in zip(cases, recalculated(*map(book_of, cases)), strict=True):
        assert_agrees(book, results)
        assert_same_values(book_of(results, data_only=True), book)


def test_it_is_laid_out_for_people_and_text_stays_text():
    book = book_of(railcst.assess(EXAMPLE_FIGURES, states="SE"))
    assert book.sheetnames[0] == "Summary"
    assert all(book[name].freeze_panes for name in book.sheetnames[:-1])
    assert (book["Summary"]["A2"].data_type, "=HYPERLINK" in book["Summary"]["A2"].value) == (
        "s",
        True,
    )
    figure, formula = book["Figures"]["C5"], book["Years"]["G5"]
    assert (figure.data_type, formula.data_type, book["Years"]["G3"].value) == (
        "n",
        "f",
        "Article 3(d)",
    )
    assert figure.fill.fgColor != formula.fill.fgColor


def test_a_states_workbook_is_as_if_it_had_been_assessed_alone(tmp_path):
    both = railcst.assess(write_rows(tmp_path / "both.csv", bundled_rows("DE", "SE")))
    alone = railcst.assess(write_rows(tmp_path / "alone.csv", bundled_rows("SE")))
    for options in ({}, {"data_only": True}):
        own, expected = (book_of(each, "SE", **options) for each in (both, alone))
        assert [list(sheet.values) for sheet in own] == [list(sheet.values) for sheet in expected]
    assert_agrees(own, alone)
    assert own["Summary"]["A1"].value.endswith("2026: Sweden")


def test_workbooks_are_made_anew_only_if_what_they_show_has_changed(workspace, monkeypatch):
    made, path = [], Path("output/2026/notices/SE.xlsx")

    def build(*options):
        made.clear()
        workspace.run("build", "--state", "SE", "--language", "en", *options)
        return list(made)

    def counted(assessment, heading):
        made.append(heading.state)
        return workbook(assessment, heading)

    monkeypatch.setattr("railcst.documents.rendering.workbook", counted)
    assert build("--html") == []
    assert build() == [None, "SE"]
    workspace.set("issuer", email="other@example.org")
    assert build() == []
    workspace.clear_sweden()
    assert build() == [None, "SE"]
    assert rows(openpyxl.load_workbook(path, data_only=True), "Findings")[1]["Step 1"] == "passed"
