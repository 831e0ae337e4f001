"""The options that several commands share."""

from collections.abc import Callable
from dataclasses import dataclass, is_dataclass
from enum import StrEnum
from functools import wraps
from inspect import Parameter, signature
from pathlib import Path
from typing import Annotated, Any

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
Checked = Annotated[
    Path | None,
    Option(metavar="FILE", help="Figures that you correct or confirm. Default: checked.csv."),
]
ReasonFor = Annotated[
    list[str] | None,
    Option(metavar="STATE=TEXT", help="The reason as one state reads it. Repeatable."),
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


@dataclass(frozen=True)
class AssessmentOptions:
    """Every command that assesses takes these. Most are named after the setting they replace."""

    data: Files = None
    year: Year = None
    accidents: Accidents = None
    checked: Checked = None
    reference: Reference = None
    previous: Previous = None
    step4: Step4 = None
    decimal: Decimal = None
    encoding: Encoding = None
    config: Config = None


def with_groups_spread(command: Callable[..., None]) -> Callable[..., None]:
    """Typer knows no groups, so it is shown each field of a group as an option of its own."""
    own = signature(command).parameters
    groups: dict[str, Any] = {n: p.annotation for n, p in own.items() if is_dataclass(p.annotation)}
    fields = {name: signature(group).parameters for name, group in groups.items()}

    @wraps(command)
    def run(**given: Any) -> None:
        for name, group in groups.items():
            given[name] = group(**{field: given.pop(field) for field in fields[name]})
        command(**given)

    parameters = [p for name, p in own.items() if name not in groups]
    parameters += (p for group in fields.values() for p in group.values())
    spread = [parameter.replace(kind=Parameter.KEYWORD_ONLY) for parameter in parameters]
    run.__signature__ = signature(command).replace(parameters=spread)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in spread}
    return run
