import json
import re
import shutil
from hashlib import sha512
from pathlib import Path

import bagit
import pytest

from tests.support.sealing import commands_in, rewrite_manifests, seal_of
from tests.support.tools import run_tool
from tests.support.workspace import ISSUE, Workspace

pytestmark = pytest.mark.xdist_group("verifying")
R1, R2 = Path("archive/2026/r1"), Path("archive/2026/r2")
NOTICE, TAGS = "data/notices/SE.en.pdf", "tagmanifest-sha512.txt"


@pytest.fixture(scope="module")
def two_revisions(tmp_path_factory, pki):
    office = Workspace(tmp_path_factory.mktemp("issued"), pki)
    office.set("signing", timestamp_url=pki.timestamp_url)
    office.run(*ISSUE)
    office.clear_sweden()
    office.run(*ISSUE, "--reason", "Revised figures")
    return office.archive


@pytest.fixture(autouse=True)
def _copy(two_revisions, workspace):
    shutil.copytree(two_revisions, workspace.archive, copy_function=shutil.copyfile)


def append(path, content=b" "):
    path.write_bytes(path.read_bytes() + content)


def forge(revision, pki):
    """What only the holder of the key could do."""
    rewrite_manifests(revision)
    signature = seal_of(pki).sign_detached((revision / TAGS).read_bytes())
    (revision / f"{TAGS}.p7s").write_bytes(signature)


def test_outside_tools_accept_a_revision(pki):
    bag = bagit.Bag(str(R2))
    assert (bag.is_valid(), bag.version_info) == (True, (1, 0))
    shutil.copy(pki["root.pem"], "root.pem")
    readme = (
        (R2 / "README.txt")
        .read_text()
        .replace("root.pem", "../../../root.pem")
        .replace("/tmp/", "../../../")
    )
    commands = commands_in(readme)
    outputs = [run_tool("sh", "-c", command, cwd=R2).stdout for command in commands]
    assert len(outputs) == 11
    assert ("Verification: OK" in outputs[9], "Time stamp: " in outputs[10]) == (True, True)
    assert "Example signer" in outputs[1]
    assert outputs[4] == outputs[5]
    assert (R2 / "preceding-revision.txt").read_bytes() == (R1 / TAGS).read_bytes()


def test_what_a_revision_holds(workspace):
    assert (R1 / "data/inputs/figures.csv").read_bytes() == Path("figures.csv").read_bytes()
    assert b"second,nrv,SE,2,2.86" in (R1 / "data/inputs/adopted-values.csv").read_bytes()
    record = json.loads((R1 / "revision.json").read_text())
    assert (record["recipe"]["step4"], record["versions"]["weasyprint"][:3]) == (
        "prediction",
        "70.",
    )
    for path in filter(Path.is_file, R1.rglob("*")):
        assert not re.search(b"key-secret|PRIVATE KEY", path.read_bytes())


def test_an_untouched_archive_is_valid(cli):
    digest = sha512((R2 / TAGS).read_bytes()).hexdigest()
    for target, kept in (("archive", digest), ("archive/2026", digest[:16]), ("2026/r2", digest)):
        run = cli("verify", target, "--recalculate", "--digest", kept)
        assert (run.status, "r2: valid" in run.out, "time-stamped" in run.out) == (0, True, True)


FAULTS = {
    f"{NOTICE} was changed": lambda: append(R2 / NOTICE),
    "bag-info.txt was changed": lambda: append(R2 / "bag-info.txt"),
    "manifest-sha512.txt: changed since": lambda: append(R2 / "manifest-sha512.txt"),
    f"{NOTICE} is missing": (R2 / NOTICE).unlink,
    "data/extra.pdf was added": (R2 / "data/extra.pdf").touch,
    ".extra was added": (R2 / ".extra").touch,
    "the signature does not match": lambda: (append(R2 / NOTICE), rewrite_manifests(R2)),
    "signature.p7s is missing": (R2 / f"{TAGS}.p7s").unlink,
    "the signature is damaged": lambda: (R2 / f"{TAGS}.p7s").write_bytes(b"0\x03abc"),
    f"{TAGS}: cannot be read": (R2 / TAGS).unlink,
    "the earlier revision r1 is missing": lambda: shutil.rmtree(R1),
    "was issued as 2026/r2, and was moved": lambda: (shutil.rmtree(R1), R2.rename(R1)),
}


@pytest.mark.parametrize("reason", FAULTS)
def test_tampering(cli, reason):
    FAULTS[reason]()
    run = cli("verify")
    assert (run.status, ": invalid" in run.out, reason in run.out) == (1, True, True), run.out


def test_a_copy_is_valid_anywhere_and_hides_nothing(cli):
    for place in ("backup/2027/r1", "archive/r1"):
        shutil.copytree(R1, place)
        assert cli("verify", place).status == 0
    append(R2 / NOTICE)
    assert cli("verify").status == 1


def test_a_replaced_earlier_revision(cli, pki):
    append(R1 / "README.txt")
    forge(R1, pki)
    assert "r1 is not the revision that this one follows" in cli("verify").out


def test_an_appended_update_under_a_good_manifest(cli, pki):
    append(R2 / NOTICE, b"\n% more\n")
    forge(R2, pki)
    run = cli("verify")
    assert (run.status, "notices/SE.en.pdf: " in run.out) == (1, True)


def test_recalculating_finds_results_that_the_inputs_do_not_give(cli, pki):
    shutil.copyfile(R1 / "data/results.json", R2 / "data/results.json")
    forge(R2, pki)
    assert cli("verify").status == 0
    run = cli("verify", "--recalculate")
    assert (run.status, "gives other results for SE" in run.out) == (1, True)


def test_only_a_kept_digest_shows_that_the_last_revision_was_removed(cli):
    digest = sha512((R2 / TAGS).read_bytes()).hexdigest()
    shutil.rmtree(R2)
    assert (cli("verify").status, cli("verify", "--digest", digest).status) == (0, 1)


@pytest.mark.parametrize("target", [R2, R2 / NOTICE])
def test_trust_comes_only_from_the_user(cli, pki, target):
    Path("railcst.toml").unlink()
    for roots, reason in (
        ((), "no root certificate"),
        (("--trust", pki["stranger.pem"]), "not trusted"),
    ):
        run = cli("verify", target, *roots)
        assert (run.status, "cannot be determined" in run.out, reason in run.out) == (1, True, True)
    assert cli("verify", target, "--trust", pki["root.pem"]).status == 0


def test_lone_pdfs(cli):
    signed = (R2 / NOTICE).read_bytes()
    unsigned = signed[: signed.index(b"%%EOF") + 6]
    flipped = signed[:500] + bytes([signed[500] ^ 1]) + signed[501:]
    for content, reason in (
        (unsigned, "not signed"),
        (flipped, "does not match"),
        (b"x", "not a PDF"),
    ):
        Path("lone.pdf").write_bytes(content)
        run = cli("verify", "lone.pdf")
        assert (run.status, "invalid" in run.out, reason in run.out) == (1, True, True), run.out


def test_a_correction_does_not_build_on_a_damaged_revision(cli):
    append(R2 / NOTICE)
    run = cli(*ISSUE, "--reason", "Again")
    assert (run.status, "from a backup" in run.err) == (1, True)
