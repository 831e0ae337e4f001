"""What the report and the index say. Read from their pages, which is quicker than a PDF."""

import json
import re
from dataclasses import replace
from datetime import date
from functools import cache
from pathlib import Path

import pytest

from railcst.documents.content.plan import Document
from railcst.documents.pages import attachments, document_html, index_html
from railcst.method.figures import Category
from railcst.results.follow_up import FollowUp, Progress, ReplyKind, ReplyStatus
from railcst.results.trace import results
from tests.support.figures import bundled_rows, changed, write_rows
from tests.support.letters import drafted, text_of


@cache
def bundled():
    return drafted()


@cache
def whole_report():
    return text_of("report", None, *bundled())


def report(*states, **options):
    return text_of("report", None, *drafted(*states, **options))


def on(rows):
    return f"data = {json.dumps(str(write_rows(Path('f.csv'), rows)))}\n"


def section(text, heading):
    """From the numbered heading, which the contents have once before, to the next."""
    number, rest = re.search(rf".* (\d+) {heading} (.*)", text).groups()
    return re.split(rf" {int(number) + 1} (?:The|Acceptable|Findings|Changes) ", rest)[0]


def test_the_result_says_which_findings_are_final_and_what_is_owed():
    result = section(whole_report(), "The result")
    for sentence in (
        "Final findings: Germany (Others); Sweden (Employees).",
        "Final findings: Belgium (Others); Portugal (Others); Slovakia (Employees).",
        "Finding that is not yet final: Bulgaria (Employees).",
        "Germany (Others); Sweden (Employees) Article 5(b): report on the likely causes and,",
        "Bulgaria (Employees) Nothing is owed under Article 5 until the finding is confirmed.",
        "Safety authorities: Belgium, Bulgaria, Denmark, Germany, Portugal, Slovakia and Sweden",
        "The Decision sets no deadline",
    ):
        assert sentence in result
    assert "rovisional" not in whole_report()


def test_a_missed_nrv_leaves_the_cst_open_and_a_missed_cst_does_not():
    result = section(whole_report(), "The result")
    assert "Passengers 25 of 25 Yes, in every Member State assessed." in result
    assert "22 of 25 Yes, in 22 Member States. Not established: Bulgaria, Slovakia and" in result
    # Portugal's MWA is 39.6 and the CST 14.5. Germany's is 7.6, and Bulgaria's 69.7 against 77.9.
    assert "above the CST in these cases: Portugal (Others)." in result
    assert "Cases concerned: Bulgaria (Passengers; Others); Croatia (Passengers)." in result
    # Bulgaria's NRV for others is above the CST, so this finding of 2019 is one against the CST.
    assert "Others 0 of 1 Not achieved: Bulgaria." in report("BG", year=2019)


def test_the_union_is_the_sum_of_the_member_states():
    rows = [r for r in bundled_rows(since=2024) if r["state"] != "NO"]
    injured, train_km = (sum(int(r[c]) for r in rows) for c in ("total_injured", "train_km"))
    society = results(bundled()[0])["union"]["society"]
    assert (len(society["states"]), society["left_out"]) == (25, [])
    assert [year["killed"] for year in society["years"][-2:]] == [841, 750]
    assert society["years"][-1]["fwsi_per_train_km"] == pytest.approx(
        (750 + injured / 10) / train_km, rel=1e-12, abs=0
    )
    union = section(whole_report(), "The Union as a whole")
    assert "Persons killed in 2024: 750 (the year before: 841)." in union
    # (687 + 46.8) ÷ 3.3451 billion train-km, and (750 + 54.8) ÷ 3.9916.
    assert "fell by 8%, from 219.4 to 201.6" in union


def test_a_state_with_a_gap_is_left_out_of_every_year_and_named():
    rows = changed(bundled_rows("AT", "SE", "FI", since=2018), "SE", 2021, employees_injured="")
    assessment, edition = drafted(toml=on(changed(rows, "FI", 2022, train_km="")))
    union = results(assessment)["union"]
    assert (union["employees"]["states"], union["others"]["states"]) == (["AT"], ["AT", "SE"])
    austria = [int(row["employees_killed"]) for row in bundled_rows("AT", since=2020)]
    assert [year["killed"] for year in union["employees"]["years"]] == austria
    text = text_of("report", None, assessment, edition)
    assert "The totals cover 2 of the 25 Member States" in text
    assert re.search(r"Left out \(Employees\): Belgium, [^.]*Finland, [^.]* and Sweden\.", text)


def test_a_notice_attaches_nothing_of_the_union():
    attached = attachments(Document("notice", "en", "SE"), bundled()[0])["results.json"]
    assert json.loads(attached)["union"] is None
    assert set(re.findall(rb'"([A-Z]{2})"', attached)) == {b"SE"}


