"""Damaged bytes give a result or a clear error, and never a traceback."""

from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

import railcst
from railcst.settings import load_settings
from tests.support.downloads import DOWNLOADS
from tests.support.reading import spreadsheet

GRID = [
    ["state", "year", "employees_killed", "employees_injured", "train_km"],
    ["SE", 2024, 2, 4, 1.6e8],
]
FIGURES = "\n".join(",".join(map(str, row)) for row in GRID).encode()
SAMPLES = [
    *(
        ("figures", content)
        for content in (FIGURES, FIGURES.decode().encode("utf-16"), *DOWNLOADS.values())
    ),
    *(("figures", spreadsheet(kind, GRID)) for kind in ("xlsx", "xls", "ods")),
    ("accidents", b"state;year;name;employees_killed\nSE;2024;N\xe4ssj\xf6;1\n"),
    (
        "reference",
        b"kind,state,indicator,value,scale,first_year,last_year\nnrv,SE,2,2.5,1e-9,2019,2024\n",
    ),
    (
        "previous",
        b'{"format":1,"year":2025,"findings":[{"state":"SE","category":"others","result":"acceptable","steps":{"2":"failed"}}]}',
    ),
    (
        "settings",
        b'data = ["f.csv"]\n[mail]\nport = 25\n[recipients.SE]\nemail = "a@example.org"\n',
    ),
]
NOISE = st.binary(max_size=4) | st.text('0123456789,.;:"\t\n\\{}[]e-', max_size=6).map(str.encode)


@st.composite
def damaged(draw):
    role, content = draw(st.sampled_from(SAMPLES))
    for _ in range(draw(st.integers(1, 3))):
        start, noise = draw(st.integers(0, len(content))), draw(NOISE)
        lost = draw(st.sampled_from([0, len(noise), 7, len(content)]))
        content = content[:start] + noise + content[start + lost :]
    return role, content


@settings(max_examples=600)
@given(damaged())
def test_damaged_files(sample):
    role, content = sample
    Path("whole.csv").write_bytes(FIGURES)
    Path("damaged").write_bytes(content)
    try:
        if role == "settings":
            assert load_settings(Path("damaged")).archive
        else:
            assert railcst.assess(**{"figures": "whole.csv", role: "damaged"}).findings
    except railcst.InputError as error:
        assert all(problem.endswith((".", "?", ")")) for problem in error.problems)
