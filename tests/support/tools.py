"""Outside programs and files. Where one is absent a test skips, but in CI it fails."""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from pypdf import PdfReader

ROOT = Path(__file__).resolve().parents[2]
RAILCST = [sys.executable, "-m", "railcst"]


def lacking(reason):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def run_tool(name, *arguments, check=True, **options):
    if not shutil.which(name):
        lacking(f"{name} is not installed")
    command = [name, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=600, **options)
    assert not check or done.returncode == 0, done.stdout + done.stderr
    return done


def from_environment(variable, meaning):
    if not os.environ.get(variable):
        lacking(f"{variable} does not name {meaning}")
    return os.environ[variable]


def eurostat_samples():
    return Path(from_environment("RAILCST_EUROSTAT_SAMPLES", "a folder of real downloads"))


def assert_conformant(pdfs):
    command = shlex.split(from_environment("RAILCST_PDF_VALIDATOR", "a veraPDF command"))
    assert pdfs
    run_tool(*command, "3a,ua1", *pdfs)


def pdf_pages(path):
    """Each page's text, with every run of white space as one space."""
    pages = run_tool("pdftotext", "-raw", path, "-").stdout.split("\f")[:-1]
    return [" ".join(page.split()) for page in pages]


def pdf_text(path):
    return " ".join(pdf_pages(path))


def page_count(path):
    return len(PdfReader(path).pages)


def snapshot(folder):
    return {p.relative_to(folder): p.read_bytes() for p in Path(folder).rglob("*") if p.is_file()}
