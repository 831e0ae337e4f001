"""Twelve years of an archive, on a moved clock. The signer's certificate lasts one year."""

import re
import shutil
from datetime import UTC, datetime, timedelta
from functools import partial
from hashlib import sha512
from pathlib import Path

import pytest
from asn1crypto.algos import SignedDigestAlgorithm
from pyhanko_certvalidator import ValidationContext
from pyhanko_certvalidator.policy_decl import DisallowWeakAlgorithmsPolicy

from railcst.settings import Signing
from railcst.signing import algorithms
from railcst.signing.cms_checks import check_detached
from railcst.signing.specimen_key import practice_seal
from railcst.signing.trust import Trust
from tests.support.sealing import FIXTURE, REPORT, add_revision, commands_in, says, seal_of
from tests.support.tools import run_tool, snapshot
from tests.support.workspace import ISSUE, free_port

DISPATCH, FIRST = Path("archive/2026/dispatch.jsonl"), Path("archive/renewals/1")


@pytest.fixture
def after(time_machine):
    start = datetime.now(UTC)
    return lambda years: time_machine.move_to(start + timedelta(365 * years))


@pytest.fixture
def renew(cli, workspace, pki):
    """With a server whose certificate expires that many years from the start."""
    workspace.set("signing", timestamp_trust=[str(pki["stamp-root.pem"])])

    def run(years):
        workspace.set("signing", timestamp_url=pki.timestamps_lasting(years))
        return cli("renew")

    return run


@pytest.fixture
def filled(workspace, pki):
    """Two years: one from this release, and the one that format 1 stored, with its dispatch."""
    shutil.copytree(FIXTURE / "archive", "archive", copy_function=shutil.copyfile)
    add_revision("archive", seal_of(pki), 2025)
    workspace.set("signing", trust=[str(pki["root.pem"]), str(FIXTURE / "root.pem")])


def end_of(pki, name):
    return f"until {pki.certificate(name).not_valid_after:%Y-%m-%d}"


def test_renewed_in_time_it_is_valid_twelve_years_later(cli, pki, renew, after):
    revision = add_revision("archive", seal_of(pki), 2025)
    before = snapshot(revision)
    for command in ("verify", "status"):
        says(cli(command), 0, end_of(pki, "signer"), "Warning: that is within a year")
    after(0.9)
    run = renew(5)
    says(run, 0, "Renewal 1 covers 1 revision", end_of(pki, "tsa5"))
    assert sha512((FIRST / "covered.txt").read_bytes()).hexdigest() in run.out
    after(3.9)
    assert "Warning" not in cli("verify").out + cli("status").out
    after(4.1)
    says(cli("status"), 0, end_of(pki, "tsa5"), "Run `railcst renew`")
    says(renew(10), 0, end_of(pki, "tsa10"))
    after(9.9)
    says(renew(15), 0, "Renewal 3")

    after(12)
    says(cli("verify"), 0, "r1: valid", "renewals/1: valid", end_of(pki, "tsa15"))
    for target in (revision.parent, revision, revision / REPORT):
        says(cli("verify", target), 0)
    assert "could not be verified" not in cli("assess").err
    assert snapshot(revision) == before
    shutil.copytree("archive", "copy")
    says(cli("verify", "copy"), 0)

    after(15.1)
    says(cli("verify"), 1, "r1: cannot be determined", "renewals/3: cannot be determined")
    says(cli("status"), 0, "could be verified only")


def test_a_late_renewal_rescues_nothing(cli, pki, renew, after):
    add_revision("archive", seal_of(pki), 2025)
    add_revision("archive", seal_of(pki, timestamp_url=pki.timestamps_lasting(5)), 2026)
    known = f"{datetime.now(UTC) + timedelta(2):%Y-%m-%d}"
    after(2)
    says(renew(15), 0, "Warning: archive/2025/r1 cannot be verified any more")
    after(12)
    says(cli("verify"), 1, "2025/r1: cannot be determined", "came too late", "2026/r1: valid")
    says(cli("status"), 0, "part of the archive does not verify", end_of(pki, "tsa15"))
    says(cli("verify", "--as-of", known), 0)


def test_a_gap_in_the_chain_rescues_nothing(cli, pki, renew, after):
    add_revision("archive", seal_of(pki))
    says(renew(5), 0)
    after(5.1)
    says(renew(15), 0, "Warning: archive/renewals/1 cannot be verified any more")
    says(cli("verify"), 1, "r1: cannot be determined", "renewals/2: valid")


