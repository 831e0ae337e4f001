"""A state has one PDF, and nothing else."""

import io
import json
import re
import shutil
import zlib
from datetime import date
from pathlib import Path

import pytest
from pypdf import PdfWriter
from pypdf.generic import ArrayObject, NameObject

import railcst
from railcst.documents.content.plan import Document
from railcst.documents.pages import attachments
from railcst.errors import unheard
from railcst.inputs.files import InputFile
from railcst.method.figures import Category
from railcst.method.poisson import Reading
from railcst.resources import ADOPTED_VALUES
from railcst.results.trace import results
from railcst.signing.verdicts import Check
from railcst.workflow.assess.assessing import assess_inputs
from railcst.workflow.assess.loading import Inputs
from railcst.workflow.assess.repeating import recalculated_pdf
from tests.support.figures import bundled_rows, changed, write_rows
from tests.support.workspace import ISSUE

FIXTURES = Path(__file__).parent.parent / "fixtures"
STATES = ("BE", "BG", "CZ", "DK", "FR", "SE", "SK")


def text_file(name, text):
    return InputFile(Path(name), text.encode())


def writer_with(files):
    writer = PdfWriter()
    writer.add_blank_page(10, 10)
    for name, content in files.items() if isinstance(files, dict) else files:
        writer.add_attachment(name, content)
    return writer


def saved(writer, name="notice.pdf"):
    content = io.BytesIO()
    writer.write(content)
    Path(name).write_bytes(content.getvalue())
    return InputFile.read(Path(name))


@pytest.fixture(scope="module")
def issued(tmp_path_factory):
    """This assessment rests on something of every kind."""
    folder = tmp_path_factory.mktemp("office")
    rows = changed(bundled_rows(*STATES), "BE", 2024, accidents=300)
    rows = changed(rows, "SK", 2024, train_km=25_000_000)
    # All fall at once, which is doubtful only in a state that is seen alone.
    for row in rows:
        row["train_km"] = int(row["train_km"]) // (2 if row["year"] == "2019" else 1)
    table = write_rows(folder / "figures.csv", rows)
    earlier = railcst.assess(table, 2025, states="SE").to_json().replace('"failed"', '"passed"')
    inputs = Inputs(
        [InputFile.read(table), text_file("other.csv", "state,year,accidents\nBG,2024,90\n")],
        accidents=[
            text_file(
                "accidents.csv",
                "state,year,name,employees_killed,employees_injured\n"
                "DK,2005,Halt,0,0\nDK,2022,Bend,1,1\nBG,2024,Yard,4,0\n",
            )
        ],
        checked=text_file("c.csv", "state,year,figure,value,reason\nBE,2024,accidents,300,Asked\n"),
        unanswered={("BG", Category.EMPLOYEES): date(2026, 5, 31)},
        reference=text_file("own.csv", ADOPTED_VALUES.read_text().replace(",2.86,", ",2.5,")),
        previous=[text_file("2025.json", earlier)],
        reading=Reading.TOLERANCE,
        confidence=0.9,
    )
    return assess_inputs(inputs, unheard).assessment


def attached(assessment, state=None):
    return attachments(Document("notice" if state else "report", "en", state), assessment)


@pytest.mark.parametrize("state", [*STATES, None])
def test_a_pdf_alone_gives_its_whole_trace_again(issued, state):
    files = attached(issued, state)
    pdf = saved(writer_with(files))
    before, after = (
        json.loads(files["results.json"]),
        json.loads(railcst.assess(pdf.path).to_json()),
    )
    for key in before.keys() - {"sources"}:
        assert after[key] == before[key], key
    assert recalculated_pdf(pdf, Check()) == Check()
    named = set(re.findall(r"\b[A-Z]{2}\b", b"".join(files.values()).decode()))
    assert named >= set(STATES) if state is None else named == {state}


def test_that_assessment_uses_every_kind_of_evidence(issued):
    evidence = json.loads(attached(issued)["evidence.json"])
    assert all(evidence.values())
    assert not evidence["references"]["second"]["adopted"]
    kinds = {each["kind"] for f in results(issued)["findings"] for each in f["depends_on"]}
    assert kinds >= {"doubtful_figure", "other_source", "step4_baseline"}
    assert ("common_jump", "train_km") in {(w["code"], w["column"]) for w in evidence["compared"]}


def test_what_a_state_gives_itself_prevails(issued):
    pdf = saved(writer_with(attached(issued, "BE"))).path
    Path("own.csv").write_text("state,year,accidents\nBE,2024,30\n")

    def others(*figures, **options):
        trace = json.loads(railcst.assess(figures, **options).to_json())
        return trace["findings"][3]["step4"]["latest"], trace["method"]["step4"], trace["year"]

    assert others(pdf) == others(pdf, "own.csv") == (300, "tolerance", 2026)
    assert others("own.csv", pdf, step4="prediction") == (30, "prediction", 2026)


def test_a_states_own_accident_takes_the_place_of_the_attached_one(issued):
    pdf = saved(writer_with(attached(issued, "DK"))).path
    Path("own.csv").write_text("state,year,name,employees_injured\nDK,2022,Slip,1\n")
    trace = json.loads(railcst.assess(pdf, accidents="own.csv").to_json())
    assert [row["name"] for row in trace["accidents"]] == ["Halt", "Slip"]
    Path("fewer.csv").write_text("state,year,employees_killed\nDK,2022,0\n")
    assert "more victims than that whole year" in str(railcst.assess(["fewer.csv", pdf]).notes)


