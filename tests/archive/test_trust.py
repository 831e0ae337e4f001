"""Who may sign, where a revision may stand, and that nothing is taken from it on faith."""

import io
import shutil
import sys
from datetime import date, timedelta
from pathlib import Path

import bagit
import pytest
from asn1crypto import cms
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign import signers, timestamps
from pyhanko_certvalidator import ValidationContext

from railcst.errors import InputError
from railcst.signing.certificates import load_certificates
from tests.support.sealing import (
    FIXTURE,
    REPORT,
    add_revision,
    blank_pdf,
    commands_in,
    rewrite_manifests,
    says,
    seal_of,
)
from tests.support.tools import run_tool
from tests.support.workspace import ISSUE

pytestmark = pytest.mark.usefixtures("workspace")


def forger(pki, name):
    """A seal that has passed none of our checks on the key, as another program would use it."""
    return seal_of(pki, name, signers=[pki[f"{name}.pem"]])


@pytest.mark.parametrize("name", ["mail", "documents", "microsoft", "adobe", "anything"])
def test_the_purposes_that_real_seals_have(cli, pki, name):
    add_revision("archive", seal_of(pki, name))
    says(cli("verify"), 0, f"Signer: Example {name}")


@pytest.mark.parametrize(("name", "purpose"), [("web", "server auth"), ("code", "code signing")])
def test_a_certificate_for_something_else(cli, workspace, pki, name, purpose):
    with pytest.raises(InputError, match=f"extended key usage is {purpose}"):
        seal_of(pki, name)
    revision = add_revision("archive", forger(pki, name))
    for target in (revision, revision / REPORT):
        says(cli("verify", target), 1, ": invalid", "not meant for signing documents")
    workspace.set("signing", signers=[str(pki[f"{name}.pem"])])
    says(cli("verify"), 0)


def test_only_the_listed_signers(cli, workspace, pki):
    add_revision("archive", seal_of(pki))
    add_revision("archive", seal_of(pki, "colleague"))
    says(cli("verify"), 0, "signer changed: r1 was signed by Example signer, this by Example coll")
    workspace.set("signing", signers=[str(pki["signer.pem"])], pkcs12=str(pki["colleague.p12"]))
    says(cli("verify"), 1, "r1: valid", "r2: invalid", "colleague is not among signing.signers")
    says(cli(*ISSUE, "--year", "2025"), 2, "colleague is not among signing.signers")


def test_a_root_for_time_stamps_vouches_for_nothing_else(cli, workspace, pki):
    roots = {"trust": [pki["root.pem"]], "timestamp_trust": [pki["stamp-root.pem"]]}
    add_revision(
        "archive", seal_of(pki, level="B-LTA", timestamp_url=pki.timestamps_lasting(5), **roots)
    )
    says(cli("verify"), 1, "the time stamp is by Example tsa5, who is not trusted")
    workspace.set("signing", timestamp_trust=[str(pki["stamp-root.pem"])])
    says(cli("verify"), 0)
    add_revision("archive", seal_of(pki, "outsider"))
    says(cli("verify"), 1, "r1: valid", "the signature is by Example outsider, who is not trusted")
    with pytest.raises(InputError, match="outsider, who is not trusted"):
        seal_of(pki, "outsider", **roots)


def test_a_fall_in_level_is_pointed_out(cli, pki):
    add_revision("archive", seal_of(pki))
    add_revision("archive", seal_of(pki, timestamp_url=pki.timestamp_url))
    assert "Note:" not in cli("verify").out
    boasting = seal_of(pki)
    boasting.level = "B-T"
    add_revision("archive", boasting)
    says(cli("verify"), 0, "the level fell: r2 was signed at B-T, this at B-B")


def test_a_time_stamp_that_was_stripped_off_is_pointed_out(cli, pki):
    file = add_revision("archive", seal_of(pki, timestamp_url=pki.timestamp_url)) / "signature.p7s"
    signature = cms.ContentInfo.load(file.read_bytes())
    del signature["content"]["signer_infos"][0]["unsigned_attrs"]
    file.write_bytes(signature.dump(force=True))
    says(cli("verify"), 0, "issued at level B-T, but signature.p7s has no time stamp")


