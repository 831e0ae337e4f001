"""The fonts and rich text of an xlsx file (ECMA-376, part 1, sections 18.4 and 18.8)."""

from collections.abc import Mapping

from railcst.inputs.formatting import Effect

FALSE = ("0", "false")
OwnRun = tuple[str, Effect | None]  # None where the run has the font of its cell


def _effect(name: str, attributes: Mapping[str, str]) -> Effect:
    """It is that of one element within a font."""
    if name == "strike" and attributes.get("val") not in FALSE:
        return Effect.STRUCK
    shifted = name == "vertAlign" and attributes.get("val") in ("superscript", "subscript")
    return Effect.SHIFTED if shifted else Effect.NONE


class StyleScan:
    """It finds the styles that have an effect, by the numbers with which cells name them."""

    def __init__(self) -> None:
        self.of_cells: dict[str, Effect] = {}
        self.conditional: set[str] = set()
        self._fonts: list[Effect] = []
        self._list, self._index = "", -1

    def start(self, name: str, attributes: Mapping[str, str]) -> None:
        if name in ("fonts", "cellStyleXfs", "cellXfs", "dxfs", "extLst"):
            self._list, self._index = name, -1
        elif self._list == "fonts":
            if name == "font":
                self._fonts.append(Effect.NONE)
            elif self._fonts:
                self._fonts[-1] |= _effect(name, attributes)
        elif self._list == "cellXfs" and name == "xf":
            self._index, font = self._index + 1, int(attributes.get("fontId", 0))
            if font < len(self._fonts) and self._fonts[font]:
                self.of_cells[str(self._index)] = self._fonts[font]
        elif self._list == "dxfs":
            self._index += name == "dxf"
            if _effect(name, attributes):
                self.conditional.add(str(self._index))


class RichText:
    """It gathers the runs of one text."""

    def __init__(self) -> None:
        self.runs: list[OwnRun] = []
        self._effect: Effect | None = None
        self._is_phonetic = self._is_open = False

    def start(self, name: str, attributes: Mapping[str, str]) -> None:
        if name == "t":
            self._is_open = not self._is_phonetic
        elif name in ("r", "rPh"):
            self._effect, self._is_phonetic = None, name == "rPh"
        elif name == "rPr":
            self._effect = Effect.NONE  # it replaces the cell's font as a whole
        elif self._effect is not None and name in ("strike", "vertAlign"):
            self._effect |= _effect(name, attributes)

    def text(self, piece: str) -> None:
        if self._is_open:
            self.runs.append((piece, self._effect))

    def end(self) -> None:
        self._is_open = False


class SharedTexts:
    """It keeps the length of each, and the runs only of those that have a font of their own."""

    def __init__(self, styles: StyleScan) -> None:
        self.lengths: list[int] = []
        self.runs: dict[int, tuple[OwnRun, ...]] = {}
        self._text = RichText()
        self._plain = (None,) if styles.of_cells else (None, Effect.NONE)

    def start(self, name: str, attributes: Mapping[str, str]) -> None:
        self._text.start(name, attributes)

    def text(self, piece: str) -> None:
        self._text.text(piece)

    def end(self, name: str) -> None:
        self._text.end()
        if name == "si":
            runs, self._text = self._text.runs, RichText()
            if any(effect not in self._plain for _, effect in runs):
                self.runs[len(self.lengths)] = tuple(runs)
            self.lengths.append(sum(len(text) for text, _ in runs))
