"""The options that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from railcst.method.poisson import Reading

OUTPUT = Path("output")


class OutputFormat(StrEnum):
    TABLE = "table"
    JSON = "json"
    CSV = "csv"


class DecimalMark(StrEnum):
    POINT = "point"
    COMMA = "comma"


Files = Annotated[
    list[Path] | None,
    Argument(
        metavar="FILE",
        help="Tables of figures or Eurostat downloads; where they disagree, the first wins. "
        "Default: `data` in the settings.",
    ),
]
Config = Annotated[
    Path | None, Option(metavar="FILE", help="The settings. Default: ./railcst.toml, if it exists.")
]
Year = Annotated[
    int | None,
    Option(
        "--year",
        metavar="YEAR",
        help="The year of the assessment. Default: the last with figures of victims, + 2.",
    ),
]
States = Annotated[
    list[str] | None,
    Option("--state", metavar="STATE", help="Only this state, by code or name. Repeatable."),
]
Languages = Annotated[
    list[str] | None,
    Option(
        "--language",
        metavar="CODE",
        help="A language of the report. Repeatable; default: de, en, hu, it and nl. "
        "Letters are in the state's own.",
    ),
]
Accidents = Annotated[
    list[Path] | None,
    Option(
        metavar="FILE", help="Single accidents, or a filled-in reply form, for step 2. Repeatable."
    ),
]
ReasonIn = Annotated[
    list[str] | None,
    Option(
        metavar="CODE=TEXT", help="The reason as one language's documents print it. Repeatable."
    ),
]
Reference = Annotated[
    Path | None,
    Option(metavar="FILE", help="Your own NRVs and CSTs, in place of the adopted ones."),
]
Previous = Annotated[
    list[Path] | None,
    Option(metavar="FILE", help="An earlier year's results.json, for step 3. Repeatable."),
]
Step4 = Annotated[
    Reading | None, Option("--step4", help="How the Poisson bound is read. Default: prediction.")
]
Decimal = Annotated[
    DecimalMark | None, Option(help="The decimal mark, for a file in which 1.270 could be either.")
]
Encoding = Annotated[
    str | None, Option(metavar="NAME", help="The code page of a file that is not Unicode.")
]
Jobs = Annotated[
    int | None, Option(min=1, metavar="N", help="Rendering processes. Default: one for each core.")
]
Format = Annotated[OutputFormat, Option("--format", help="How to print the results.")]
Out = Annotated[Path, Option(metavar="DIR", help="The folder to write into.")]
Force = Annotated[bool, Option("--force", help="Replace the file if it exists.")]
Trust = Annotated[
    list[Path] | None,
    Option(
        metavar="FILE",
        help="A root certificate that you trust. Repeatable; default: signing.trust.",
    ),
]