@pytest.mark.parametrize("day", ["0001-01-01", "9999-12-31"])
def test_a_day_out_of_all_range_is_not_taken_for_damage(cli, pki, day):
    add_revision("archive", seal_of(pki))
    says(cli("verify", "--as-of", day), 2, "Check the year")


def test_a_revision_in_another_place(cli, pki):
    first = add_revision("archive", seal_of(pki))
    shutil.copytree(first, "elsewhere/2027/r1")
    says(cli("verify", "elsewhere/2027/r1"), 0, "Issued: as 2026/r1", "whatever its folder")
    shutil.copytree(first, "elsewhere/2026/r1")  # which makes it an archive
    says(cli("verify", "elsewhere/2027/r1"), 1, "it was issued as 2026/r1")
    shutil.copytree(first, "archive/2027/r1")
    Path("archive/2026/r2").symlink_to("r1")
    Path("archive/2028").symlink_to("2026")
    for place in ("2027/r1", "2026/r2", "2028/r1"):
        for target in ("archive", place, f"archive/{place[:4]}"):
            says(cli("verify", target), 1, f"{place}: invalid", "it was issued as 2026/r1")
    says(cli("verify", "2026/r1"), 0)


@pytest.mark.parametrize("stamped", [False, True])
def test_no_day_before_the_signing(cli, pki, stamped):
    seal = seal_of(pki, timestamp_url=pki.timestamp_url if stamped else None)
    revision, today = add_revision("archive", seal), date.today()
    for target in (revision, revision / REPORT):
        says(cli("verify", target, "--as-of", today - timedelta(2)), 1, "is before the signing")
        says(cli("verify", target, "--as-of", today + timedelta(1)), 0)


def test_forged_results_enter_nothing(cli, workspace, pki):
    earlier = add_revision("archive", seal_of(pki), 2025)
    says(cli("assess"), 0, "The results of 2025 are taken from")
    results = earlier / "data/results.json"
    results.write_text(results.read_text().replace('"failed"', '"passed"'))
    rewrite_manifests(earlier)
    for command in (
        ("assess",),
        ISSUE,
        ("compare", earlier, earlier),
        ("compare", results, results),
    ):
        says(cli(*command), 1, "2025/r1 is invalid", "does not match")
    workspace.set("method", earlier_from_archive=False)
    says(cli("assess"), 0)
    says(cli("assess", "--previous", results), 1, "2025/r1 is invalid")
    assert not workspace.revision().exists()


def test_a_forger_cannot_hide_a_year_by_calling_it_a_specimen(cli, pki):
    earlier = add_revision("archive", seal_of(pki), 2025)
    record = earlier / "revision.json"
    record.write_text(record.read_text().replace('"specimen": false', '"specimen": true'))
    rewrite_manifests(earlier)
    says(cli("assess"), 1, "2025/r1 is invalid")


def test_what_cannot_be_determined_is_used_with_a_warning(cli, pki):
    earlier = add_revision("archive", seal_of(pki, "outsider"), 2025)
    for command in (("assess",), ("compare", earlier, earlier)):
        says(cli(*command), 0, "Warning: archive/2025/r1 is used, but could not be verified")


def test_a_missing_certificate_file_does_not_stop_an_assessment(cli, workspace, pki):
    earlier = add_revision("archive", seal_of(pki), 2025)
    workspace.set("signing", trust=["absent.pem"])
    says(cli("assess"), 0, "absent.pem: cannot be read", "could not be verified")
    (earlier / "data/extra").touch()
    says(cli("assess"), 1, "2025/r1 is invalid")


def test_an_archive_that_gives_nothing_costs_no_import(pki):
    add_revision("archive", seal_of(pki), 2026)
    imported = run_tool(sys.executable, "-X", "importtime", "-m", "railcst", "assess").stderr
    assert ("railcst.workflow.archived" in imported, "pyhanko" in imported) == (True, False)


