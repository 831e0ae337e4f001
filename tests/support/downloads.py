"""One small dataset in each of Eurostat's layouts: 1,270 million passenger-km in Greece in 2024."""

import gzip
import json

from tests.support.reading import spreadsheet
from tests.support.saving import zipped

PKM = "Millions of passenger-kilometres"
_BULK = (
    "freq,unit,geo\\TIME_PERIOD\t2023 \t2024 \n"
    "A,MIO_PKM,EL\t: @C\t1270 p\nA,THS_PAS,EL\t5 \t6 \nA,MIO_PKM,EU27_2020\t9.270 \t9 \n"
)
_JSON_STAT = {
    "version": "2.0",
    "id": ["unit", "geo", "time"],
    "size": [2, 1, 2],
    "dimension": {
        "unit": {"category": {"index": {"MIO_PKM": 1, "THS_PAS": 0}}},
        "geo": {"category": {"label": {"EL": "Greece"}}},
        "time": {"category": {"index": ["2023", "2024"]}},
    },
    "value": {"0": 5, "3": 1270},
    "status": {"2": ":", "3": "p"},
}
_BROWSER = [
    ["Dataset: ", "Passengers transported [rail_pa_total__custom_1]"],
    ["Time frequency", None, "Annual"],
    ["Unit of measure", None, PKM],
    [],
    ["TIME", "2023", None, "2024", None],
    ["GEO (Labels)"],
    ["European Union - 27 countries (from 2020)", 9, None, 9, None],
    ["Member States"],  # a heading that an analyst has added
    ["Greece", ":", "c", 1270, "p"],
    [],
    ["Special value"],
    [":", "not available"],
]
_TEXTS = {
    "bulk": _BULK,
    "old bulk": "unit,geo\\time\t2024 \t2023 \nMIO_PKM,EL\t1270 p\t: z\n",
    "bulk, with remarks": "2024,Remarks,unit,geo\\time\n1270 p,checked,MIO_PKM,EL\n",
    "SDMX 1.0": "DATAFLOW,LAST UPDATE,freq,unit,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG,CONF_STATUS\n"
    "ESTAT:RAIL_PA_TOTAL(1.0),01/02/26 11:00:00,A,MIO_PKM,EL,2023,,,C\n"
    "ESTAT:RAIL_PA_TOTAL(1.0),01/02/26 11:00:00,A,MIO_PKM,EL,2024,1270,p,\n",
    "SDMX 1.0, labels": "DATAFLOW,LAST UPDATE,freq,unit,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n"
    f"ESTAT:RAIL_PA_TOTAL(1.0),01/02/26,Annual,{PKM},Greece,2024,1270,provisional\n",
    "SDMX 1.0, both": "freq: Time frequency,unit: Unit,geo: Entity,"
    "TIME_PERIOD: Time,OBS_VALUE,OBS_FLAG\n"
    f"A: Annual,MIO_PKM: {PKM},EL: Greece,2024,1270,p: provisional\n",
    "SDMX 2.0": "STRUCTURE,STRUCTURE_ID,freq,unit,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n"
    "dataflow,ESTAT:RAIL_PA_TOTAL(1.0),A,MIO_PKM,EL,2024,1270,p\n",
    "SDMX 2.0, names": "STRUCTURE,STRUCTURE_ID,STRUCTURE_NAME,freq,Time frequency,"
    "unit,Unit of measure,"
    "geo,Geopolitical entity (reporting),TIME_PERIOD,Time,OBS_VALUE,Observation value,OBS_FLAG,"
    "Observation status (Flag) V2 structure,CONF_STATUS,Confidentiality status (flag)\n"
    f"dataflow,ESTAT:RAIL_PA_TOTAL(1.0),Passengers,A,Annual,MIO_PKM,{PKM},"
    "EL,Greece,2024,,1270,,p,provisional,,\n",
    "SDMX 2.0, German names": "STRUCTURE_ID,STRUCTURE_NAME,unit,Maßeinheit,geo,Land,"
    "TIME_PERIOD,Zeit,"
    "OBS_VALUE,Wert,OBS_FLAG\nESTAT:RAIL_PA_TOTAL(1.0),x,MIO_PKM,x,EL,x,2024,,1270,,p\n"
    "Source: Eurostat, 2026\n",
    "old export": '"TIME";"GEO";"UNIT";"Value";"Flag and Footnotes"\n'
    f'"2024";"Greece";"{PKM}";"1 270";"p"\n',
    "SDMX 2.0, French names": "STRUCTURE_ID,STRUCTURE_NAME,freq,Fréquence (relative au temps),"
    "unit,Unité de mesure,geo,Entité géopolitique (déclarante),TIME_PERIOD,Temps,OBS_VALUE,"
    "Valeur observée,OBS_FLAG,Valeur observée V2 structure\n"
    "ESTAT:RAIL_PA_TOTAL(1.0),x,A,Annuel,MIO_PKM,x,EL,Grèce,2024,,1270.0,,p,provisoire\n",
    "French labels": "Fréquence (relative au temps);Unité de mesure;"
    "Entité géopolitique (déclarante);Temps;Valeur observée;OBS_FLAG\n"
    "Annuel;MIO_PKM;Grèce;2024;1 270;provisoire\n",
    "German labels": "Zeitliche Frequenz;Maßeinheit;Geopolitische Meldeeinheit;2024\n"
    "Jährlich;MIO_PKM;Griechenland;1270 p\nVierteljährlich;MIO_PKM;Griechenland;3\n",
    "Python's eurostat": ",freq,unit,geo\\TIME_PERIOD,2023_value,2023_flag,2024_value,2024_flag\n"
    "0,A,MIO_PKM,EL,,: c,1270.0,p\n",
    "pandas, saved twice": "Unnamed: 0,unit,geo,2024,2023\n0,MIO_PKM,EL,1270 p,\n",
    "pandas, melted": '"freq,unit,geo\\TIME_PERIOD",variable,value\n"A,MIO_PKM,EL",2024 ,1270 p\n',
    "pandas-datareader": f"UNIT,{PKM},Thousand passengers\nGEO,Greece,Greece\nFREQ,Annual,Annual\n"
    "TIME_PERIOD,,\n2023-01-01,,5\n2024-01-01,1270 p,6\n",
    "R": '"","freq","unit","geo","TIME_PERIOD","flags","values"\n'
    '"1","A","MIO_PKM","EL",2023-01-01,NA,NA\n"2","A","MIO_PKM","EL",2024-01-01,"p",1270\n',
    "R, last day, row names": '"unit"\t"geo"\t"time"\t"flags"\t"values"\n'
    '"1"\t"MIO_PKM"\t"EL"\t2024-12-31\t"p"\t1270\n',
    "R, read and saved again": '"freq.unit.geo.TIME_PERIOD","X2023","X2024"\n'
    '"A,MIO_PKM,EL",": ","1270 p"\n',
    "JSON-stat": json.dumps(_JSON_STAT),
}
DOWNLOADS = {name: text.encode() for name, text in _TEXTS.items()} | {
    "gzipped": gzip.compress(_BULK.encode(), mtime=0),
    "zipped": zipped({"download/data.tsv": _BULK}),
    "workbook": spreadsheet("xlsx", _BROWSER),
}