def test_the_nine_acceptable_results_beyond_the_tolerance():
    attention = section(whole_report(), "Acceptable results that deserve attention")
    assert re.findall(r"(\w+): [A-Z][a-z ]+ [^A-Z]+ (Step 1|Steps 3 and 4)\.", attention) == [
        *[(state, "Step 1") for state in ("Greece", "Slovakia", "Czechia", "Spain")],
        *[("Norway", "Steps 3 and 4")] * 2,
        ("Luxembourg", "Step 1"),
        ("Denmark", "Steps 3 and 4"),
        ("Bulgaria", "Step 1"),
    ]
    assert "Slovakia: Others 9.48 0.77" in attention
    assert re.search(r"Finland \(FI\) 9.21 [\d. ]+ ✓ Acceptable · Step 2", whole_report())


def test_a_result_that_an_exclusion_saved_says_so():
    Path("a.csv").write_text(
        "state,year,category,employees_killed,employees_injured\n"
        "DK,2004-2009,employees,0,1\nDK,2024,employees,1,0\n"
    )
    text = report("DK", toml='accidents = "a.csv"')
    assert "Step 2. Without one exceptional accident, the MWA is within the tolerance." in text


def test_changes_rest_on_recalculated_results_unless_recorded_ones_are_given():
    changes = section(whole_report(), "Changes since the last assessment")
    assert "deterioration: 0. Repeated findings: 6. Findings that fell away: 2." in changes
    assert "Czechia: Others Fell away" in changes
    assert "results have been recalculated from today’s figures" in changes

    def finding(state, category, result):
        return {"state": state, "category": category, "result": result, "steps": {"2": "failed"}}

    recorded = [finding("SE", category, "acceptable") for category in Category]
    recorded += [finding("FR", "others", "possible_deterioration")]
    Path("r.json").write_text(json.dumps({"format": 1, "year": 2025, "findings": recorded}))
    previous = 'previous = "r.json"\n'
    text = report(toml=previous + on(bundled_rows("SE", since=2016)))
    assert "The last assessment’s results are those recorded at the time." in text
    assert "Sweden: Employees New ✓ Acceptable" in text
    # France has no figures this year, which does not clear it.
    assert "France: Others No result this year" in text and "fell away: 0." in text
    assert "Slovakia: Others Fell away △ Possible deterioration°" in report(
        "SE", "SK", toml=previous
    )


@pytest.mark.parametrize("recorded", [True, False])
def test_the_follow_up_claims_no_silence_where_replies_were_not_recorded(recorded):
    asked = ReplyStatus(2025, "SE", ReplyKind.CAUSES, (Category.EMPLOYEES,), Progress.OWED)
    matters = (replace(asked, asked=date(2025, 3, 20)),)
    assessment, edition = drafted("SE")
    edition = replace(edition, follow_up=(FollowUp(2025, recorded, matters),))
    text = text_of("report", None, assessment, edition)
    assert "Sweden: Employees Report on the likely causes 20 March 2025" in text
    assert ("No reply recorded" in text, "cannot say" in text) == (recorded, not recorded)


def test_annex_b_names_its_columns_in_the_head_that_every_page_repeats():
    page = document_html(Document("report", "en"), *drafted("SE"))
    victims, traffic = re.findall(r'(?s)class="yearly .*?>.*?<thead>(.*?)</table>', page)
    assert victims.count("killed / seriously injured") == 6 and "Million train-km" in traffic
    assert "<td>31\n29\n31\n49\n55</td>" in traffic


def test_a_report_on_nothing_but_unknowns_claims_nothing():
    blank = [
        {"state": s, "year": y, "accidents": 3} for s in ("AT", "SE") for y in range(2020, 2025)
    ]
    text = report(toml=on(blank))
    assert "Not assessed: Austria and Sweden." in text and "Yes, in" not in text
    assert "No Member State has complete figures for: Passengers; Employees" in text


def test_the_index_leads_from_each_adverse_finding_to_its_page_and_letters():
    table = re.search(r'(?s)class="letters adverse">.*?</table>', index_html(*bundled()))[0]
    page = document_html(Document("report", "en"), *bundled())
    rows = table.split('<th scope="row">')[1:]
    assert len(rows) == 6
    for row in rows:
        anchor, state = re.search(r'report.en.html#((\w\w)-\w+)"', row).groups()
        assert f'<h3 id="{anchor}">' in page and f"report.en.pdf#nameddest={anchor}" in row
        assert re.search(rf"notices/{state}.\w\w.pdf.*requests/{state}.\w\w.pdf", row)
