"""verify and renew."""

from datetime import datetime
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from railcst.cli import options as o
from railcst.overrides import Overrides


def verify(
    path: Annotated[
        Path | None,
        Argument(metavar="PATH", help="An archive, a revision or a PDF. Default: the archive."),
    ] = None,
    trust: o.Trust = None,
    recalculate: Annotated[
        bool,
        Option(
            "--recalculate",
            help="Also repeat the assessment from the archived inputs, or from a PDF's "
            "attachments.",
        ),
    ] = False,
    digests: Annotated[
        list[str] | None,
        Option(
            "--digest",
            metavar="HEX",
            help="A digest from `issue` or `renew` that must be there. Repeatable.",
        ),
    ] = None,
    as_of: Annotated[
        datetime | None,
        Option(
            formats=["%Y-%m-%d"],
            metavar="YYYY-MM-DD",
            help="Judge certificates as on this day, on which you know that the files existed.",
        ),
    ] = None,
    fingerprints: Annotated[
        list[str] | None,
        Option(
            "--fingerprint",
            metavar="HEX",
            help="Trust only the seal with this fingerprint, as the covering message gives it. "
            "Repeatable.",
        ),
    ] = None,
    config: o.Config = None,
) -> None:
    """Check, offline, that nothing has changed since it was signed."""
    from railcst.cli.session import Session
    from railcst.cli.views.checks import print_checks
    from railcst.workflow.keep import verifying

    settings = Session(config, Overrides(trust=trust)).settings
    checks = verifying.verify(
        path or settings.archive,
        settings,
        as_of.date() if as_of else None,
        recalculate,
        digests or (),
        fingerprints or (),
    )
    if not print_checks(checks, recalculate, with_end=as_of is None):
        raise Exit(1)


def renew(config: o.Config = None) -> None:
    """Verify the archive and time-stamp all that it holds, so that it outlasts its certificates."""
    from railcst.cli.session import Session
    from railcst.cli.views.checks import print_renewed, print_verifiable_until
    from railcst.workflow.archived import VerifiedArchive
    from railcst.workflow.keep import renewing

    session = Session(config)
    print_renewed(renewing.renew(session.settings, session.terminal))
    print_verifiable_until(VerifiedArchive(session.settings).verifiable_until())


COMMANDS = (verify, renew)
