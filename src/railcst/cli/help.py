"""Typer's help and usage errors, without the words of its type system."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

from typer import BadParameter
from typer.core import TyperArgument, TyperCommand, TyperGroup


class StagedGroup(TyperGroup):
    """Lists the commands under headings."""

    stages: ClassVar[Mapping[str, Sequence[str]]] = {}

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, self.commands))
        for stage, names in self.stages.items():
            with formatter.section(stage):
                formatter.write_dl(
                    [(name.ljust(width), self.commands[name].short_help or "") for name in names]
                )


class PlainCommand(TyperCommand):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        rows: dict[str, list[tuple[str, str]]] = {"Arguments": [], "Options": []}
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                if isinstance(parameter, TyperArgument):
                    rows["Arguments"].append((re.sub(" <.*", "", record[0]), record[1]))
                else:
                    rows["Options"].append(record)
        for heading in filter(rows.get, rows):
            with formatter.section(heading):
                formatter.write_dl(rows[heading])

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except BadParameter as error:
            error.message = error.message.removeprefix("Value error, ")
            raise
