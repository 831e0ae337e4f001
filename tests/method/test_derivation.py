"""Section 2 of the Annex, on figures small enough to work out by hand."""

import json
from fractions import Fraction

import pytest

from railcst.method.derivation import Discretion, derive
from railcst.method.scope import Membership
from railcst.resources import EXAMPLE_FIGURES
from tests.support.figures import BILLION, bundled_rows, employees, write_rows


def derived(figures, members=None, year=2026, discretions=None):
    members = frozenset(members or figures.keys() - {"NO"})
    standing = Membership(members, frozenset({"NO"}), frozenset(), frozenset())
    derivation = derive(figures, year, standing, discretions or {})
    (cst,) = (cst for cst in derivation.csts if cst.indicator == "2")
    return {nrv.state: nrv for nrv in derivation.nrvs if nrv.indicator == "2"}, cst


@pytest.mark.parametrize(
    ("fwsi", "basis", "value"),
    [
        ([0, 0, 3, 3, 3, 3], "weighted", Fraction(12, 5)),  # AV 2; weights 1/2, 1/2, 1, 1, 1, 1
        ([0, 0, 0, 3, 3, 3], "discretionary", None),
        ([0, 0, 0, None, 3, 3], "discretionary", None),
        ([None, 3, 3, 3, 3, 3], "missing_data", None),
        ([99, 3, 3, 3, 3, 3, 3], "weighted", 3),  # the seventh year back is not used
    ],
)
def test_nrv(fwsi, basis, value):
    nrv = derived({"SE": employees(fwsi)})[0]["SE"]
    assert (nrv.basis, nrv.value and nrv.value * BILLION) == (basis, value)


def test_the_first_set_rests_on_four_years():
    nrvs, _ = derived({"SE": employees([99, 2, 2, 2, 2], last_year=2007)}, year=2009)
    assert nrvs["SE"].value * BILLION == 2


def test_the_highest_nrv_sets_the_cst_and_norway_counts_in_neither_bound():
    _, cst = derived(
        {"SE": employees([2] * 6), "FI": employees([4] * 6), "NO": employees([90] * 6)}
    )
    assert (cst.value * BILLION, cst.european_average * BILLION) == (4, 3)
    assert (cst.set_by, cst.highest.state, cst.provisional) == ("highest_nrv", "FI", False)


def test_ten_times_the_pooled_average_caps_the_cst():
    small = {y: row | {"train_km": Fraction(BILLION, 100)} for y, row in employees([1] * 6).items()}
    _, cst = derived({"SE": employees([1] * 6), "LU": small})
    # 2 FWSI on 1.01 billion km, where the mean of the two rates would be 50.5.
    assert (cst.value * BILLION, cst.set_by) == (Fraction(2000, 101), "european_average")


def test_incomplete_and_open_states():
    figures = {
        "SE": employees([2] * 6),
        "FI": employees([None] + [8] * 5),
        "LU": employees([0] * 6),
    }
    _, cst = derived(figures, members={"SE", "FI", "LU", "DK"})
    assert (cst.left_out, cst.open_states) == (("DK", "FI"), ("DK", "FI", "LU"))
    assert (cst.european_average * BILLION, cst.provisional) == (1, True)

    agreed = {("LU", "2"): Discretion(Fraction(7, BILLION), "Agreed")}
    _, cst = derived({s: figures[s] for s in ("SE", "LU")}, discretions=agreed)
    assert (cst.value * BILLION, cst.provisional) == (7, False)


def test_derived_values_go_round_through_a_reference_file(cli, tmp_path):
    figures = write_rows(tmp_path / "f.csv", bundled_rows("SE", "IE"))
    (tmp_path / "d.csv").write_text("state,indicator,value,scale,reason\nIE,2,5.5,1e-9,=Agreed\n")
    run = cli("derive", figures, "--discretionary", "d.csv", "--out", "ref.csv", "--format", "json")
    nrvs = {(n["state"], n["indicator"]): n for n in json.loads(run.out)["nrvs"]}
    assert (nrvs["IE", "2"]["value"], nrvs["IE", "2"]["basis"]) == (5.5e-9, "discretionary")
    assert (nrvs["IE", "4"]["value"], nrvs["SE", "2"]["adopted"]) == (None, 2.86e-9)
    assert ",'=Agreed" in (tmp_path / "ref.csv").read_text()

    results = json.loads(cli("assess", figures, "--reference", "ref.csv", "--format", "json").out)
    findings = {(f["state"], f["category"]): f for f in results["findings"]}
    assert results["reference"] == {"adopted": False, "years": list(range(2019, 2025))}
    assert findings["SE", "employees"]["indicators"]["2"]["nrv"] == pytest.approx(
        nrvs["SE", "2"]["value"], rel=1e-13, abs=0
    )
    assert findings["IE", "others"]["result"] == "not_assessed"
    assert cli("derive", figures, "--out", "ref.csv").status == 2


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("IE,2,5,1e-9,", "row 2, column reason"),
        ("SE,2,5,1e-9,Why not", "SE 2 is not discretionary"),
    ],
)
def test_discretion_has_rules(cli, tmp_path, row, message):
    (tmp_path / "d.csv").write_text(f"state,indicator,value,scale,reason\n{row}\n")
    run = cli("derive", EXAMPLE_FIGURES, "--discretionary", "d.csv")
    assert (run.status, message in run.err) == (2, True)


def test_the_table_shows_adopted_values_and_what_is_open(cli):
    lines = [" ".join(line.split()) for line in cli("derive", EXAMPLE_FIGURES).out.splitlines()]
    assert "LU 4 open 5.47 discretionary: 5 years without victims" in lines
    assert any(line.startswith("Indicator 1.2: left out") and "BE" in line for line in lines)
