"""What the report and the index say. Read from their pages, which is quicker than a PDF."""

import json
import re
from dataclasses import replace
from datetime import date
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest
from fontTools.ttLib import TTFont

from railcst.documents.content.charts import ratio_chart
from railcst.documents.content.plan import Document
from railcst.documents.content.series import side_by_side
from railcst.documents.content.views import View
from railcst.documents.pages import attachments, document_html, index_html
from railcst.documents.pdf.assets import FONT_FILES
from railcst.method.assessment import assess
from railcst.method.figures import Category
from railcst.method.provenance import FigureSource
from railcst.results.follow_up import Deadline, FollowUp, Progress, ReplyKind, ReplyStatus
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


def opening(text):
    return text.partition("In brief")[2].partition(" Contents In brief")[0]


def mistyped(toml=""):
    """Belgium's 30 accidents of 2024 are typed as 300."""
    return drafted(
        toml=toml + on(changed(bundled_rows("BE", since=2016), "BE", 2024, accidents=300))
    )


def test_the_opening_page_says_what_was_found_what_follows_and_how_sure_it_is():
    page = opening(whole_report())
    places = [
        page.index(sentence)
        for sentence in (
            "requires a yearly assessment of railway safety",
            "Final findings: Germany (Others); Sweden (Employees).",
            "Final findings: Belgium (Others); Portugal (Others); Slovakia (Employees).",
            "Finding that is not yet final: Bulgaria (Employees).",
            "Germany (Others); Sweden (Employees) Article 5(b): report on the likely causes and,",
            "Bulgaria (Employees) Nothing is due until the finding is final.",
            "The Decision sets no deadline",
            "authorities of these states: Belgium, Bulgaria, Denmark, Germany, Norway, Portugal,",
            "could still change the result. Case concerned: Bulgaria (Employees).",
            "accidents would give another result. Case concerned: Sweden (Employees).",
        )
    ]
    assert places == sorted(places)
    assert not re.search(r"rovisional|\b([Ww]e|[Oo]ur|program|owes)\b", whole_report())


@pytest.mark.parametrize(("words", "leads"), [(20, True), (400, False)])
def test_the_authors_summary_leads_unless_it_would_push_the_findings_off_the_page(words, leads):
    Path("texts/2026").mkdir(parents=True)
    Path("texts/2026/summary.en.md").write_text("Mine. " * words)
    page = opening(report("SE"))
    assert (page.index("Summary Mine.") < page.index("What was found")) is leads


def test_the_report_and_the_index_show_what_would_change_which_result():
    table = r'(?s)<table class="dependence">.*?</table>'
    page = document_html(Document("report", "en"), *bundled())
    (own,), (in_index,) = re.findall(table, page), re.findall(table, index_html(*bundled()))
    own = re.sub("</?span[^>]*>", "", own)
    rows = [" ".join(re.sub("<[^>]*>", " ", row).split()) for row in own.split("<tr>")[2:]]
    assert len(rows) == in_index.count("<tr>") - 1 == 8
    assert re.fullmatch(
        r"Bulgaria: Employees Possible .* single accidents .*\* Acceptable", rows[1]
    )
    assert re.fullmatch(r"Sweden: .* all earlier years \(2010–2023\). Possible \w+", rows[6])
    assert "None of these changes a result." in report("AT")


def test_a_finding_that_hangs_on_a_doubtful_figure_raises_no_duty_until_that_is_checked():
    year = mistyped()
    text = text_of("report", None, *year)
    assert "Finding that is not yet final: Belgium (Others)." in text
    assert "Belgium (Others) Nothing is due until the finding is final. Article 5(b)" in text
    assert "which has yet to be checked. Case concerned: Belgium (Others)." in text
    assert "Final finding:" not in text and "(final result)" not in text
    assert "result not yet final" in index_html(*year)

    Path("c.csv").write_text("state,year,figure,value,reason\nBE,2024,accidents,30,A <b>slip\n")
    text = text_of("report", None, *mistyped('checked = "c.csv"\n'))
    assert "Final finding: Belgium (Others)." in text
    assert "Belgium: Significant accidents, 2024 300 30 A <b>slip" in text


