"""Signing against a real CA, time-stamp server and token, all started by the tests."""

import io
import socket
import sys
from datetime import date
from pathlib import Path

import pytest
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign import signers, timestamps

from railcst.archive.signing import Seal
from tests.support.tools import assert_conformant, lacking, run_tool
from tests.support.workspace import ISSUE, free_port

SOFTHSM = [Path(p) / "softhsm/libsofthsm2.so" for p in ("/usr/lib", "/usr/local/lib", "/usr/lib64")]
STORE_CERTIFICATE = """
import ssl, sys, pkcs11, pkcs11.util.x509
certificate = ssl.PEM_cert_to_DER_cert(open(sys.argv[2]).read())
token = pkcs11.lib(sys.argv[1]).get_token(token_label="seal")
with token.open(rw=True, user_pin="key-secret") as s:
    stored = {pkcs11.Attribute.TOKEN: True, pkcs11.Attribute.LABEL: "key"}
    s.create_object(pkcs11.util.x509.decode_x509_certificate(certificate) | stored)
"""
IN_TEN_YEARS = ("--as-of", f"{date.today().year + 10}-01-01")


def assert_pdfsig_accepts(pdf):
    # pdfsig exits 0 even for a tampered file, so only its text counts.
    report = run_tool("pdfsig", "-nocert", pdf, check=False).stdout
    assert "Signature Type: ETSI.CAdES.detached" in report
    assert "Signature Validation: Signature is Valid." in report


def with_new_language(pdf):
    writer = IncrementalPdfFileWriter(io.BytesIO(pdf))
    writer.root["/Lang"] = generic.TextStringObject("xx")
    writer.update_root()
    return writer


@pytest.mark.parametrize("level", ["B-B", "B-T", "B-LTA"])
def test_each_level(cli, workspace, pki, level):
    if level != "B-B":
        workspace.set(
            "signing", timestamp_url=pki.timestamp_url, level=level if level == "B-LTA" else None
        )
    run = cli(*ISSUE, "--state", "SE")
    assert (run.status, f"level {level}:" in run.out) == (0, True), run.err
    notice = workspace.revision() / "data/notices/SE.en.pdf"
    assert_pdfsig_accepts(notice)
    reader = PdfFileReader(io.BytesIO(notice.read_bytes()))
    unsigned = reader.embedded_signatures[0].signer_info["unsigned_attrs"].native or []
    assert [a["type"] for a in unsigned] == ["signature_time_stamp_token"] * (level != "B-B")
    assert ("/DSS" in reader.root, len(reader.embedded_timestamp_signatures)) == (
        level == "B-LTA",
    ) * 2

    for target in (workspace.archive, notice):
        now, later = cli("verify", target), cli("verify", target, *IN_TEN_YEARS)
        assert (now.status, "Signer: Example signer" in now.out) == (0, True), now.out
        assert ("time-stamped" in now.out) == (level != "B-B")
        # The signer's certificate lasts a year. Only a time stamp outlives it.
        assert later.status == (1 if level == "B-B" else 0), later.out
        assert ("cannot be determined" in later.out) == (level == "B-B")

    updated, restamped = io.BytesIO(), io.BytesIO()
    with_new_language(notice.read_bytes()).write(updated)
    stamper = signers.PdfTimeStamper(timestamps.HTTPTimeStamper(pki.timestamp_url))
    stamper.timestamp_pdf(with_new_language(notice.read_bytes()), "sha256", output=restamped)
    for tampered in (updated.getvalue(), restamped.getvalue(), notice.read_bytes() + b"junk"):
        Path("lone.pdf").write_bytes(tampered)
        run = cli("verify", "lone.pdf")
        assert (run.status, "lone.pdf: invalid" in run.out) == (1, True), run.out
    if level == "B-LTA":  # the demo's test covers plain signatures
        assert_conformant([notice])


