"""A user's working folder, with settings and a few states' figures."""

import json
import os
import socket
import subprocess
from unittest.mock import patch

from railcst.cli.app import app
from tests.support.figures import bundled_rows, changed, write_rows
from tests.support.tools import RAILCST

# Most tests of signing and sending need a report, but not its twenty pages.
SHORT_REPORT = """{% extends "partials/page.html" %}
{% set title, reference = "Report", edition.reference(assessment.year) %}
{% block body %}<h1>Report</h1>{% endblock %}"""


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Workspace:
    def __init__(self, folder, pki, states=("SE", "AT")):
        self.folder, self.pki, self.archive = folder, pki, folder / "archive"
        self.rows = bundled_rows(*states, since=2016)
        write_rows(folder / "figures.csv", self.rows)
        (folder / "own").mkdir(exist_ok=True)
        (folder / "own/report.html").write_text(SHORT_REPORT)
        self.settings = {
            "issuer": {"name": "Example Rail Safety Office", "email": "targets@example.org"},
            "documents": {"templates": "own"},
            "signing": {"pkcs12": str(pki["signer.p12"]), "trust": [str(pki["root.pem"])]},
            "recipients.commission": {"email": "commission@example.org"},
            **{f"recipients.{s}": {"email": f"{s.lower()}@example.org"} for s in states},
        }
        # One letter in place of two saves time in every test.
        self.set("recipients.SE", authority_email="authority@example.org", languages=["en"])

    def set(self, section, **keys):
        """None removes a key."""
        self.settings.setdefault(section, {}).update(keys)
        lines = ['data = ["figures.csv"]']
        for name, values in self.settings.items():
            lines.append(f"[{name}]")
            lines += [f"{key} = {json.dumps(v)}" for key, v in values.items() if v is not None]
        (self.folder / "railcst.toml").write_text("\n".join(lines))

    def revise(self, state, year, **cells):
        self.rows = changed(self.rows, state, year, **cells)
        write_rows(self.folder / "figures.csv", self.rows)

    def clear_sweden(self):
        """With no employee harmed in 2024, step 1 passes and Sweden's finding falls away."""
        self.revise(
            "SE", 2024, employees_killed=0, employees_injured=0, total_killed=17, total_injured=9
        )

    def revision(self, number=1):
        return self.archive / "2026" / f"r{number}"

    def start(self, *arguments, command=RAILCST, **options):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "stdin": subprocess.DEVNULL}
        return subprocess.Popen(
            [*command, *arguments], cwd=self.folder, text=True, **pipes, **options
        )

    def run(self, *arguments):
        """In this process, which saves the imports. For preparing what a test then looks at."""
        command = [*arguments, "--config", str(self.folder / "railcst.toml")]
        with patch.dict(os.environ, RAILCST_KEY_PASSWORD="key-secret"):
            assert not app(command, standalone_mode=False)


ISSUE = ("issue", "--language", "en")
