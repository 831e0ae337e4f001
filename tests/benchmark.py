"""`make benchmark`: each speed target beside its yardstick, in one run, with peak memory.

It prints the table of docs/performance.md. Name parts, such as `building`, to run only those.
"""

import io
import os
import platform
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import warnings
from contextlib import redirect_stderr, redirect_stdout
from itertools import chain, count, islice
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import NamedTuple
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

from railcst.resources import EXAMPLE_FIGURES
from tests.support.browser import running_desk
from tests.support.figures import bundled_rows
from tests.support.pki import running_pki
from tests.support.tools import RAILCST, ROOT
from tests.support.workspace import ISSUE, Workspace

RELEASED = "ea779c3"  # version 1.1
LANGUAGES = ("de", "en", "hu", "it", "nl")
BUILD = (*RAILCST, "build", EXAMPLE_FIGURES, "--date", "2026-03-31")
MEMORY_LIMIT_MB = 500
HEADER = "| Measured | Time | Memory | Yardstick | Ratio | Target |\n|---|--:|--:|---|--:|--:|"
# A process of its own, since a child's peak memory starts from that of its parent.
MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
status = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL).returncode
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(time.perf_counter() - start, peak / (2**20 if sys.platform == "darwin" else 2**10))
sys.exit(status)
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # of the largest process


class Row(NamedTuple):
    name: str
    cost: Cost
    yardstick_name: str = ""
    yardstick: Cost | None = None
    at_most: float | None = None

    @property
    def ratio(self):
        return self.cost.seconds / self.yardstick.seconds

    @property
    def met(self):
        fast = not self.at_most or self.ratio <= self.at_most
        return fast and self.cost.megabytes <= MEMORY_LIMIT_MB

    def __str__(self):
        cells = (
            self.name + ("" if self.met else " **MISSED**"),
            duration(self.cost),
            f"{self.cost.megabytes:.0f} MB" if self.cost.megabytes else "",
            f"{self.yardstick_name}, {duration(self.yardstick)}" if self.yardstick else "",
            f"{self.ratio:.2f}" if self.yardstick else "",
            str(self.at_most or ""),
        )
        return f"| {' | '.join(cells)} |"


def duration(cost):
    return f"{cost.seconds:.{2 if cost.seconds < 2 else 1}f} s"


def typical(costs):
    return Cost(median(cost.seconds for cost in costs), max(cost.megabytes for cost in costs))


def measure(folder, *command, runs=1, status=0, **variables):
    costs = []
    for _ in range(runs):
        line = [sys.executable, "-c", MEASURE, *map(str, command)]
        done = subprocess.run(
            line, cwd=folder, env=os.environ | variables, capture_output=True, text=True
        )
        if done.returncode != status:
            sys.exit(f"{command} ended with status {done.returncode}.\n{done.stderr}")
        costs.append(Cost(*map(float, done.stdout.split())))
    return typical(costs)


def released_source(folder):
    tree = subprocess.run(["git", "archive", RELEASED], cwd=ROOT, capture_output=True)
    if tree.returncode:
        sys.exit(f"The yardstick, commit {RELEASED}, is not here. Use a clone with its history.")
    with tarfile.open(fileobj=io.BytesIO(tree.stdout)) as archive:
        archive.extractall(folder, filter="data")
    return str(folder / "src")


def write_summary(folder, language, text):
    (folder / "texts/2026").mkdir(parents=True, exist_ok=True)
    (folder / f"texts/2026/summary.{language}.md").write_text(text)


