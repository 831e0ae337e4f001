"""init and import."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from railcst.cli import options as o
from railcst.overrides import Overrides


def init(
    folder: Annotated[Path, Argument(metavar="DIR", help="Where to write them.")] = Path(),
) -> None:
    """Write commented settings and blank tables of figures and accidents."""
    from railcst.workflow.prepare.new_office import start

    for path, written in start(folder).items():
        print(f"Wrote {path}" if written else f"Kept {path}, which exists already")
    print("Next, name your downloads under `data` in railcst.toml, or fill in figures.csv.")


def import_(
    files: Annotated[
        list[Path],
        Argument(metavar="FILE", help="Downloads and tables; where they disagree, the first wins."),
    ],
    out: Annotated[Path, Option(metavar="TABLE.csv", help="The figures table to write.")],
    force: o.Force = False,
    year: o.Year = None,
    states: o.States = None,
    decimal: o.Decimal = None,
    encoding: o.Encoding = None,
    config: o.Config = None,
) -> None:
    """Merge Eurostat's, the Agency's and your own tables into one figures table."""
    from railcst.cli.session import Session
    from railcst.cli.views.imported import print_imported
    from railcst.workflow.assess.loading import gather_figures
    from railcst.workflow.prepare.importing import import_figures

    session = Session(config, Overrides(data=files, decimal=decimal, encoding=encoding))
    inputs = gather_figures(session.settings, year, states or ())
    imported = import_figures(inputs, out, force, session.terminal.note)
    session.terminal.warn(imported.doubts)
    print_imported(imported, out)