def test_a_finding_that_silence_made_firm_says_so():
    assessment, edition = drafted("BG")
    silence = {("BG", Category.EMPLOYEES): date(2026, 2, 1)}
    evidence = replace(assessment.evidence, unanswered=silence)
    text = text_of("report", None, assess(evidence, 2026, assessment.scope, {}), edition)
    assert "Final finding: Bulgaria (Employees)." in text
    assert "not answered by the date set. Case concerned: Bulgaria (Employees)." in opening(text)
    assert "by the date set (1 February 2026)" in section(text, "Findings of possible or probable")


def test_each_state_has_the_date_that_it_was_given():
    dates = "[documents]\nreply_by = 2026-09-30\ndetails_by = 2026-05-31\n"
    assessment, edition = drafted(
        "BE", "DE", "SE", toml=dates + "[recipients.SE]\nreply_by = 2026-11-30\n"
    )
    page = opening(text_of("report", None, assessment, edition))
    assert re.findall(r"(\w+) \(\w+\) Article 5[^.]*\. (\d+ \w+)", page) == [
        ("Germany", "30 September"),
        ("Sweden", "30 November"),
        ("Belgium", "30 September"),
    ]
    assert "Date set for the answer: 31 May 2026." in page

    kept = Deadline("BE", ReplyKind.ACCIDENTS, Category.OTHERS, date(2026, 1, 15))
    text = text_of("report", None, assessment, replace(edition, deadlines=(kept,)))
    assert "31 May" not in opening(text)
    assert "Belgium (Others) No 15 January 2026 Germany (Others); Sweden" in text


def test_norway_is_bound_through_the_eea_agreement():
    rows = bundled_rows("NO", since=2016)
    for year in range(2020, 2025):
        rows = changed(rows, "NO", year, employees_killed=9, total_killed="")
    page = opening(report(toml="\n".join([on(rows), "[documents]", "reply_by = 2026-09-30"])))
    assert re.search(r"Norway \(Employees[^)]*\) Article 5[^.]*. EFTA bodies", page)
    assert (
        "EEA Agreement (Annex XIII, point 42eb)" in page
        and "September" not in page.partition("Under point")[0]
    )
    assert "no duty on it" not in whole_report()


def test_each_source_is_named_with_what_it_supplied_and_no_fingerprint_is_an_attachments():
    assessment, edition = drafted("SE")
    download = FigureSource("traffic.tsv", "rail_tf_traveh", date(2025, 6, 2), "figures.csv")
    provenance = assessment.evidence.provenance
    sources = {
        cell: download if cell.column == "train_km" and cell.year > 2021 else source
        for cell, source in provenance.sources.items()
    }
    evidence = replace(assessment.evidence, provenance=replace(provenance, sources=sources))
    text = text_of("report", None, replace(assessment, evidence=evidence), edition)
    assert (
        "traffic.tsv Dataset: rail_tf_traveh Date stated: 2 June 2025 Imported into: figures.csv "
        "Train-km Sweden 2022–2024"
    ) in text
    assert "2024.csv Victims in all risk categories; Numbers of accidents; Train-km;" in text
    assert text.index("it is the merged table") < text.index(edition.sources[0].sha256)


def test_every_table_and_chart_has_a_title_that_takes_a_number():
    page = document_html(Document("report", "en"), *bundled()).partition('id="brief"')[2]
    assert page.count("<table") == page.count("<caption>") + page.count("caption of-table")
    assert page.count("<svg") + page.count('class="flow"') == page.count("caption of-chart")


def test_the_findings_share_one_table_of_steps_and_one_word_on_what_no_state_recorded():
    findings = section(whole_report(), "Findings of possible or probable")
    assert "Sweden: Employees 14.56 10.86 2.86 failed (2024°, 2025°) 55 36.7 49 failed" in findings
    assert findings.count("Other persons seriously injured: zero in every state") == 1


def test_no_adverse_bar_is_cut_off():
    chart = ratio_chart(View(bundled()[0]).standings("2"))
    # Slovakia's MWA is 8.36 times its limit, Sweden's 3.80 and Bulgaria's 3.42.
    lines = {tick.value: tick.y for tick in chart.ticks}
    assert list(lines) == [0, Fraction(1, 2), 1, 2, 4, 8, 16]
    slovakia, sweden, bulgaria = (bar.top for bar in chart.columns[:3])
    assert lines[16] < slovakia < lines[8] < lines[4] < sweden < bulgaria < lines[2]