def test_a_token(workspace, pki, monkeypatch, tmp_path):
    module = next((path for path in SOFTHSM if path.exists()), None) or lacking("SoftHSM is absent")
    (tmp_path / "tokens").mkdir()
    (tmp_path / "softhsm.conf").write_text(f"directories.tokendir = {tmp_path / 'tokens'}\n")
    monkeypatch.setenv("SOFTHSM2_CONF", str(tmp_path / "softhsm.conf"))
    run_tool(
        "softhsm2-util",
        "--init-token",
        "--free",
        "--label",
        "seal",
        "--pin",
        "key-secret",
        "--so-pin",
        "12345678",
    )
    label = ("--token", "seal", "--label", "key", "--id", "01", "--pin", "key-secret")
    run_tool("softhsm2-util", "--import", pki["signer.key"], *label)
    run_tool(sys.executable, "-c", STORE_CERTIFICATE, module, pki["signer.pem"])
    workspace.set(
        "signing", pkcs12=None, pkcs11_module=str(module), pkcs11_token="seal", pkcs11_key="key"
    )

    def issue():
        process = workspace.start(*ISSUE, "--state", "SE")
        return process.communicate(timeout=120)[1], process.returncode

    with monkeypatch.context() as wrong:
        wrong.setenv("RAILCST_KEY_PASSWORD", "wrong-pin")
        errors, status = issue()
    assert (status, "PIN is wrong" in errors, workspace.archive.exists()) == (2, True, False)
    errors, status = issue()
    assert status == 0, errors
    assert_pdfsig_accepts(workspace.revision() / "data/report.en.pdf")


def refused(cli, workspace, message):
    run = cli(*ISSUE)
    assert (run.status, message in run.err) == (2, True), run.err
    assert "Rendering" not in run.err
    assert not workspace.archive.exists()


@pytest.mark.parametrize(
    ("key", "message"), [("expired", "expired on"), ("encrypting", "is not meant for signing")]
)
def test_an_unsuitable_certificate(cli, workspace, pki, key, message):
    workspace.set("signing", pkcs12=str(pki[f"{key}.p12"]))
    refused(cli, workspace, message)


def test_a_wrong_or_missing_password(cli, workspace, monkeypatch):
    monkeypatch.setenv("RAILCST_KEY_PASSWORD", "wrong")
    refused(cli, workspace, "the password is wrong")
    monkeypatch.delenv("RAILCST_KEY_PASSWORD")
    refused(cli, workspace, "Set RAILCST_KEY_PASSWORD")


def test_a_signer_that_the_users_own_roots_would_reject(cli, workspace, pki):
    workspace.set("signing", trust=[str(pki["stranger.pem"])])
    refused(cli, workspace, "not trusted")


def test_a_revoked_certificate_at_level_lta(cli, workspace, pki):
    workspace.set(
        "signing", pkcs12=str(pki["revoked.p12"]), level="B-LTA", timestamp_url=pki.timestamp_url
    )
    refused(cli, workspace, "revoked")


def test_no_falling_back_to_a_lower_level(cli, workspace):
    workspace.set("signing", level="B-T")
    refused(cli, workspace, "needs time stamps")
    workspace.set("signing", timestamp_url=f"http://127.0.0.1:{free_port()}/")
    refused(cli, workspace, "gave no time stamp")


def test_a_time_stamp_server_that_never_answers(cli, workspace):
    with socket.create_server(("127.0.0.1", 0)) as mute:
        workspace.set(
            "signing", timestamp_url=f"http://127.0.0.1:{mute.getsockname()[1]}/", timeout=0.3
        )
        refused(cli, workspace, "no answer within 0.3 s")


def test_a_time_stamp_server_that_fails_halfway(cli, workspace, pki, monkeypatch):
    workspace.set("signing", timestamp_url=pki.timestamp_url)
    sign = Seal.sign_pdf

    def sign_and_lose_the_server(seal, pdf):
        signed = sign(seal, pdf)
        seal._stamper.url = f"http://127.0.0.1:{free_port()}/"
        return signed

    monkeypatch.setattr(Seal, "sign_pdf", sign_and_lose_the_server)
    run = cli(*ISSUE)
    assert (run.status, "gave no time stamp" in run.err, workspace.archive.exists()) == (
        2,
        True,
        False,
    )
