"""A download of other transport is never taken for rail."""

import json

import pytest

from railcst import InputError
from tests.support.saving import by_openpyxl, read_named, zipped

ACCIDENTS = "unit,accident,geo,time,value\nNR,TOTAL,AT,2024,6\n"
PASSENGER_KM = "unit,geo,time,value\nMIO_PKM,AT,2024,6\n"
BUSES = {
    "label": "Passenger transport by buses and coaches",
    "id": ["unit", "geo", "time"],
    "size": [1, 1, 1],
    "dimension": {
        name: {"category": {"index": [code]}}
        for name, code in (("unit", "MIO_PKM"), ("geo", "AT"), ("time", "2024"))
    },
    "value": [6],
}


def grid(text):
    return [line.split(",") for line in text.splitlines()]


def behind(summary):
    return by_openpyxl({"Summary": [[summary]], "Sheet 1": grid(PASSENGER_KM)})


@pytest.mark.parametrize(
    ("name", "content", "evidence"),
    [
        ("estat_iww_ac_nbac_en.csv", ACCIDENTS, "its name this is iww_ac_nbac, .* waterway"),
        ("road_pa_buscoa__custom_12_page_linear.csv", PASSENGER_KM, "is road_pa_buscoa, .* road"),
        ("rail_pa_quartal (1).csv", PASSENGER_KM, "its name this is rail_pa_quartal"),
        ("tran_sf_railvi.csv", ACCIDENTS, "tran_sf_railvi, but .* dimensions of tran_sf_railac"),
        ("iww_ac_nbac.zip", zipped({"data.csv": ACCIDENTS}), "iww_ac_nbac"),
        ("f.zip", zipped({"iww_ac_nbac.csv": ACCIDENTS, "b.csv": PASSENGER_KM}), "iww_ac_nbac"),
        ("iww_ac_nbac.zip", zipped({"a.csv": ACCIDENTS, "read me.txt": "Hello"}), "iww_ac_nbac"),
        ("tran_sf_railac.zip", zipped({"iww_ac_nbac.csv": ACCIDENTS}), "is iww_ac_nbac"),
        ("f.xlsx", by_openpyxl({"Buses": grid(PASSENGER_KM)}), "title .* 'Buses'"),
        ("f.xlsx", behind("Passengers [road_pa_buscoa]"), "summary this is road_pa_buscoa"),
        ("f.xlsx", behind("Travel by coach"), "title .* 'Travel by coach'"),
        ("f.csv", PASSENGER_KM + "Note: buses and coaches\n", "notes .* 'Note: buses"),
        ("f.csv", ACCIDENTS.replace("TOTAL", "Total (suicides)"), "brackets.*'Total .suicides"),
        ("f.csv", ACCIDENTS.replace("NR", "Number (per million train-km)"), "brackets.*'Number"),
        ("f.csv", ACCIDENTS.replace("value", "value (thousands)"), "brackets.*'value .thousands"),
        ("f.csv", PASSENGER_KM.replace(",6", ",13 bn"), "row 2, column value: '13 bn'"),
        ("f.csv", ACCIDENTS + "NR,DGD,AT,2024,0\n", "codes which that dataset lacks: DGD"),
        ("tran_sf_railac.csv", ACCIDENTS + "NR,DGD,AT,2024,0\n", "lacks: DGD"),
        ("f.csv", PASSENGER_KM + "MIO_VKM,AT,2024,1\n", "lacks: MIO_VKM"),
        ("f.csv", ACCIDENTS + "NR,Groundings,AT,2024,0\n", "not understood: 'Groundings'"),
        ("f.csv", "Inland waterway accidents\n" + ACCIDENTS, "title .* 'Inland waterway"),
        ("f.csv", "Rail accidents involving dangerous goods\n" + ACCIDENTS, "by its title"),
        ("f.csv", ACCIDENTS + "Source: Eurostat (iww_ac_nbac)\n", "this is iww_ac_nbac"),
        ("f.json", json.dumps(BUSES), "title .* buses and coaches"),
        ("f.xlsx", by_openpyxl({"Rail": grid(ACCIDENTS), "Bus": grid(PASSENGER_KM)}), "'Bus'"),
        (
            "rail_pa_total.csv",
            "DATAFLOW,unit,geo,time,value\nESTAT:ROAD_PA_BUSCOA(1.0),MIO_PKM,AT,2024,6\n",
            "the code in it this is road_pa_buscoa",
        ),
        (
            "f.csv",
            "DATAFLOW,unit,accident,geo,time,value\nESTAT:TRAN_SF_RAILAC(1.0),NR,TOTAL,SE,2024,9\n"
            "ESTAT:IWW_AC_NBAC(1.0),NR,TOTAL,AT,2024,6\n",
            "mixes iww_ac_nbac, tran_sf_railac",
        ),
        (
            "f.csv",
            "DATAFLOW,unit,geo,time,value\nESTAT:RAIL_PA_TOTAL(1.0),Tausend Leute,AT,2024,6\n",
            "these labels are not understood: 'Tausend Leute'",
        ),
    ],
    ids=lambda value: value[:25] if isinstance(value, str) else "",
)
def test_contrary_evidence(name, content, evidence):
    with pytest.raises(InputError, match=evidence):
        read_named(name, content)


