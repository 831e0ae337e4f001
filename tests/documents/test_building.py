"""Drafts, from small and awkward inputs."""

import os
import signal
import socket
import sys
from datetime import date, timedelta
from functools import partial
from pathlib import Path

import pytest
from PIL import Image

from railcst.resources import EXAMPLE_FIGURES
from tests.support.figures import bundled_rows, write_rows
from tests.support.tools import assert_conformant, page_count, pdf_text, run_tool, snapshot
from tests.support.workspace import SHORT_REPORT

OUT = Path("output/2026")
BUILD = ("build", "--language", "en")


def test_the_same_input_and_date_give_the_same_bytes(cli, workspace):
    assert cli(*BUILD, "--date", "2026-03-31", "--jobs", "1").status == 0
    workspace.start(*BUILD, "--date", "2026-03-31", "--jobs", "2", "--out", "again").communicate()
    assert snapshot(OUT) == snapshot("again/2026")
    text = pdf_text(OUT / "notices/SE.en.pdf")
    assert text.count("Draft") == page_count(OUT / "notices/SE.en.pdf") > 1
    assert ("31 March 2026" in text, "following date" in text) == (True, False)


@pytest.mark.parametrize("epoch", [None, "86400"])
def test_a_draft_bears_todays_date_or_that_of_source_date_epoch(cli, workspace, monkeypatch, epoch):
    if epoch:
        monkeypatch.setenv("SOURCE_DATE_EPOCH", epoch)
    days = {date(1970, 1, 2)} if epoch else {date.today(), date.today() + timedelta(1)}
    cli(*BUILD, "--html", "--state", "AT")
    assert any(f'content="{day}T' in (OUT / "index.html").read_text() for day in days)


def test_a_rebuild_leaves_nothing_stale_and_a_failed_one_changes_nothing(cli, workspace):
    cli(*BUILD)
    (OUT / "notices/mine.txt").write_text("mine")
    before = snapshot(OUT)
    workspace.set("issuer", name="鉄道")
    run = cli(*BUILD)
    assert (run.status, "鉄" in run.err, snapshot(OUT) == before) == (2, True, True)

    workspace.set("issuer", name="Office")
    workspace.clear_sweden()
    assert cli(*BUILD, "--state", "SE").status == 0
    assert sorted(path.name for path in OUT.glob("*/*.*") if "fonts" not in path.parts) == [
        "SE.en.pdf",
        "SE.xlsx",
        "mine.txt",
    ]


def test_ctrl_c_stops_cleanly(workspace):
    workspace.set("documents", templates=None)
    # A shell's background job, as this run may be, hands down that Ctrl-C is to be ignored.
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    process = workspace.start("build", start_new_session=True, preexec_fn=heed)
    while "Rendering" not in process.stderr.readline():
        assert process.poll() is None
    os.killpg(process.pid, signal.SIGINT)
    errors = process.communicate(timeout=60)[1]
    assert (process.returncode, errors.strip(), OUT.exists()) == (130, "Interrupted.", False)


def test_awkward_cases_stay_conformant(cli):
    """Many unknowns, an excluded accident, own values, a logo, a deadline and hostile text."""
    sparse = [
        {k: v for k, v in r.items() if k in ("state", "year", "train_km")}
        for r in bundled_rows("IT")
    ]
    norway = [r | {"state": "NO"} for r in bundled_rows("SE")]
    write_rows(Path("f.csv"), [*bundled_rows("SE"), *norway, *sparse])
    Path("a.csv").write_text(
        "state,year,name,employees_killed\nSE,2005,,1\nSE,2023,<i>Gävle</i>,2\n"
    )
    Path("r.csv").write_text("state,indicator,value\nSE,2,2.86e-9\nNO,2,2.86e-9\nIT,2,\n")
    Image.new("RGBA", (60, 20), "navy").save("logo.png")
    Path("railcst.toml").write_text(
        "[issuer]\nname = 'A & <b>B</b>\u2011Office'\nlogo = 'logo.png'\n"
        "[documents]\nreference_prefix = '\"} </style>'\nreply_by = 2026-09-30\n"
    )
    run = cli(*BUILD, "f.csv", "--accidents", "a.csv", "--reference", "r.csv")
    assert run.status == 0, run.err
    texts = {
        path.name: pdf_text(path) for path in (OUT / "report.en.pdf", *OUT.glob("notices/*.pdf"))
    }
    for name in ("report.en.pdf", "SE.en.pdf"):
        for phrase in (
            "A & <b>B</b>-Office",
            '"} </style>/2026',
            "not the adopted values",
            "<i>Gävle</i>",
        ):
            assert phrase in texts[name]
    assert "30 September 2026" in texts["SE.en.pdf"]
    assert "Probable deterioration" in texts["NO.en.pdf"]
    assert "EFTA Surveillance Authority" in texts["NO.en.pdf"]
    assert all(part in texts["report.en.pdf"] for part in ("Cases not assessed", "a.csv", "r.csv"))
    assert page_count(OUT / "notices/IT.it.pdf") == 1
    assert "<b>B</b>" not in (OUT / "index.html").read_text()
    assert_conformant([OUT / "report.en.pdf", OUT / "notices/SE.en.pdf", OUT / "notices/IT.it.pdf"])


