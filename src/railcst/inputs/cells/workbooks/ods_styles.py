"""The styles of an ods file (OpenDocument 1.3, part 3, sections 16 and 20)."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from railcst.inputs.formatting import Effect

CELL = "table-cell"
_ON_THE_LINE = re.compile(r"\s*[-+]?[0.]+%.*")
_MOST_PARENTS = 50


@dataclass
class _Style:
    parent: str | None = None
    stated: Effect = Effect.NONE  # which effects it turns on or off
    effect: Effect = Effect.NONE


class OdsStyles:
    def __init__(self) -> None:
        self.has_effects = False
        self._styles: dict[tuple[str, str], _Style] = {}  # by family and name
        self._open: _Style | None = None
        self.applied = lru_cache(maxsize=4096)(self._applied)  # all styles precede the cells

    def start(self, name: str, attributes: Mapping[str, str]) -> None:
        stated = attributes.get
        if name in ("style", "default-style"):
            self._open = _Style(stated("style:parent-style-name"))
            self._styles[stated("style:family", ""), stated("style:name", "")] = self._open
            if shown := stated("style:display-name"):  # by which conditions name it
                self._styles.setdefault((stated("style:family", ""), shown), self._open)
        elif name == "text-properties" and self._open:
            lines = {stated(f"style:text-line-through-{what}") for what in ("style", "type")}
            if lines != {None}:
                self._state(self._open, Effect.STRUCK, "none" not in lines)
            if position := stated("style:text-position"):
                self._state(self._open, Effect.SHIFTED, not _ON_THE_LINE.fullmatch(position))
        elif name.endswith("-style"):  # that of a number or a list
            self._open = None

    def _state(self, style: _Style, effect: Effect, is_on: bool) -> None:
        style.stated |= effect
        if is_on:
            style.effect |= effect
            self.has_effects = True

    def _applied(self, family: str, name: str | None, around: Effect = Effect.NONE) -> Effect:
        """What neither the style nor its parents state stays as it is around the text."""
        chain: list[_Style] = []
        while name is not None and (family, name) in self._styles and len(chain) < _MOST_PARENTS:
            chain.append(self._styles[family, name])
            name = chain[-1].parent
        if family == CELL and (family, "") in self._styles:
            chain.append(self._styles[family, ""])  # the default of all cells
        for style in reversed(chain):
            around = around & ~style.stated | style.effect
        return around