@pytest.mark.parametrize("name", ["signature.p7s", "tagmanifest-sha512.txt.p7s"])
def test_either_name_of_the_signature(cli, pki, name):
    revision = add_revision("archive", seal_of(pki), signature_file=name)
    says(cli("verify"), 0)
    assert bagit.Bag(str(revision)).is_valid()
    readme = (revision / "README.txt").read_text().replace("root.pem", str(pki["root.pem"]))
    commands = commands_in(readme.replace("/tmp/signer", f"{Path.cwd()}/signer"))
    outputs = [run_tool("sh", "-c", command, cwd=revision).stdout for command in commands]
    assert outputs[4] == outputs[5]
    for other in ("signature.p7s", "tagmanifest-sha512.txt.p7s"):
        (revision / other).write_bytes((revision / name).read_bytes())
    says(cli("verify"), 1, "signature.p7s was added")


@pytest.mark.parametrize(
    ("name", "program"),
    [(".DS_Store", "Finder"), ("data/Thumbs.db", "Explorer"), ("data/._report.en.pdf", "macOS")],
)
def test_what_browsing_leaves_behind(cli, pki, name, program):
    revision = add_revision("archive", seal_of(pki))
    (revision / name).touch()
    says(cli("verify"), 1, f"{name} was added", program, "deleting it is the cure")
    (revision / name).unlink()
    says(cli("verify"), 0)


def renewed_by_pyhanko(pdf, pki, years):
    roots = [pki.certificate("root"), pki.certificate("stamp-root")]
    stamper = signers.PdfTimeStamper(timestamps.HTTPTimeStamper(pki.timestamps_lasting(years)))
    context = ValidationContext(trust_roots=roots, allow_fetching=True, retroactive_revinfo=True)
    reader = PdfFileReader(io.BytesIO(pdf))
    return stamper.update_archival_timestamp_chain(reader, context, in_place=False).getvalue()


def updated(pdf, change):
    writer, output = IncrementalPdfFileWriter(io.BytesIO(pdf)), io.BytesIO()
    change(writer)
    writer.write(output)
    return output.getvalue()


def retitle(writer):
    writer.document_meta.title = "Withdrawn"
    writer.update_root()


def turn_the_page(writer):
    page = writer.find_page_for_modification(0)[0]
    page.get_object()["/Rotate"] = generic.NumberObject(90)
    writer.mark_update(page)


def one_of_our_notices():
    signed = (FIXTURE / "archive/2026/r1/data/notices/SE.en.pdf").read_bytes()
    return signed[: signed.index(b"%%EOF") + 6]


@pytest.mark.parametrize("unsigned", [blank_pdf, one_of_our_notices])
def test_a_pdf_that_another_tool_has_renewed(cli, workspace, pki, time_machine, unsigned):
    workspace.set("signing", timestamp_trust=[str(pki["stamp-root.pem"])])
    roots = [pki["root.pem"], pki["stamp-root.pem"]]
    seal = seal_of(pki, level="B-LTA", timestamp_url=pki.timestamps_lasting(5), trust=roots)
    signed, start = seal.sign_pdf(unsigned()), date.today()

    def verify(pdf):
        Path("lone.pdf").write_bytes(pdf)
        return cli("verify", "lone.pdf")

    time_machine.move_to(start + timedelta(4 * 365))
    renewed = renewed_by_pyhanko(signed, pki, 15)
    says(verify(renewed), 0)
    time_machine.move_to(start + timedelta(12 * 365))
    says(verify(signed), 1, "cannot be determined")
    says(verify(renewed), 0)
    last_lines = renewed[renewed.rindex(b"startxref") :]
    for tampered in (
        renewed + b"junk",
        renewed + b"junk\n" + last_lines,
        updated(renewed, retitle),
        updated(renewed, turn_the_page),
    ):
        says(verify(tampered), 1, "lone.pdf: invalid")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_certificate_as_windows_saves_it(pki, encoding):
    Path("saved.pem").write_text(pki["root.pem"].read_text(), encoding, newline="\r\n")
    (found,) = load_certificates([Path("saved.pem")])
    assert found.dump() == pki.certificate("root").dump()