@pytest.mark.parametrize(
    ("name", "message"), [("cmyk.jpg", "CMYK"), ("junk.png", "logo"), ("a.gif", "PNG, JPEG or SVG")]
)
def test_an_unsuitable_logo(cli, workspace, name, message):
    Image.new("CMYK", (6, 2)).save("cmyk.jpg")
    Path("junk.png").write_text("junk")
    workspace.set("issuer", logo=name)
    run = cli(*BUILD, "--state", "AT")
    assert (run.status, message in run.err) == (2, True), run.err


def test_one_state_with_no_adverse_finding_and_no_settings(cli):
    assert cli(*BUILD, EXAMPLE_FIGURES, "--state", "FI").status == 0
    text = pdf_text(OUT / "report.en.pdf")
    assert ("covers one state" in text, "No deterioration was found." in text) == (True, True)
    assert not (OUT / "requests").exists()


@pytest.mark.parametrize(
    "element",
    [
        '<img alt="x" src="{server}/logo.png">',
        '<link rel="attachment" href="{secret}">',
        '<link rel="stylesheet" href="%2e%2e/secret.css">',
    ],
)
def test_rendering_reaches_nothing_outside_the_templates(cli, workspace, element):
    Path("secret.css").write_text("h1 { color: red }")
    with socket.create_server(("127.0.0.1", 0)) as server:
        places = {
            "server": f"http://127.0.0.1:{server.getsockname()[1]}",
            "secret": Path("secret.css").absolute().as_uri(),
        }
        Path("own/report.html").write_text(
            SHORT_REPORT.replace("</h1>", "</h1>" + element.format(**places))
        )
        run = cli(*BUILD, "--state", "AT")
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()
    assert (run.status, "is not in the template folder" in run.err) == (2, True)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("notice.html", "\n{% if %}", "notice.html, line 2"),
        ("notice.html", "{{ nonsense }}", "'nonsense' is undefined"),
        ("styles/own.css", "p { colour: red }", "unknown property"),
        ("styles/own.css", "p { font-family: serif }", "cannot be set in Source Sans Pro"),
    ],
)
def test_a_faulty_template_is_an_error(cli, workspace, name, content, message):
    Path("own/styles").mkdir()
    Path("own", name).write_text(content)
    run = cli(*BUILD, "--state", "AT")
    assert (run.status, message in run.err, OUT.exists()) == (2, True, False), run.err


def run_with(prelude, *arguments):
    script = f"{prelude}\nfrom railcst.cli import main\nmain()"
    return run_tool(sys.executable, "-c", script, *arguments, check=False)


def hiding(library):
    return (
        "import cffi\nopen_library = cffi.FFI.dlopen\n"
        "cffi.FFI.dlopen = lambda ffi, name, *flags: "
        f"open_library(ffi, str(name).replace({library!r}, 'absent'), *flags)"
    )


def test_without_pango_the_message_says_what_to_install_and_assess_works(workspace):
    build, assess = (run_with(hiding("pango"), command) for command in ("build", "assess"))
    assert (build.returncode, build.stdout, "apt install libpango" in build.stderr) == (2, "", True)
    assert (assess.returncode, "probable deterioration" in assess.stdout) == (0, True)


def test_harfbuzz_subsetting_is_optional(workspace):
    assert run_with(hiding("subset"), *BUILD, "--state", "AT").returncode == 0
