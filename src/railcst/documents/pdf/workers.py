"""The processes among which the work on a year's documents is shared."""

import gc
import multiprocessing
import os
import signal
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager

from railcst.errors import InputError

# More would only take memory: with these, a build lasts as long as its longest report.
_MOST_WORKERS = 8
_START = "fork" if sys.platform == "linux" else "spawn"


def worker_count(jobs: int | None) -> int:
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    return min(jobs or cores, _MOST_WORKERS)


@contextmanager
def workers(count: int, initializer: Callable[[], object] = object) -> Iterator[Executor]:
    context = multiprocessing.get_context(_START)
    others = set(multiprocessing.active_children())
    with tempfile.TemporaryDirectory(prefix="railcst-", ignore_cleanup_errors=True) as scratch:
        pool = ProcessPoolExecutor(count, context, _start, (scratch, initializer))
        try:
            yield pool
        except BaseException as error:
            for worker in set(multiprocessing.active_children()) - others:
                worker.kill()
            if isinstance(error, BrokenProcessPool):
                raise InputError.of(
                    "A rendering process died, perhaps for lack of memory.",
                    "Try again with --jobs 1.",
                ) from None
            raise
        finally:
            pool.shutdown()


def _start(scratch: str, initializer: Callable[[], object]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C for all
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    tempfile.tempdir = scratch  # a worker ends without clearing up
    # Layout makes millions of objects and frees few, so collecting meanwhile only costs time.
    gc.disable()
    initializer()
    gc.freeze()


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
