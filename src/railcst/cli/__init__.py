"""Arguments and terminal output.

Commands import their work inside their bodies, so that each pays only for what it uses.
"""

import atexit
import gc
import io
import os
import sys

from railcst.errors import CheckError, UserError, faults_of

INTERRUPTED = 130


def main() -> None:
    # One thread is plenty for SciPy here, and the rendering processes want the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports and tables make many objects that all stay, so frequent collections find nothing.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        from railcst.cli.app import app

        app(prog_name="railcst")
    except (UserError, OSError) as error:
        for fault in faults_of(error):
            print(f"Error: {fault}", file=sys.stderr)
        sys.exit(1 if isinstance(error, CheckError) else 2)
    except (KeyboardInterrupt, SystemExit) as stop:
        if isinstance(stop, SystemExit) and stop.code != INTERRUPTED:
            raise
        print("\nInterrupted.", file=sys.stderr)
        sys.exit(INTERRUPTED)
