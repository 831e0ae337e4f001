"""The commands, in the order of the year's work."""

from typing import Annotated

import typer

from railcst.cli import analysis, dispatch, publication, setup
from railcst.version import __version__

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)

for command in (
    publication.demo,
    setup.init,
    setup.import_,
    analysis.assess,
    analysis.explain,
    publication.build,
    publication.issue,
    publication.verify,
    dispatch.send,
    dispatch.status,
    analysis.derive,
    analysis.compare,
):
    app.command(command.__name__.rstrip("_"), short_help=command.__doc__)(command)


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

    Try `railcst demo`. A year goes: init, import, assess, build, issue, send, verify.

    Exit status: 0 done, whatever the findings; 1 a verification or delivery failed; 2 bad input.
    """
