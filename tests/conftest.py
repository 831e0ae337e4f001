import sys
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from railcst.cli import main
from tests.support.pki import running_pki
from tests.support.workspace import Workspace

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@dataclass
class Run:
    status: int
    out: str
    err: str


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("RAILCST_KEY_PASSWORD", "key-secret")
    for secret in ("SMTP_PASSWORD", "SMTP_TOKEN", "TSA_PASSWORD"):
        monkeypatch.delenv(f"RAILCST_{secret}", raising=False)


@pytest.fixture
def cli(monkeypatch, capsys):
    """Runs the command in this process. A traceback would fail the test."""

    def run(*arguments):
        capsys.readouterr()
        monkeypatch.setattr(sys, "argv", ["railcst", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return Run(stop.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def pki(tmp_path_factory):
    with running_pki(tmp_path_factory.mktemp("pki")) as running:
        yield running


@pytest.fixture
def workspace(tmp_path, pki):
    return Workspace(tmp_path, pki)