def building(folder, _pki):
    released, year = released_source(folder / "released"), folder / "output/2026"
    for language in LANGUAGES:
        write_summary(folder, language, "A first version.")
    old, new = [], []
    for run in range(3):  # in turns, since a machine's speed drifts; each into an empty folder
        old.append(measure(folder, *BUILD, "--out", f"old{run}", PYTHONPATH=released))
        shutil.rmtree(year, ignore_errors=True)
        new.append(measure(folder, *BUILD))
    first = typical(new)
    name = (
        f"`build`: {len(LANGUAGES)} reports, {len(list(year.glob('*/*.pdf')))} letters, workbooks"
    )
    yield Row(name, first, f"`build` at commit {RELEASED}", typical(old), 1.2)

    unchanged, edits = measure(folder, *BUILD, runs=3), []
    for number in range(3):
        write_summary(folder, "en", f"Version {number}.")
        edits.append(measure(folder, *BUILD))

    pages = (year / f"report.{language}.html" for language in LANGUAGES)
    plain = [measure(folder, sys.executable, "-m", "weasyprint", page, "p.pdf") for page in pages]
    five = Cost(sum(cost.seconds for cost in plain), 0)
    yield Row("the same", first, "`weasyprint` on the five reports in turn", five, 0.8)
    yield Row("`build` again, nothing changed", unchanged, "the first", first, 0.15)
    yield Row("`build` again, one English text changed", typical(edits), "the first", first, 0.4)


def assessing(folder, _pki):
    commands = {
        "imports": (sys.executable, "-c", "import pandas, scipy.special"),
        "table": (*RAILCST, "assess", EXAMPLE_FIGURES),
        "json": (*RAILCST, "assess", EXAMPLE_FIGURES, "--format", "json"),
        "2019": (*RAILCST, "assess", EXAMPLE_FIGURES, "--year", "2019"),
        "outlook": (*RAILCST, "outlook", EXAMPLE_FIGURES),
        "2020": (*RAILCST, "assess", EXAMPLE_FIGURES, "--year", "2020"),
        "html": (*BUILD, "--html"),
        "help": (*RAILCST, "--help"),
    }
    runs = [{name: measure(folder, *line) for name, line in commands.items()} for _ in range(5)]
    cost = {name: typical([run[name] for run in runs]) for name in commands}
    imports = "importing pandas and `scipy.special`"
    yield Row("`build --html`", cost["html"], "`assess`", cost["table"], 4)
    yield Row("`assess`", cost["table"], imports, cost["imports"], 2)
    yield Row("`assess --format json`", cost["json"], "the same", cost["imports"], 2)
    for year in ("2019", "2020"):  # which have long inquiries
        yield Row(f"`assess --year {year}`", cost[year], "the same", cost["imports"], 2)
    yield Row("`outlook`, 156 cases", cost["outlook"], "`assess`", cost["table"], 2)
    yield Row("`--help`", cost["help"])


def desk(folder, _pki):
    """The year is issued, so that every page has all that it can show."""
    pages = ("", "figures", "figures/DE", "findings", "findings/DE", "drafts", "issue", "send")
    pages += ("replies", "archive", "settings", "settings/recipients")
    with running_desk(folder, "--demo") as address:
        browser, start = (
            build_opener(ProxyHandler({}), HTTPCookieProcessor()),
            address.split("?")[0],
        )

        def timed(page, **form):
            begun = perf_counter()
            text = browser.open(start + page, urlencode(form).encode() or None).read().decode()
            return Cost(perf_counter() - begun, 0), text

        measure(folder, *RAILCST, "issue", "--language", "en")
        browser.open(address)
        costs = [[timed(page)[0] for page in pages] for _ in range(4)]
        token = re.search('name="form_token" value="(.*?)"', timed("figures")[1])[1]
        form = {"form_token": token, "reason": "Measured"}
        corrected = [timed("figures/SE/2024/accidents", value=n, **form)[0] for n in (40, 55) * 3]
    assess = measure(folder, *RAILCST, "assess", EXAMPLE_FIGURES, runs=5)
    slowest = max(map(typical, zip(*costs[1:], strict=True)))
    yield Row(f"the desk: the slowest of {len(pages)} pages", slowest, "`assess`", assess, 0.25)
    yield Row("the desk: the slowest at its first visit", max(costs[0]))
    yield Row(
        "the desk: a corrected figure's findings", typical(corrected), "`assess`", assess, 0.5
    )


