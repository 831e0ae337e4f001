"""Signatures and revisions made without rendering, which is where the time goes."""

import io
import re
from datetime import date
from hashlib import sha512
from pathlib import Path

from pypdf import PdfWriter

from railcst.archive.bag import make_bag
from railcst.archive.coverage import as_lines, records_in
from railcst.archive.revision import Revision
from railcst.archive.store import Archive
from railcst.settings import Signing
from railcst.signing.keys import open_key
from railcst.signing.seal import Seal
from tests.support.tools import run_tool

FIXTURE = Path(__file__).parents[1] / "fixtures/format-1"
_MODEL = Revision(FIXTURE / "archive/2026/r1")
REPORT = "data/report.en.pdf"


def blank_pdf():
    writer, pdf = PdfWriter(), io.BytesIO()
    writer.add_blank_page(595, 842)
    writer.add_metadata({"/Title": "Report"})
    writer.write(pdf)
    return pdf.getvalue()


def seal_of(pki, key="signer", **settings):
    """`key`: one of the test PKI, or the path of a PKCS#12 file."""
    file = key if isinstance(key, Path) else pki[f"{key}.p12"]
    signing = Signing(pkcs12=file, **settings)
    with open_key(signing, lambda: "key-secret") as signer:
        return Seal(signer, signing)


def add_revision(root, seal, year=2026, signature_file="signature.p7s", inputs=None):
    """The year's next revision: a blank report, with the fixture's inputs and results.

    With `inputs` it binds no records, like those before release 1.2, and holds these files.
    """
    archive = Archive(Path(root))
    preceding = archive.newest(year)
    number = preceding.number + 1 if preceding else 1
    changed = {"year": year, "revision": number, "issued": date.today(), "level": seal.level}
    record = _MODEL.record.model_copy(update=changed | {"documents": _MODEL.record.documents[:1]})
    results = _MODEL.read("results.json").replace(b'"year": 2026', b'"year": %d' % year, 1)
    payload = {"report.en.pdf": seal.sign_pdf(blank_pdf()), "results.json": results}
    chained = preceding and preceding.tag_manifest
    payload |= {n: _MODEL.read(n) for n in (*record.recipe.figures, record.recipe.reference)}
    payload |= {f"inputs/{name}": content for name, content in (inputs or {}).items()}
    records = as_lines(records_in(archive)) if inputs is None else None
    files = make_bag(payload, record, chained, seal.sign_detached, signature_file, records)
    folder = archive.add(year, number, files).folder
    for name in files:
        (folder / name).chmod(0o644)
    return folder


def rewrite_manifests(revision):
    for name in ("manifest-sha512.txt", "tagmanifest-sha512.txt"):
        paths = [line.split("  ")[1] for line in (revision / name).read_text().splitlines()]
        lines = (f"{sha512((revision / p).read_bytes()).hexdigest()}  {p}\n" for p in paths)
        (revision / name).write_text("".join(lines))


def commands_in(readme):
    return re.findall(r"(?m)^   ((?:openssl|sha512sum|find|cat|tail) .*)", readme)


def assert_pdfsig_accepts(pdf):
    # pdfsig exits 0 even for a tampered file, so only its text counts.
    report = run_tool("pdfsig", "-nocert", pdf, check=False).stdout
    assert "Signature Type: ETSI.CAdES.detached" in report
    assert "Signature Validation: Signature is Valid." in report


def says(run, status, *parts):
    said = run.out + run.err
    assert (run.status, [part for part in parts if part not in said]) == (status, []), said
