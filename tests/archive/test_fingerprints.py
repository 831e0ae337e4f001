"""A reader who has only a PDF and the seal's fingerprint, and the seal for practice."""

from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

from railcst.errors import InputError
from railcst.settings import Signing
from railcst.signing.keys import open_key
from railcst.signing.seal import Seal
from railcst.signing.specimen_key import practice_seal, throwaway_key
from tests.support.sealing import add_revision, blank_pdf, says, seal_of
from tests.support.tools import run_tool


def openssl_fingerprint(certificate):
    said = run_tool("openssl", "x509", "-in", certificate, "-noout", "-fingerprint", "-sha256")
    return said.stdout.strip().partition("=")[2]


@pytest.mark.parametrize("level", ["B-B", "B-T", "B-LTA"])
def test_the_fingerprint_alone_leads_to_a_verdict(cli, pki, level, time_machine):
    stamps = {} if level == "B-B" else {"timestamp_url": pki.timestamp_url}
    seal = seal_of(pki, level=level, trust=[pki["root.pem"]], **stamps)
    pdf = Path("notice.pdf")
    pdf.write_bytes(seal.sign_pdf(blank_pdf()))
    given = openssl_fingerprint(pki["signer.pem"])
    plain = given.replace(":", "")

    says(cli("verify", pdf), 1, "cannot be determined", f"(SHA-256): {plain}\n", "--fingerprint")
    says(cli("verify", pdf, "--trust", pki["stranger.pem"]), 1, plain, "--fingerprint")
    for written in (given, plain.lower()):
        says(cli("verify", pdf, "--fingerprint", written), 0, ": valid", "as the signer states")
    other = openssl_fingerprint(pki["colleague.pem"])
    says(cli("verify", pdf, "--fingerprint", other), 1, ": invalid", "another fingerprint", plain)
    says(cli("verify", pdf, "--fingerprint", plain[:40]), 2, "all its 64 digits")

    time_machine.move_to(datetime.now(UTC) + timedelta(3000))
    for root in ((), ("--trust", pki["root.pem"])):
        says(cli("verify", pdf, "--fingerprint", plain, *root), 0)

    signed = pdf.read_bytes()
    for spoilt in (signed.replace(b"Report", b"Retort", 1), signed + b"more"):
        pdf.write_bytes(spoilt)
        says(cli("verify", pdf, "--fingerprint", plain), 1, ": invalid")


def test_a_fingerprint_serves_for_a_revision_too(cli, pki):
    folder = add_revision("archive", seal_of(pki, timestamp_url=pki.timestamp_url))
    given = ("--fingerprint", openssl_fingerprint(pki["signer.pem"]))
    says(cli("verify", folder, *given), 0, ": valid", "as the signer states")
    says(cli("verify", folder, *given, "--trust", pki["root.pem"]), 0, "time-stamped")


@pytest.mark.parametrize("password", [None, "", "Schlüssel"])
def test_a_practice_seal_makes_specimens(cli, password):
    key, root, older = Path("key.p12"), Path("root.pem"), Path("older.pem")
    made = practice_seal(password)
    key.write_bytes(made.pkcs12)
    root.write_bytes(made.certificate)
    older.write_bytes(practice_seal().certificate)
    signing = Signing(pkcs12=key, trust=[older, root])
    with open_key(signing, lambda: password or pytest.fail("no password is needed")) as signer:
        seal = Seal(signer, signing)
    assert seal.specimen
    Path("notice.pdf").write_bytes(seal.sign_pdf(blank_pdf()))
    says(cli("verify", "notice.pdf", "--trust", root), 0, "valid (specimen)")
    says(cli("verify", "notice.pdf", "--trust", older), 1, "cannot be determined (specimen)")
    says(
        cli("verify", "notice.pdf"), 1, openssl_fingerprint(root).replace(":", ""), "--fingerprint"
    )
    if password:
        with pytest.raises(InputError, match="password is wrong"), open_key(signing, lambda: "no"):
            pass


def test_the_demos_key_is_a_practice_seal_and_an_offices_is_not(pki):
    assert Seal(throwaway_key()[0], Signing()).specimen
    assert not seal_of(pki).specimen
