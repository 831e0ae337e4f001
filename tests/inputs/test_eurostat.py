import csv
import io
from fractions import Fraction
from pathlib import Path

import openpyxl
import pandas
import pytest

from railcst import InputError
from railcst.inputs.log import Log
from railcst.resources import EXAMPLE_FIGURES
from railcst.workflow.assess.figures import load_figures
from railcst.workflow.assess.loading import Inputs
from tests.support.downloads import DOWNLOADS
from tests.support.figures import bundled_rows
from tests.support.reading import problems, read
from tests.support.tools import eurostat_samples


def table(path):
    with Path(path).open(newline="") as stream:
        return {(row["state"], row["year"]): row for row in csv.DictReader(stream)}


@pytest.mark.parametrize("layout", DOWNLOADS)
def test_every_layout_gives_the_same_figure_and_flag(layout):
    found = read(DOWNLOADS[layout])
    assert found.figures == {"EL": {2024: {"passenger_km": 1_270_000_000}}}
    assert found.flags == {("EL", 2024, "passenger_km"): "p"}


@pytest.mark.parametrize(
    ("names", "codes", "column", "value"),
    [
        ("unit,accident,victim,pers_inv", "NR,TOTAL,INJ,UA_PER", "unauthorised_injured", 2),
        (
            "unit,accident,victim,pers_cat",
            "Number,Total,Killed,Employed persons",
            "employees_killed",
            2,
        ),
        ("unit,accident", "NR,RSTK_MOT", "accidents_to_persons", 2),
        ("unit,vehicle", "THS_TRKM,TOTAL", "passenger_train_km", 2000),
        ("unit,train", "THS_TRKM,TOTAL", "train_km", 2000),
        ("unit,train,vehicle,mot_nrg", "THS_TRKM,TOTAL,TOTAL,TOTAL", "train_km", 2000),
        ("unit,tra_infr", "KM,TOTAL", "track_km", 2),
    ],
)
def test_the_dataset_is_known_by_its_content(names, codes, column, value):
    content = f"{names},geo,TIME_PERIOD,OBS_VALUE\n{codes},SE,2024,2\n"
    assert read(content).figures == {"SE": {2024: {column: value}}}


def test_three_decimals_in_a_bulk_file_are_decimals():
    bulk = "unit,vehicle,geo\\TIME_PERIOD\t2024 \nTHS_TRKM,TOTAL,SE\t369.860 \n"
    assert read(bulk).figures["SE"][2024] == {"passenger_train_km": 369_860}
    with pytest.raises(InputError, match="Eurostat writes a decimal point"):
        read(bulk, decimal="comma")
    resaved = bulk.replace("369.", "369,")
    assert "ambiguous" in problems(resaved)[0]
    assert read(resaved, decimal="comma").figures == read(bulk).figures


def test_sheets_beside_a_download_are_read_or_named():
    book, stream, notes = (
        openpyxl.load_workbook(io.BytesIO(DOWNLOADS["workbook"])),
        io.BytesIO(),
        [],
    )
    own = book.create_sheet("Own")
    own.append(["state", "year", "accidents"])
    own.append(["EL", 2024, 9])
    book.create_sheet("About").append(["Period covered", 2020, 2024])
    book.save(stream)
    assert read(stream.getvalue(), notes).figures["EL"][2024] == {
        "passenger_km": 1_270_000_000,
        "accidents": 9,
    }
    assert "'About': passed over" in notes[1]


