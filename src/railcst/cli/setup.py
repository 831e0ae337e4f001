"""These are the commands desk, init and import."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from railcst.cli import options as o
from railcst.overrides import Overrides


def desk(
    folder: Annotated[
        Path | None, Argument(metavar="DIR", help="The office's folder. Default: this one.")
    ] = None,
    demo: Annotated[
        bool, Option("--demo", help="Practise on the bundled figures, in output/practice/.")
    ] = False,
    port: Annotated[
        int,
        Option(min=0, max=65535, metavar="N", show_default=False, help="Default: any free one."),
    ] = 0,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Do the whole year's work in the browser, on this machine alone."""
    from railcst.desk.server import serve

    def announce(address: str) -> None:
        print(address, flush=True)
        print("The desk is open at this address. Ctrl-C here closes it.", file=sys.stderr)

    folder = folder or (o.OUTPUT / "practice" if demo else Path())
    if demo:
        from railcst.workflow.prepare.demo import practice_office

        practice_office(folder)
    serve(folder, port, not no_browser, announce)


def init(
    folder: Annotated[Path, Argument(metavar="DIR", help="Where to write them.")] = Path(),
    practice_seal: Annotated[
        bool, Option("--practice-seal", help='Also make a seal whose documents say "Specimen".')
    ] = False,
) -> None:
    """Write commented settings and blank tables of figures and accidents."""
    from railcst.workflow.prepare.new_office import start

    for path, written in start(folder).items():
        print(f"Wrote {path}" if written else f"Kept {path}, which exists already")
    if practice_seal:
        from railcst.settings import DEFAULT_FILE
        from railcst.workflow.prepare.seals import make_practice_seal

        print(f"Wrote {make_practice_seal(folder / DEFAULT_FILE)}, and named it in the settings")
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
