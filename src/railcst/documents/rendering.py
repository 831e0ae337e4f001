"""Renders every document of a year, on all cores."""

import gc
import io
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from importlib import import_module

from railcst.documents.assets import FONT_FILES
from railcst.documents.catalogues import load_catalogue
from railcst.documents.edition import Edition
from railcst.documents.pages import attachments, document_html, index_html
from railcst.documents.plan import Document, plan
from railcst.documents.templating import template_folders
from railcst.documents.workbook.book import workbook
from railcst.errors import InputError
from railcst.method.assessment import Assessment
from railcst.results.tables import findings_csv
from railcst.results.trace import results, to_json

Progress = Callable[[int, int], None]  # documents done, and in all

_year: tuple[Assessment, Edition]  # set once in each worker, and not sent with every job


def require_pango() -> None:
    try:
        # WeasyPrint prints a notice of its own, which would land among the results.
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
            import_module("railcst.documents.pdf")
    except OSError:
        raise InputError(
            "PDFs need the Pango library, which is missing. Install it with\n"
            "  Debian, Ubuntu: apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0\n"
            "  Fedora: dnf install pango\n"
            "  macOS: brew install pango\n"
            "  Windows: pacman -S mingw-w64-x86_64-pango, in MSYS2\n"
            "assess, explain, derive and import work without it."
        ) from None


def render_year(
    assessment: Assessment,
    edition: Edition,
    jobs: int | None,
    progress: Progress,
    finish_pdf: Callable[[bytes], bytes] = bytes,
) -> dict[str, bytes]:
    """All files of the year's folder by their paths. `finish_pdf` runs while the rest renders."""
    require_pango()
    documents = plan(assessment, edition)
    # These come first: faults show at once, and the workers inherit the caches that they fill.
    for language in sorted({document.language for document in documents}):
        load_catalogue(language, edition.settings.documents.locales)
    files = {
        "results.json": to_json(results(assessment)).encode(),
        "results.csv": findings_csv(assessment).encode(),
        "index.html": index_html(assessment, edition).encode(),
        **{name: path.read_bytes() for name, path in FONT_FILES.items()},
    }
    with _workers(min(jobs or _cores(), len(documents)), assessment, edition) as pool:
        rendering = {pool.submit(_render, document): document for document in documents}
        progress(0, len(documents))
        files["calculation.xlsx"] = workbook(assessment, edition)
        for done, future in enumerate(as_completed(rendering), 1):
            document, (html, pdf) = rendering[future], future.result()
            files[document.path] = finish_pdf(pdf)
            if document.kind == "report":
                files[document.html_path] = html.encode()
            progress(done, len(documents))
    return dict(sorted(files.items()))


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


@contextmanager
def _workers(count: int, assessment: Assessment, edition: Edition) -> Iterator[ProcessPoolExecutor]:
    # Forked workers start with WeasyPrint imported, which saves each about a second.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(count, context, _start_worker, (assessment, edition))
    try:
        yield pool
    except BaseException as error:
        for worker in set(multiprocessing.active_children()) - others:
            worker.kill()
        if isinstance(error, BrokenProcessPool):
            raise InputError(
                "A rendering process died, perhaps for lack of memory. Try again with --jobs 1."
            ) from None
        raise
    finally:
        pool.shutdown()


def _start_worker(assessment: Assessment, edition: Edition) -> None:
    global _year
    _year = (assessment, edition)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C for all
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    # Layout makes millions of objects and frees few, so collecting meanwhile only costs time.
    gc.disable()
    gc.freeze()


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _render(document: Document) -> tuple[str, bytes]:
    from railcst.documents.pdf import to_pdf

    assessment, edition = _year
    gc.collect()
    html = document_html(document, assessment, edition)
    folders = template_folders(edition.settings.documents)
    return html, to_pdf(
        document.path, html, attachments(document, assessment), edition.date, folders
    )