@pytest.mark.parametrize(
    ("names", "codes", "reason"),
    [
        ("unit,accident,victim,pers_cat", "NR,COLLIS,KIL,PAS", "no total over all accidents"),
        ("unit", "THS_PAS", "counts passengers, where passenger-km are needed"),
        ("DATAFLOW,unit,tra_infr", "ESTAT:ROAD_IF_ROADSC(1.0),KM,TOTAL", "road data"),
        ("DATAFLOW,unit", "ESTAT:RAIL_PA_NBPASS(1.0),MIO_PKM", "this is rail_pa_nbpass"),
        ("unit,tra_cov", "MIO_PKM,NAT", "nothing usable"),
        ("freq,unit", "Q,MIO_PKM", "no yearly figure"),
    ],
)
def test_a_useless_download_says_why(names, codes, reason):
    assert reason in problems(f"{names},geo,TIME_PERIOD,OBS_VALUE\n{codes},SE,2024,2\n")[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("unit,geo\\time\t2024\t2023\nMIO_PKM,EL\t12", "row 2: .* may be cut short"),
        ("unit,geo,2024,2023\nMIO_PKM,EL,1\nMIO_PKM,SE,1,2", "row 2: .* Add the missing cells"),
        ("unit,geo,2024\nMIO_PKM,EL,1,5\n", "row 2: .* in quotation marks"),
        ("unit,geo\\time\t2024\nEL\t12", "row 2: 'EL' must be a code for each of unit, geo"),
        ("unit,geo,2024\nMIO_PKM,EL,1\n,SE,2\n", "row 3, column unit: the cell is empty"),
        ("unit,geo,OBS_VALUE\nMIO_PKM,EL,1\n", "no column for time"),
        ("freq,unit,2024\nA,MIO_PKM,1\n", "no column for geo"),
        ("accident,geo,time,value\nTOTAL,EL,2024,1\n", "no column for unit"),
        ("unit,geo,time,value,checked by\nMIO_PKM,EL,2024,1,me\n", "understood: 'checked by'"),
        ("unit,geo,time,value\n", "no observations"),
        ("GEO (Labels),Greece,Sweden\nTIME,,\n2024,1,2\n", "put the countries in rows"),
        (
            "unit,geo,time,values\nMIO_PKM,EL,2024-01-01,3\nMIO_PKM,EL,2024-04-01,3\n",
            "row 3: .* not annual",
        ),
        ("unit,geo,time,values\nMIO_PKM,EL,2024,3\nMIO_PKM,EL,2024.25,4\n", "annual data"),
    ],
)
def test_a_refusal_names_the_true_cause(content, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read(content)
    assert "damaged" not in str(caught.value)


def test_a_missing_flag_from_r_is_no_flag():
    assert read("unit,geo,time,flags,values\nMIO_PKM,EL,2024,NA,1\n").flags == {}


def test_a_frame_with_a_level_for_each_dimension():
    labels = [("Number", "Level crossing accidents", state) for state in ("Austria", "Sweden")]
    frame = pandas.DataFrame(
        [[7, 9]],
        index=pandas.DatetimeIndex(["2024-01-01"], name="TIME_PERIOD"),
        columns=pandas.MultiIndex.from_tuples(labels, names=["UNIT", "ACCIDENT", "GEO"]),
    )
    expected = {
        "AT": {2024: {"level_crossing_accidents": 7}},
        "SE": {2024: {"level_crossing_accidents": 9}},
    }
    frame.to_excel("saved.xlsx")
    assert load_figures(Inputs([frame]), Log()).merged.figures == expected
    assert read(frame.to_csv()).figures == expected
    assert read(Path("saved.xlsx").read_bytes()).figures == expected


def test_import_lets_the_first_source_win_and_says_what_is_missing(cli):
    Path("own.csv").write_text(
        "state;year;passenger_km;track_km\nEL;2024;5000000000;1,275\nEL;2023;7;2,5\n"
    )
    Path("download").write_bytes(DOWNLOADS["gzipped"])
    run = cli("import", "download", "own.csv", "--out", "all.csv")
    assert "download and own.csv disagree, and the first wins:" in run.err
    assert "EL passenger_km: 2024 kept 1,270,000,000, not 5,000,000,000" in run.err
    assert "accidents_to_persons (Eurostat's tran_sf_railac)" in run.out
    merged = read(Path("all.csv").read_bytes())
    assert merged.figures["EL"][2024] == {
        "passenger_km": 1_270_000_000,
        "track_km": Fraction("1.275"),
    }
    assert merged.flags == {("EL", 2024, "passenger_km"): "p"}

    assert "--force" in cli("import", "own.csv", "--out", "all.csv").err
    assert table("all.csv")["EL", "2024"]["passenger_km"] == "1270000000"
    assert cli("import", "own.csv", "--out", "all.csv", "--force").status == 0
    assert table("all.csv")["EL", "2024"]["passenger_km"] == "5000000000"


def test_import_needs_none_of_the_files_that_only_an_assessment_reads(cli):
    Path("railcst.toml").write_text(
        'accidents = "a.csv"\nreference = "r.csv"\nprevious = "p.json"\n'
    )
    assert cli("import", EXAMPLE_FIGURES, "--state", "SE", "--out", "all.csv").status == 0
    assert "a.csv: there is no such file" in cli("assess", "all.csv").err


def test_real_downloads_reproduce_the_bundled_figures(cli):
    samples = eurostat_samples()
    files = [*samples.glob("*_2026_extract.csv"), samples / "rail_tf_passmov_2025.tsv.gz"]
    assert cli("import", *files, "--out", "all.csv").status == 0
    imported = table("all.csv")
    for row in bundled_rows():
        assert {c: imported[row["state"], row["year"]][c] for c in row} == row | {"train_km": ""}


@pytest.mark.parametrize(
    ("name", "cell", "value"),
    [
        # Each value was read off the file itself.
        ("rail_pa_total_2019.tsv", ("AT", 2017, "passenger_km"), 12_562_000_000),
        ("tran_sf_railvi_2019.tsv", ("BE", 2010, "passengers_injured"), 171),
        ("tran_sf_railac_2018.json", ("AT", 2007, "level_crossing_accidents"), 55),
        ("rail_tf_passmov_2025.tsv.gz", ("AT", 2024, "passenger_train_km"), 138_522_866),
    ],
)
def test_real_downloads(name, cell, value):
    assert read((eurostat_samples() / name).read_bytes()).entries[cell].value == value


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("tran_sf_railvi_2024_browser.xlsx", "no total over all accidents"),
        ("rail_pa_total_2023_browser.xlsx", "counts passengers"),
        ("layout_sdmx_1.0_labels.csv", "road data"),
        ("layout_sdmx_2.0_codes.csv", "road data"),
    ],
)
def test_real_downloads_that_yield_nothing(name, reason):
    assert reason in problems((eurostat_samples() / name).read_bytes())[0]
