"""Signing against a real CA, time-stamp server and token, all started by the tests."""

import io
import socket
from datetime import date
from pathlib import Path

import pytest
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign import signers, timestamps

from railcst.signing.seal import Seal
from tests.support.sealing import assert_pdfsig_accepts
from tests.support.tools import assert_conformant
from tests.support.workspace import ISSUE, free_port

IN_TEN_YEARS = ("--as-of", f"{date.today().year + 10}-01-01")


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