def test_level_lta_outlasts_its_own_time_stamps(cli, pki, renew, after):
    roots = [pki["root.pem"], pki["stamp-root.pem"]]
    seal = seal_of(pki, level="B-LTA", timestamp_url=pki.timestamps_lasting(5), trust=roots)
    add_revision("archive", seal)
    after(4)
    says(renew(15), 0)
    after(12)
    says(cli("verify"), 0)


def test_a_renewal_proves_nothing_of_what_came_after_it(cli, pki, renew, after):
    add_revision("archive", seal_of(pki))
    says(renew(15), 0)
    later = add_revision("archive", seal_of(pki))
    says(cli("verify"), 0, end_of(pki, "signer"))
    after(2)
    says(cli("verify"), 1, "r1: valid", "r2: cannot be determined")
    shutil.copyfile(later / REPORT, "archive/2026/r1/data/other.pdf")
    says(cli("verify", "archive/2026/r1/data/other.pdf"), 1, "cannot be determined")


def test_a_stamp_that_is_not_trusted_proves_nothing(cli, workspace, pki, renew, after):
    add_revision("archive", seal_of(pki))
    says(renew(15), 0)
    workspace.set("signing", timestamp_trust=None)
    after(2)
    says(cli("verify"), 1, "r1: cannot be determined", "Example tsa15, who is not trusted")


def drop_line(path, index):
    lines = path.read_bytes().splitlines(keepends=True)
    del lines[index]
    path.write_bytes(b"".join(lines))


LOSSES = {
    "2026/r2 is missing, though renewal 1 covers it": lambda: shutil.rmtree("archive/2026/r2"),
    "2025/r1 is missing": lambda: shutil.rmtree("archive/2025"),
    "2026/dispatch.jsonl is missing": DISPATCH.unlink,
    "a line of 2026/dispatch.jsonl was removed": lambda: drop_line(DISPATCH, -1),
    "renewals/1 is missing, though renewal 2 covers it": lambda: shutil.rmtree(FIRST),
    "the time stamp does not match": lambda: drop_line(FIRST / "covered.txt", 1),
    "covered.txt: damaged": lambda: drop_line(FIRST / "covered.txt", 0),
    "1/covered.txt: damaged": lambda: (FIRST / "covered.txt").write_text(
        f"railcst renewal 1, format 1\n{'0' * 128} {'9' * 5000} 2026/r1/x\n"
    ),
    "timestamp.tst: cannot be read": (FIRST / "timestamp.tst").unlink,
    "the time stamp is damaged": lambda: (FIRST / "timestamp.tst").write_bytes(b"0\x03abc"),
    "made as renewal 1": lambda: FIRST.rename("archive/renewals/3"),
}


def test_losses(cli, pki, renew):
    seal = seal_of(pki)
    for year in (2025, 2026, 2026):
        add_revision("archive", seal, year)
    sent = (FIXTURE / DISPATCH).read_text()
    digest = sha512(Path("archive/2026/r1/tagmanifest-sha512.txt").read_bytes()).hexdigest()
    DISPATCH.write_text(re.sub('(?<="revision_digest":")[0-9a-f]+', digest, sent))
    assert (renew(5).status, renew(5).status) == (0, 0)
    shutil.copytree("archive", "backup", copy_function=shutil.copyfile)
    for reason, lose in LOSSES.items():
        shutil.rmtree("archive")
        shutil.copytree("backup", "archive")
        lose()
        says(cli("verify"), 1, ": invalid", reason)
    before = snapshot("archive")
    says(renew(5), 1, "Nothing was renewed", reason)
    assert snapshot("archive") == before


@pytest.mark.usefixtures("filled")
def test_nothing_is_built_on_a_loss(cli, renew):
    says(renew(5), 0)
    shutil.move("archive/2025", "2025")
    says(cli("assess"), 1, "2025/r1 is missing")
    says(cli("status"), 1, "2025 has no revision, though a renewal", "does not verify")
    shutil.move("2025", "archive/2025")
    shutil.rmtree("archive/2026/r2")
    for command in ((*ISSUE, "--reason", "Again"), ("send", "--year", "2026"), ("verify", "2026")):
        says(cli(*command), 1, "2026/r2 is missing")


