import shutil
from pathlib import Path

import pytest

from tests.support.workspace import ISSUE, Workspace


def _office(folder, pki):
    office = Workspace(folder, pki, states=("BG", "DE"))
    del office.settings["recipients.SE"]
    office.set("recipients.BG", authority_email="bg-authority@example.org", languages=["en"])
    office.set("recipients.DE", authority_email="de-authority@example.org", languages=["en"])
    office.set("documents", reply_by="2099-06-30")
    return office


@pytest.fixture(scope="session")
def first_revision(tmp_path_factory, pki):
    office = _office(tmp_path_factory.mktemp("issued"), pki)
    office.run(*ISSUE, "--jobs", "1")
    return office.revision()


@pytest.fixture(autouse=True)
def office(tmp_path, pki, first_revision):
    """With 2026 issued, and two documents in the post."""
    office = _office(tmp_path, pki)
    shutil.copytree(first_revision, office.revision(), copy_function=shutil.copyfile)
    Path(tmp_path, "report.pdf").write_bytes(b"%PDF causes\r\n\x00\xff")
    Path(tmp_path, "plan.pdf").write_bytes(b"%PDF plan")
    return office