def test_the_step_that_decided_is_named_below_each_indicator():
    categories = section(whole_report(), "The risk categories")
    assert "other indicator: Germany and Hungary. Every other state shown passes" in categories
    assert "steps 3 and 4: Denmark. Acceptable at step 2: Finland and Hungary." in categories
    assert "Bulgaria (BG) △* 20.40 153.85 69.72 3.42" in categories


def test_a_missed_nrv_leaves_the_cst_open_and_a_missed_cst_does_not():
    result = section(whole_report(), "The result")
    assert "Passengers 25 of 25 Yes, in every Member State assessed." in result
    assert "22 of 25 Yes, in 22 Member States. Not established: Bulgaria, Slovakia and" in result
    # Portugal's MWA is 39.6 and the CST 14.5. Germany's is 7.6, and Bulgaria's 69.7 against 77.9.
    assert "above the CST both in the latest year and on average: Portugal." in result
    assert "within the CST both in the latest year and on average: Slovakia and Sweden." in result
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

    def rate(year):
        rest = [r for r in bundled_rows(since=year) if r["state"] not in ("NO", "CZ", "EL")]
        killed, hurt, km = (
            sum(int(r[c]) for r in rest if int(r["year"]) == year)
            for c in ("total_killed", "total_injured", "train_km")
        )
        return (killed + hurt / 10) / km * 1e9

    assert (
        "States concerned: Czechia and Greece. In the other states taken together, the risk fell "
        f"by {1 - rate(2024) / rate(2020):.0%}, from {rate(2020):.1f} to {rate(2024):.1f}."
    ) in union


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


def test_the_acceptable_results_with_an_mwa_or_a_latest_year_far_above_the_limit():
    attention = section(whole_report(), "Acceptable results that deserve attention")
    assert re.findall(r"(\w+): [A-Z][a-z ]+ [^A-Z]+ (Step [12]|Steps 3 and 4)\.", attention) == [
        *[(state, "Step 1") for state in ("Greece", "Slovakia", "Czechia", "Spain")],
        *[("Norway", "Steps 3 and 4")] * 2,
        ("Luxembourg", "Step 1"),
        ("Denmark", "Steps 3 and 4"),
        ("Bulgaria", "Step 1"),
        ("Norway", "Step 1"),
        ("Finland", "Step 2"),
    ]
    assert "Slovakia: Others 9.48 0.77" in attention
    assert "Finland: Employees 1.07 4.47 Step 2. The MWA is within the tolerance." in attention


def test_a_result_that_an_exclusion_saved_says_so():
    Path("a.csv").write_text(
        "state,year,category,employees_killed,employees_injured\n"
        "DK,2004-2009,employees,0,1\nDK,2024,employees,1,0\n"
    )
    text = report("DK", toml='accidents = "a.csv"')
    assert "Step 2. Without one exceptional accident, the MWA is within the tolerance." in text


def test_changes_rest_on_recalculated_results_unless_recorded_ones_are_given():
    changes = section(whole_report(), "Changes since the last assessment")
    assert changes.startswith(
        "No finding of possible or probable deterioration is new this year. In 5 cases, last year’s"
        " finding is repeated. In one case, a possible deterioration has become a probable one."
        " In 2 cases, the result has become acceptable."
    )
    assert "Germany: Others Graver △ Possible deterioration ▲ Probable" in changes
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
    assert "France: Others No result this year" in text and "has become acceptable" not in text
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


def test_annex_b_gives_every_year_of_every_figure():
    annex = report("SE").rpartition("Annex B")[2]
    assert "Employees 2020 2021 2022 2023 2024" in annex and "2/0 0/0 1/1 2/4 2/4" in annex
    assert "Sweden 31 29 31 49 55" in annex and "Sweden 147.8 155.4 165.8 159.9 164.8" in annex


def test_years_side_by_side_line_up_in_the_typeface():
    font = TTFont(FONT_FILES["fonts/SourceSansPro-Regular.ttf"])
    glyphs, digit = font.getBestCmap(), 497
    for text in ("2024", ":", "7", "1,063.0", "109\xa0135", "153/136", ":/:"):
        width = sum(font["hmtx"][glyphs[ord(sign)]][0] for sign in side_by_side([text]))
        assert width == pytest.approx(7 * digit, abs=digit / 15), text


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