def reading(folder, _pki):
    costs = []
    for size in (1, 10):
        rows = (
            f"NR,{kind},KIL,EMP,{row['state']},{row['year']},1,\n"
            for kind in ("TOTAL", *(f"K{number}" for number in range(1, 40 * size)))
            for row in bundled_rows()
        )
        header = "unit,accident,victim,pers_cat,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n"
        (folder / "download.csv").write_text(header + "".join(rows))
        command = ("import", "download.csv", "--out", "table.csv", "--force")
        costs.append(measure(folder, *RAILCST, *command, runs=3))
    yield Row("`import`, 156,000 observations", costs[1], "a tenth of them", costs[0], 10)

    lead, rows = "ESTAT:TRAN_SF_RAILVI(1.0),11/09/25 23:00:00,A,NR", bundled_rows()
    kinds = chain(["TOTAL"], (f"K{number}" for number in count(1)))
    lines = (f"{lead},{k},KIL,EMP,{r['state']},{r['year']},1,,\n" for k in kinds for r in rows)
    header = f"DATAFLOW,LAST UPDATE,freq,{header.strip()},CONF_STATUS\n"
    (folder / "download.csv").write_text(header + "".join(islice(lines, 499_000)))
    yield Row("`import`, 499,000 rows, near the limit", measure(folder, *RAILCST, *command))
    (folder / "huge.csv").write_text("state,year,accidents\n" + "SE,2024,1\n" * 4_000_000)
    refusal = measure(folder, *RAILCST, "assess", "huge.csv", status=2)
    yield Row("refusing a table of 4 million rows", refusal)


def signing(folder, pki):
    for level, at_most in (("B-B", 0.25), ("B-LTA", None)):
        (folder / level).mkdir()
        year = Workspace(folder / level, pki, sorted({row["state"] for row in bundled_rows()}))
        year.set("documents", templates=None)
        year.set(
            "signing", level=level, timestamp_url=pki.timestamp_url if level != "B-B" else None
        )
        issue = measure(year.folder, *RAILCST, "issue")
        yield Row(f"`issue`, {level}", issue)
        verify = measure(year.folder, *RAILCST, "verify", runs=3)
        yield Row(f"`verify`, {level}", verify, "that `issue`", issue, at_most)
        lone = measure(year.folder, *RAILCST, "verify", year.revision() / "data/report.en.pdf")
        yield Row(f"`verify` a lone report, {level}", lone)


def growing(folder, pki):
    small, costs = Workspace(folder, pki, ("SE",)), {}
    for revision in range(1, 31):
        command = (*ISSUE, "--reason", f"Correction {revision}") if revision > 1 else ISSUE
        if revision in (2, 3, 29, 30):
            costs["issue", revision] = measure(folder, *RAILCST, *command)
        else:
            with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
                small.run(*command)
        if revision in (3, 30):
            costs["issue", revision] = min(costs["issue", revision], costs["issue", revision - 1])
            costs["verify", revision] = measure(folder, *RAILCST, "verify", runs=3)
            costs["send", revision] = measure(folder, *RAILCST, "send", "--year", "2026", runs=3)
    for command, name, yardstick, at_most in (
        ("verify", "`verify`, 30 revisions of one state", "3 revisions", 10),
        ("issue", "`issue`, the 30th of those", "the third", 1.5),
        ("send", "`send` (files only), after 30", "after 3", 1.5),
    ):
        yield Row(name, costs[command, 30], yardstick, costs[command, 3], at_most)


def main(*names):
    parts = {part.__name__: part for part in (building, assessing, desk, reading, signing, growing)}
    if not set(names) <= set(parts):
        sys.exit(f"Choose from {', '.join(parts)}.")
    warnings.filterwarnings("ignore", "DSA is deprecated")
    os.environ["RAILCST_KEY_PASSWORD"] = "key-secret"
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    print(HEADER, flush=True)
    met = True
    with tempfile.TemporaryDirectory() as scratch, running_pki(Path(scratch)) as pki:
        for name in names or parts:
            (folder := Path(scratch, name)).mkdir()
            for row in parts[name](folder, pki):
                print(row, flush=True)
                met &= row.met
    sys.exit(0 if met else 1)


if __name__ == "__main__":
    main(*sys.argv[1:])