@pytest.mark.parametrize(
    ("name", "content", "grounds"),
    [
        ("estat_tran_sf_railac_filtered_en.csv", ACCIDENTS, "its name."),
        ("estat_tran_sf_railac2024.csv", "Accidents [RSTK_MOT]\n" + ACCIDENTS, "its name."),
        ("rail_data_mar_2025.csv", ACCIDENTS, "its dimensions alone. Make sure"),
        ("estat_rail_accidents.csv", ACCIDENTS, "its dimensions alone"),
        ("estat_download_2024.csv", ACCIDENTS, "its dimensions alone"),
        ("f.csv", ACCIDENTS + "Note: excluding trams and metro\n", "its dimensions alone"),
        ("f.csv", ACCIDENTS + "Note: trams are not included\n", "its dimensions alone"),
        ("f.csv", "Railway accidents, with road users\n" + ACCIDENTS, "its dimensions alone"),
        ("f.csv", ACCIDENTS + "NR,DERAIL,AT,2024,0\n", "its dimensions and the code DERAIL."),
        ("f.csv", "Accidents [tran_sf_railac]\n" + ACCIDENTS, "the code in it."),
    ],
)
def test_a_note_says_which_dataset_a_file_was_taken_for(name, content, grounds):
    figures, notes = read_named(name, content)
    assert figures == {"AT": {2024: {"accidents": 6}}}
    assert (
        f"{name}: taken for Eurostat's tran_sf_railac (railway accidents), by {grounds}" in notes[0]
    )


def test_a_new_code_beside_proof_of_rail_is_only_named():
    figures, notes = read_named("f.csv", ACCIDENTS + "NR,DERAIL,AT,2024,0\nNR,NEW,AT,2024,1\n")
    assert figures == {"AT": {2024: {"accidents": 6}}}
    assert "not read: 'NEW'" in notes[1]


def test_each_sheet_may_be_another_dataset():
    book = by_openpyxl({"a": grid(ACCIDENTS), "b": grid(PASSENGER_KM)})
    figures, notes = read_named("rail_pa_total and more.xlsx", book)
    assert figures == {"AT": {2024: {"accidents": 6, "passenger_km": 6_000_000}}}
    assert ["tran_sf_railac" in notes[0], "Eurostat's rail_pa_total" in notes[1]] == [True, True]


def test_other_data_beside_the_users_own_table_are_passed_over():
    own = grid("state,year,accidents\nAT,2024,38")
    figures, notes = read_named("f.xlsx", by_openpyxl({"Own": own, "Ships": grid(ACCIDENTS)}))
    assert figures == {"AT": {2024: {"accidents": 38}}}
    assert notes[0].startswith("f.xlsx, sheet 'Ships': passed over")


def test_a_zip_file_of_several_datasets_may_be_named_after_one():
    packed = zipped({"a.csv": ACCIDENTS, "b.csv": PASSENGER_KM})
    figures, _ = read_named("rail_pa_total.zip", packed)
    assert figures == {"AT": {2024: {"accidents": 6, "passenger_km": 6_000_000}}}


def test_harmless_words_in_brackets_are_named():
    figures, notes = read_named("f.csv", ACCIDENTS.replace("TOTAL", "Total (excl. suicides)"))
    assert figures == {"AT": {2024: {"accidents": 6}}}
    assert "as if they had no brackets: 'Total (excl. suicides)'" in notes[1]
