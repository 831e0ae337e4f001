"""Results go to standard output; progress, warnings and prompts to standard error."""

import os
import shutil
import sys
import textwrap
from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction
from getpass import getpass

from railcst.documents.plain_text import doubt_lines
from railcst.documents.rounding import half_up
from railcst.errors import Fault, InputError
from railcst.method.plausibility import Doubt

_STYLES = {
    "probable": "bold red",
    "failed": "red",
    "possible": "bold yellow",
    "uncertain": "yellow",
    "open": "yellow",
}
_LABELS = {"serious": "WARNING", "inconsistent": "Warning", "note": "Note"}
_BAR = 30


def words(code: str) -> str:
    return code.replace("_", " ")


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def span(years: range) -> str:
    return f"{years[0]}–{years[-1]}" if years[1:] else str(years[0])


def shown(value: Fraction | None, decimals: int, scale: Fraction | int = 1) -> str:
    return "unknown" if value is None else f"{half_up(value * scale, decimals):,f}"


def say(text: str = "") -> None:
    """Wrapped for a reader, but one line for a pipe."""
    for line in text.split("\n"):
        indent = " " * (len(line) - len(line.lstrip()) + 2)
        print(_wrapped(line, indent) if sys.stdout.isatty() else line, flush=True)


def _wrapped(text: str, indent: str) -> str:
    width = shutil.get_terminal_size().columns
    return textwrap.fill(
        text, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )


def print_table(
    header: Sequence[str], rows: Iterable[Sequence[object]], right: Collection[int] = ()
) -> None:
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=None, pad_edge=False, header_style="bold")
    for index, title in enumerate(header):
        table.add_column(
            Text(title), justify="right" if index in right else "left", overflow="fold"
        )
    for row in rows:
        texts = [str(cell) for cell in row]
        table.add_row(*(Text(t, _STYLES.get(t.rstrip("*†").partition(" ")[0], "")) for t in texts))
    console = Console(width=None if sys.stdout.isatty() else 1000)
    natural = console.measure(table, options=console.options.update_width(1000)).maximum
    table.collapse_padding = natural > console.width
    with console.capture() as captured:
        console.print(table)
    print("\n".join(line.rstrip() for line in captured.get().splitlines()), flush=True)


class Terminal:
    def _remark(self, text: str) -> None:
        for line in text.split("\n"):
            print(_wrapped(line, "      ") if sys.stderr.isatty() else line, file=sys.stderr)

    def note(self, fault: Fault) -> None:
        self._remark(f"{fault.level.capitalize()}: {fault}")

    def warn(self, doubts: Sequence[Doubt]) -> None:
        """The serious ones get a line for each case, and all others one line in all."""
        for doubt in doubts:
            heading, *cases = doubt_lines(doubt)
            separator = "\n    " if doubt.level == "serious" else " "
            self._remark(separator.join([f"{_LABELS[doubt.level]}: {heading}", *cases]))
        if doubts:
            self._remark("")

    def progress(self, done: int, total: int) -> None:
        if sys.stderr.isatty():
            bar = ("█" * (_BAR * done // total)).ljust(_BAR, "░")
            end = "\n" if done == total else ""
            print(f"\rRendering {bar} {done}/{total}", end=end, file=sys.stderr, flush=True)
        elif done % 10 == 0 or done == total:
            print(f"Rendering {done}/{total}", file=sys.stderr, flush=True)

    def secret(self, variable: str, what: str) -> str:
        if variable in os.environ:
            return os.environ[variable]
        if not (sys.stdin and sys.stdin.isatty()):
            raise InputError.of(f"{what} is needed.", f"Set {variable}, or run this in a terminal.")
        try:
            return getpass(f"{what}: ")
        except EOFError:
            raise KeyboardInterrupt from None
