"""The commands, in the order of the year's work."""

from collections.abc import Callable
from itertools import chain
from typing import Annotated, ClassVar

import typer

from railcst.cli import analysis, drafting, keeping, publication, replies, sending, setup
from railcst.cli.help import PlainCommand, StagedGroup
from railcst.cli.options import with_groups_spread
from railcst.version import __version__

STAGES: dict[str, tuple[Callable[..., None], ...]] = {
    "Prepare": (setup.desk, publication.demo, setup.init, setup.import_),
    "Assess": (
        analysis.assess,
        analysis.explain,
        analysis.outlook,
        analysis.compare,
        analysis.derive,
    ),
    "Write and sign": (drafting.build, publication.issue),
    "Send and follow up": (sending.send, replies.receive, replies.status),
    "Keep": keeping.COMMANDS,
}


def name_of(command: Callable[..., None]) -> str:
    return command.__name__.rstrip("_")


class _Commands(StagedGroup):
    stages: ClassVar = {stage: list(map(name_of, own)) for stage, own in STAGES.items()}


app = typer.Typer(
    cls=_Commands,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)

for command in chain(*STAGES.values()):
    app.command(name_of(command), cls=PlainCommand, short_help=command.__doc__)(
        with_groups_spread(command)
    )


def _print_version(asked: bool) -> None:
    if asked:
        print(f"railcst {__version__}")
        raise typer.Exit


@app.callback()
def _railcst(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """The yearly assessment of railway safety targets under Decision 2009/460/EC.

    Try `railcst desk --demo`. The commands below stand in the order of the year's work.

    Exit status: 0 done, whatever the findings; 1 a verification or delivery failed; 2 bad input.
    """
