"""Outside programs and files. Where one is absent a test skips, but in CI it fails."""

import os
import shutil
import subprocess
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import pytest
from pypdf import PdfReader

ROOT = Path(__file__).resolve().parents[2]
RAILCST = [sys.executable, "-m", "railcst"]
SAMPLES = Path(
    os.environ.get("RAILCST_EUROSTAT_SAMPLES") or ROOT.parent / "shared/data/eurostat"
).absolute()
NO_JAVA = 3  # the exit status of tools/verapdf.py
PACKAGES = {
    **dict.fromkeys(("pdffonts", "pdfinfo", "pdfsig", "pdftoppm", "pdftotext"), "poppler-utils"),
    "java": "default-jre-headless",
    "msgfmt": "gettext",
    "soffice": "libreoffice-calc",
    "softhsm2-util": "softhsm2",
}

# Rendering processes inherit the import, which would else cost every build in the tests a second.
with suppress(OSError):
    import_module("railcst.documents.pdf.conversion")


def lacking(reason):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def not_installed(name):
    lacking(f"{name} is not installed: apt install {PACKAGES.get(name, name)}")


def run_tool(name, *arguments, check=True, **options):
    if not shutil.which(name):
        not_installed(name)
    command = [name, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=600, **options)
    assert not check or done.returncode == 0, done.stdout + done.stderr
    return done


def eurostat_samples():
    """No package holds them, so these tests alone may skip in CI."""
    if not SAMPLES.is_dir():
        pytest.skip(
            "Eurostat's real downloads are not part of the project: put those that "
            "tests/inputs/ names in a folder, and name that in RAILCST_EUROSTAT_SAMPLES"
        )
    return SAMPLES


def validated(pdfs):
    done = run_tool(sys.executable, ROOT / "tools/verapdf.py", "3a,ua1", *pdfs, check=False)
    if done.returncode == NO_JAVA:
        not_installed("java")
    return done


def assert_conformant(pdfs):
    done = validated(pdfs)
    assert done.returncode == 0, done.stdout + done.stderr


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
