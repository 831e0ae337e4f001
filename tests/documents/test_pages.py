"""`build --html`: the documents as pages for a browser."""

import re
import sys
import tempfile
from pathlib import Path
from urllib.parse import unquote, urlsplit

from jinja2 import Environment, FileSystemLoader

from railcst.documents import compiled
from tests.support.tools import run_tool, snapshot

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


def test_compiled_templates_outlive_a_run_but_not_a_change(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(compiled, "TEMPLATES", tmp_path)
    template, compiler = tmp_path / "a.txt", tmp_path / "compiler.py"

    def run(**options):
        cache = compiled.CompiledTemplates(compiler, html=False)
        environment = Environment(
            loader=FileSystemLoader(tmp_path), bytecode_cache=cache, **options
        )
        return environment.get_template("a.txt").render(x="<")

    template.write_text("{{ x }}")
    compiler.write_text("first")
    assert (run(), run(autoescape=True)) == ("<", "<")  # the second was not compiled
    compiler.write_text("second")
    assert run(autoescape=True) == "&lt;"
    template.write_text("{{ x }}!")
    assert run() == "<!"
    (stored,) = tmp_path.glob("*/railcst-*")
    stored.write_bytes(stored.read_bytes()[:30])
    assert run() == "<!"