@pytest.mark.parametrize("lost", ["2025/r2", "2025"])
def test_a_loss_cannot_be_struck_from_the_list(cli, pki, renew, lost):
    for year in (2024, 2025, 2025):
        add_revision("archive", seal_of(pki), year)
    says(renew(5), 0)
    shutil.rmtree(f"archive/{lost}")
    lines = (FIRST / "covered.txt").read_text().splitlines(keepends=True)
    (FIRST / "covered.txt").unlink()
    (FIRST / "covered.txt").write_text("".join(line for line in lines if f" {lost}/" not in line))
    says(cli(*ISSUE), 1, "renewal 1, which would show a lost revision, is invalid")
    shutil.rmtree("archive/2024")
    says(cli("assess"), 1, "renewal 1, which would show a lost revision, is invalid")


def test_a_year_is_verified_with_its_newest_renewal(cli, workspace, pki, renew):
    add_revision("archive", seal_of(pki), 2025)
    says(renew(5), 0)
    workspace.set("signing", timestamp_trust=None)
    says(cli("assess"), 0, "renewal 1, which would show a lost revision, could not be verified")
    (FIRST / "timestamp.tst").unlink()
    says(cli("verify", "2025"), 1, "renewals/1: invalid", "What is valid here can be verified")


@pytest.mark.usefixtures("filled")
def test_the_records_may_grow_but_lose_no_reply(cli, renew):
    Path("answer.txt").write_text("The causes")
    receive = ("receive", "answer.txt", "--year", "2026", "--state", "SE", "--as")
    says(cli(*receive, "causes"), 0)
    says(renew(5), 0)
    Path("answer.txt").write_text("The plan")
    says(cli(*receive, "plan"), 0)
    DISPATCH.write_bytes(DISPATCH.read_bytes() + DISPATCH.read_bytes().splitlines(True)[-1])
    says(cli("verify"), 0)
    min(Path("archive/2026/replies").iterdir()).unlink()
    says(cli("verify"), 1, "archive/2026: invalid", "answer.txt")
    shutil.rmtree("archive/2026/replies")
    Path("archive/2026/replies.jsonl").unlink()
    says(cli("verify"), 1, "2026/replies.jsonl is missing, though renewal 1 covers it")


def test_only_a_kept_digest_shows_that_the_last_renewal_was_removed(cli, pki, renew):
    add_revision("archive", seal_of(pki))
    renew(5)
    digest = sha512((FIRST / "covered.txt").read_bytes()).hexdigest()
    says(cli("verify", "--digest", digest), 0)
    shutil.rmtree(FIRST)
    assert (cli("verify").status, cli("verify", "--digest", digest).status) == (0, 1)


def test_a_newer_format(cli, pki, renew):
    add_revision("archive", seal_of(pki))
    renew(5)
    (FIRST / "covered.txt").unlink()
    (FIRST / "covered.txt").write_text("railcst renewal 1, format 2\n")
    says(cli("verify"), 1, "r1: valid", "renewals/1: cannot be determined", "a newer railcst")


@pytest.mark.usefixtures("filled")
def test_openssl_alone_can_check_it(pki, renew):
    stamped = add_revision("archive", seal_of(pki, timestamp_url=pki.timestamps_lasting(5)), 2024)
    says(renew(5), 0)
    readme = (FIRST / "README.txt").read_text().replace("root.pem", str(pki["stamp-root.pem"]))
    verify, show, compare, *own_stamp = commands_in(readme)

    def shell(command):
        return run_tool("sh", "-c", command, cwd="archive", check=False).stdout

    assert "Verification: OK" in shell(verify)
    assert "Hash Algorithm: sha512" in shell(show)
    script = " && ".join(own_stamp).replace("/tmp/stamp", f"{Path.cwd()}/stamp")
    assert "Verification: OK" in run_tool("sh", "-c", script, cwd=stamped).stdout
    DISPATCH.write_bytes(DISPATCH.read_bytes() + b"a later line\n")
    assert shell(compare) == ""
    drop_line(DISPATCH, 0)
    shutil.rmtree("archive/2025")
    assert shell(compare).split() == [
        "2025/r1/tagmanifest-sha512.txt",
        "2025/r1/signature.p7s",
        "2026/dispatch.jsonl",
    ]
    in_six_years = int((datetime.now(UTC) + timedelta(6 * 365)).timestamp())
    assert "Verification: FAILED" in shell(f"{verify} -attime {in_six_years}")


