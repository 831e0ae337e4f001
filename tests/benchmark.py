"""`make benchmark`: each speed target beside its yardstick, in one run, with peak memory."""

import os
import platform
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path
from statistics import median
from typing import NamedTuple

from railcst.resources import EXAMPLE_FIGURES
from tests.support.figures import bundled_rows
from tests.support.pki import running_pki
from tests.support.tools import RAILCST
from tests.support.workspace import ISSUE, Workspace

LANGUAGES = ("de", "en", "hu", "it", "nl")
MEMORY_LIMIT_MB = 500
# A process of its own, since a child's peak memory starts from that of its parent.
MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(time.perf_counter() - start, peak / (2**20 if sys.platform == "darwin" else 2**10))
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # of the largest process


def measure(folder, *command, runs=1):
    costs = []
    for _ in range(runs):
        line = [sys.executable, "-c", MEASURE, *map(str, command)]
        done = subprocess.run(line, cwd=folder, capture_output=True, text=True)
        if done.returncode:
            sys.exit(done.stderr)
        costs.append(Cost(*map(float, done.stdout.split())))
    return Cost(median(cost.seconds for cost in costs), max(cost.megabytes for cost in costs))


def report(name, cost, yardstick=None, at_most=None):
    """True if the target and the memory limit hold."""
    line = f"{name:<52}{cost.seconds:7.2f} s{cost.megabytes:6.0f} MB"
    met = cost.megabytes <= MEMORY_LIMIT_MB
    if yardstick:
        ratio = cost.seconds / yardstick.seconds
        line += f"   ratio {ratio:.2f}" + (f", at most {at_most}" if at_most else "")
        met &= not at_most or ratio <= at_most
    print(line + ("" if met else "   MISSED"), flush=True)
    return met


def office(folder, pki, states):
    folder.mkdir()
    return Workspace(folder, pki, states)


def building(folder):
    build = measure(folder, *RAILCST, "build", EXAMPLE_FIGURES)
    plain = [
        measure(
            folder, sys.executable, "-m", "weasyprint", f"output/2026/report.{code}.html", "p.pdf"
        )
        for code in LANGUAGES
    ]
    five = Cost(sum(cost.seconds for cost in plain), max(cost.megabytes for cost in plain))
    report("weasyprint, five reports one after the other", five)
    yield report("build", build, five, 0.8)


def assessing(folder):
    imports = measure(folder, sys.executable, "-c", "import pandas, scipy.special", runs=7)
    report("import pandas and scipy.special", imports)
    for form in ("table", "json"):
        cost = measure(folder, *RAILCST, "assess", EXAMPLE_FIGURES, "--format", form, runs=7)
        yield report(f"assess, as {form}", cost, imports, 2)
    yield report("--help", measure(folder, *RAILCST, "--help", runs=7))


def reading(folder):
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
    report("import, 15,600 observations", costs[0])
    yield report("import, 156,000 observations", costs[1], costs[0], 10)


def signing(folder, pki):
    for level, at_most in (("B-B", 0.25), ("B-LTA", None)):
        year = office(folder / level, pki, sorted({row["state"] for row in bundled_rows()}))
        year.set("documents", templates=None)
        year.set(
            "signing", level=level, timestamp_url=pki.timestamp_url if level != "B-B" else None
        )
        issue = measure(year.folder, *RAILCST, "issue")
        yield report(f"issue, {level}", issue)
        yield report(
            f"verify, {level}", measure(year.folder, *RAILCST, "verify", runs=3), issue, at_most
        )
        lone = measure(year.folder, *RAILCST, "verify", year.revision() / "data/report.en.pdf")
        yield report(f"verify the report alone, {level}", lone)


def growing(folder, pki):
    small, costs = office(folder / "growing", pki, ("SE",)), {}
    measure(small.folder, *RAILCST, *ISSUE)
    for revision in range(2, 31):
        issue = measure(small.folder, *RAILCST, *ISSUE, "--reason", f"Correction {revision}")
        costs[revision] = {"issue": issue}
        if revision in (3, 30):
            costs[revision] = {
                "issue": min(issue, costs[revision - 1]["issue"]),
                "verify": measure(small.folder, *RAILCST, "verify", runs=3),
                "send": measure(small.folder, *RAILCST, "send", "--year", "2026", runs=3),
            }
    for command, at_most in (("verify", 10), ("issue", 1.5), ("send", 1.5)):
        report(f"{command}, 3 revisions of one state", costs[3][command])
        yield report(f"{command}, 30 revisions", costs[30][command], costs[3][command], at_most)


def main():
    warnings.filterwarnings("ignore", "DSA is deprecated")
    os.environ["RAILCST_KEY_PASSWORD"] = "key-secret"
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as name, running_pki(folder := Path(name)) as pki:
        met = [*building(folder), *assessing(folder), *reading(folder)]
        met += [*signing(folder, pki), *growing(folder, pki)]
    sys.exit(0 if all(met) else 1)


if __name__ == "__main__":
    main()
