"""Turns filled pages into PDFs in other processes, which alone import WeasyPrint."""

import gc
import io
import os
from collections.abc import Iterator, Mapping
from concurrent.futures import Executor, Future
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from importlib import import_module
from pathlib import Path

from railcst.documents.pdf.page import Page, Pdf
from railcst.documents.pdf.workers import worker_count, workers
from railcst.errors import InputError


class PdfRenderer:
    def __init__(self, pool: Executor) -> None:
        self._pool = pool
        self._libraries = pool.submit(_libraries)

    def libraries(self) -> Mapping[str, str]:
        """The versions of Pango and HarfBuzz. Raises an InputError where Pango is missing."""
        return self._libraries.result()

    def print(self, page: Page, template_folders: tuple[Path, ...]) -> Future[Pdf]:
        return self._pool.submit(_print, page, template_folders)


@contextmanager
def open_renderer(jobs: int | None) -> Iterator[PdfRenderer]:
    """Open it early: its processes import WeasyPrint while the caller calculates."""
    with workers(worker_count(jobs), _warm_up) as pool:
        yield PdfRenderer(pool)


def _warm_up() -> None:
    # Without HarfBuzz, fontTools would stamp each font with the time of day.
    os.environ["SOURCE_DATE_EPOCH"] = "0"
    with suppress(InputError):  # `libraries` reports it
        _require_pango()


def _require_pango() -> None:
    try:
        # WeasyPrint prints a notice of its own, which would land among the results.
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
            import_module("railcst.documents.pdf.conversion")
    except OSError:
        raise InputError.of(
            "PDFs need the Pango library, which is missing.",
            "Install it with\n  Debian, Ubuntu: apt install libpango-1.0-0 libpangoft2-1.0-0 "
            "libharfbuzz-subset0\n  Fedora: dnf install pango\n  macOS: brew install pango\n  "
            "Windows: pacman -S mingw-w64-x86_64-pango, in MSYS2\nassess, explain, derive, import "
            "and `build --html` work without it.",
        ) from None


def _libraries() -> dict[str, str]:
    _require_pango()
    from railcst.documents.pdf.conversion import system_libraries

    return system_libraries()


def _print(page: Page, template_folders: tuple[Path, ...]) -> Pdf:
    from railcst.documents.pdf.conversion import to_pdf

    gc.collect(0)  # the boxes of the document before
    return to_pdf(page, template_folders)