def test_what_renewing_needs(cli, workspace, pki):
    says(cli("renew"), 2, "nothing to renew")
    add_revision("archive", seal_of(pki))
    says(cli("renew"), 2, "Set signing.timestamp_url")
    workspace.set("signing", timestamp_url=f"http://127.0.0.1:{free_port()}/")
    says(cli("renew"), 2, "gave no time stamp")
    workspace.set("signing", timestamp_url=pki.timestamps_lasting(5))
    says(cli("renew"), 2, "not trusted", "signing.timestamp_trust")
    workspace.set("signing", timestamp_url=pki.timestamp_url, trust=[str(pki["stranger.pem"])])
    says(cli("renew"), 1, "Nothing was renewed", "not trusted")
    workspace.set("signing", trust=None)
    says(cli("renew"), 2, "Set signing.trust")
    assert not FIRST.parent.exists()


@pytest.mark.parametrize("level", ["B-B", "B-LTA"])
def test_a_library_that_raises_its_floor_moves_no_verdict(cli, pki, renew, monkeypatch, level):
    floor = DisallowWeakAlgorithmsPolicy(rsa_key_size_threshold=3072)
    for method in ("signature_algorithm_allowed", "digest_algorithm_allowed"):
        raised = partial(getattr(DisallowWeakAlgorithmsPolicy, method), floor)
        monkeypatch.setattr(DisallowWeakAlgorithmsPolicy, method, staticmethod(raised))
    key, mechanism = pki.certificate("signer").public_key, {"algorithm": "sha256_rsa"}
    own = ValidationContext(trust_roots=[]).algorithm_policy
    assert not own.signature_algorithm_allowed(SignedDigestAlgorithm(mechanism), None, key)

    stamps = {} if level == "B-B" else {"timestamp_url": pki.timestamp_url}
    add_revision("archive", seal_of(pki, level=level, trust=[pki["root.pem"]], **stamps))
    says(renew(5), 0)
    says(cli("verify"), 0)


def test_an_algorithm_is_judged_at_the_proven_time(cli, pki, renew, after, monkeypatch):
    end = datetime.now(UTC) + timedelta(100)
    monkeypatch.setattr(algorithms, "RETIREMENTS", [algorithms.Retirement("rsa", end, below=3072)])
    add_revision("archive", seal_of(pki), 2023)
    says(cli("status"), 0, f"until {end:%Y-%m-%d}", "Run `railcst renew`")
    says(renew(5), 0, end_of(pki, "tsa5"))
    add_revision("archive", seal_of(pki), 2024)
    add_revision("archive", seal_of(pki, timestamp_url=pki.timestamp_url), 2025)
    after(0.5)
    lapsed = f"key or algorithm could be relied on only until {end:%Y-%m-%d}"
    says(cli("verify"), 1, "2023/r1: valid", "2024/r1: cannot be", lapsed, "2025/r1: valid")
    says(renew(10), 0, "2024/r1 cannot be verified any more")


@pytest.mark.parametrize(("digest", "bits"), [("sha1", 2048), ("sha256", 1024), ("sha256", 2048)])
def test_what_is_retired_already(digest, bits):
    run_tool(
        *("openssl", "req", "-x509", "-newkey", f"rsa:{bits}", "-nodes", "-subj", "/CN=Old"),
        *("-keyout", "key.pem", "-out", "root.pem"),
    )
    run_tool(
        *(
            "openssl",
            "cms",
            "-sign",
            "-binary",
            "-md",
            digest,
            "-in",
            "root.pem",
            "-outform",
            "DER",
        ),
        *("-signer", "root.pem", "-inkey", "key.pem", "-out", "signature"),
    )
    trust = Trust.of(Signing(trust=["root.pem"]))
    check = check_detached(Path("root.pem").read_bytes(), Path("signature").read_bytes(), trust)
    assert check.valid == ((digest, bits) == ("sha256", 2048))


def test_status_and_verify_agree_on_a_self_signed_key(cli, workspace, pki, renew, after):
    """It is its own root, and so is trusted for as long as the user says."""
    key, root = Path("key.p12"), Path("root.pem")
    for path, content in zip((key, root), practice_seal(), strict=True):
        path.write_bytes(content)
    workspace.set("signing", trust=[str(root)])
    add_revision("archive", seal_of(pki, key), 2025)
    for years in (0, 11):
        after(years)
        for run in (cli("status"), cli("verify")):
            assert (run.status, "until" in run.out) == (0, False)
    says(renew(15), 0, end_of(pki, "tsa15"))