def test_the_commands_take_a_pdf(cli, issued):
    saved(writer_with(attached(issued, "SE")))
    saved(writer_with(attached(issued)), "report.pdf")
    assert "absent" not in cli("assess", "notice.pdf").err
    assert "Sweden" in cli("explain", "notice.pdf", "--state", "SE").out
    ahead = [railcst.outlook(name, states="SE") for name in ("notice.pdf", "report.pdf")]
    assert (ahead[0], ahead[0]["year"]) == (ahead[1], 2027)
    Path("same.json").write_text(railcst.assess("report.pdf").to_json())
    beside = cli("compare", "report.pdf", "notice.pdf")
    assert beside.out == cli("compare", "same.json", "report.pdf").out
    assert "Only SE is compared" in beside.err
    later = json.loads(railcst.assess("notice.pdf", 2027, previous="notice.pdf").to_json())
    assert not later["findings"][0]["earlier_step2"][-1]["recalculated"]


@pytest.mark.parametrize(
    ("name", "old", "new", "reason"),
    [
        ("figures.csv", b",55,", b",5,", "gives other results for SE"),
        ("results.json", b'"depends_on": []', b'"depends_on": [{"kind": "x"}]', "other results"),
        ("results.json", b'"adopted": false', b'"adopted": true', "adopted that are not"),
    ],
)
def test_results_that_do_not_follow_are_invalid(issued, name, old, new, reason):
    files = attached(issued, "SE")
    files[name] = files[name].replace(old, new)
    check = recalculated_pdf(saved(writer_with(files)), Check())
    assert (check.verdict, reason in check.summary) == ("invalid", True)


@pytest.mark.parametrize(
    "path",
    [
        path
        for release in ("format-1", "format-1-accidents", "release-1.1")
        for name in ("r?/data/notices/*.pdf", "r1/data/*.pdf")
        for path in sorted((FIXTURES / release / "archive/2026").glob(name))
    ],
)
def test_earlier_releases_agree_and_say_what_they_lack(path):
    check = recalculated_pdf(InputFile.read(path), Check())
    assert check.valid, check.reasons
    assert "earlier release, and lacks" in check.remarks[0]
    assert ("list of accidents" in check.remarks[0]) == ("release-1.1" not in path.parts)


def test_an_earlier_release_is_not_blamed_for_what_it_could_not_attach(issued):
    files = attached(issued, "BG")
    del files["evidence.json"]
    assert recalculated_pdf(saved(writer_with(files)), Check()).verdict == "cannot be determined"


def inflating(files):
    writer = writer_with(files | {"figures.csv": zlib.compress(b" " * 21 * 10**6)})
    for attachment in writer.attachment_list:
        if attachment.name == "figures.csv":
            stream = attachment.pdf_object["/EF"]["/F"]
            stream[NameObject("/Filter")] = NameObject("/FlateDecode")
    return writer


def circular(files):
    writer = writer_with(files)
    tree = writer.root_object["/Names"]["/EmbeddedFiles"]
    del tree["/Names"]
    tree[NameObject("/Kids")] = ArrayObject([tree.indirect_reference])
    return writer


def edited(old, new):
    return lambda f: writer_with(f | {"evidence.json": f["evidence.json"].replace(old, new)})


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda files: writer_with({}), "no figures attached"),
        (
            lambda files: writer_with({f"../{n}": c for n, c in files.items()}),
            "no figures attached",
        ),
        (lambda files: writer_with([*files.items(), ("figures.csv", b"")]), "attached twice"),
        (lambda files: writer_with(files | dict.fromkeys("abcdefghijklmnopqr", b"")), "of 20 att"),
        (circular, "limit of 20 attachments"),
        (inflating, "limit of 20 MB"),
        (edited(b"{", b"["), "evidence.json: this is not as railcst writes it"),
        (edited(b'"format": 1', b'"format": 2'), "needs a newer railcst"),
        (edited(b'"90"', b'"1e999999999"'), "other_sources.0.figures.0.value"),
        (edited(b'"90"', b'"90.5"'), "not a whole number"),
        (edited(b'"first_year": 2004', b'"first_year": 2014'), "ends before it begins"),
    ],
)
def test_a_bad_pdf_is_refused_plainly(cli, issued, make, message, tmp_path):
    pdf = saved(make(attached(issued, "BG")))
    run = cli("assess", "notice.pdf")
    assert (run.status, message in run.err, "notice.pdf" in run.err) == (2, True, True), run.err
    assert message in recalculated_pdf(pdf, Check()).summary
    assert [path.name for path in tmp_path.iterdir()] == ["notice.pdf"]


def test_a_signed_notice_is_checked_in_an_empty_folder(cli, workspace, monkeypatch):
    workspace.run(*ISSUE, "--state", "SE")
    Path("empty").mkdir()
    shutil.copy(workspace.revision() / "data/notices/SE.en.pdf", "empty")
    assert (workspace.revision() / "data/notices/SE.xlsx").is_file()

    refused = cli(*ISSUE, "empty/SE.en.pdf", "--reason", "Another source.", "--dry-run")
    assert (refused.status, "cannot be issued from a PDF" in refused.err) == (2, True)

    monkeypatch.chdir("empty")
    stranger = cli("verify", "--recalculate", "SE.en.pdf")
    assert (stranger.status, "attachments gives the same results" in stranger.out) == (1, True)
    trusted = cli("verify", "--recalculate", "SE.en.pdf", "--trust", workspace.pki["root.pem"])
    assert (trusted.status, "recalculating gives the same results" in trusted.out) == (0, True)
