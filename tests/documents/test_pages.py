"""`build --html`: the documents as pages for a browser."""

import os
import re
import sys
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

from tests.support.tools import RAILCST, run_tool, snapshot

OUT = Path("output/2026")
BUILD = ("build", "--language", "en", "--date", "2026-03-31")


def targets(page):
    """The files that a page links to or loads."""
    found = re.findall(r'(?:href|src)="([^"]*)"|url\(([^)#]*)\)', page.read_text())
    addresses = (urlsplit(link or url) for link, url in found)
    return {(page.parent / unquote(a.path)).resolve() for a in addresses if a.path and not a.scheme}


def test_the_pages_link_to_each_other_and_never_import_weasyprint(workspace):
    workspace.set("documents", templates=None)
    script = "import sys\nsys.modules['weasyprint'] = None\nfrom railcst.cli import main\nmain()"
    run_tool(sys.executable, "-c", script, *BUILD, "--html")
    index, report = (OUT / "index.html").resolve(), (OUT / "report.en.html").resolve()
    letters = {path.resolve() for path in OUT.glob("*/*.html")}
    names = {"notices/AT.de.html", "notices/SE.en.html", "requests/SE.en.html"}
    assert {(OUT / name).resolve() for name in names} <= letters
    assert targets(index) >= {report, *letters}
    assert index in targets(report)
    for letter in letters:
        assert targets(letter) >= {index, report}
    for page in (index, report, *letters):
        assert [target for target in targets(page) if not target.is_file()] == []
    assert (OUT / "requests/SE.xlsx").is_file()


def test_pages_and_pdfs_replace_each_other(cli, workspace):
    command = (*BUILD, "--state", "AT")
    cli(*command)
    with_pdfs = snapshot(OUT)
    assert cli(*command, "--html").status == 0
    assert (list(OUT.rglob("*.pdf")), (OUT / "notices/AT.de.html").exists()) == ([], True)
    cli(*command)
    assert snapshot(OUT) == with_pdfs


def test_a_faulty_template_changes_no_page(cli, workspace):
    cli(*BUILD, "--html")
    before = snapshot(OUT)
    Path("own/notice.html").write_text("\n{% if %}")
    run = cli(*BUILD, "--html")
    assert (run.status, "notice.html, line 2" in run.err, snapshot(OUT)) == (2, True, before)


def test_a_build_leaves_nothing_in_the_temporary_folder(workspace, tmp_path_factory):
    scratch = tmp_path_factory.mktemp("scratch")
    run_tool(*RAILCST, *BUILD, "--html", env=os.environ | {"TMPDIR": str(scratch)})
    assert list(scratch.iterdir()) == []


@pytest.mark.parametrize("epoch", ["1774915200000", "yesterday"])
def test_a_source_date_that_is_not_in_seconds_is_named(cli, workspace, monkeypatch, epoch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", epoch)
    run = cli("build", "--html")
    assert (run.status, f"SOURCE_DATE_EPOCH: '{epoch}' is not a time" in run.err) == (2, True)
