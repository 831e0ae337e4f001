"""The options that take the place of settings. Apart from those, as it needs no pydantic."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True, kw_only=True)
class Overrides:
    """Each is named after its key. None leaves the setting as it is."""

    data: Sequence[Path] | None = None
    accidents: Sequence[Path] | None = None
    checked: Path | None = None
    reference: Path | None = None
    previous: Sequence[Path] | None = None
    step4: str | None = None
    confidence: float | None = None
    decimal: str | None = None
    encoding: str | None = None
    indicators: Mapping[str, str] | None = None
    trust: Sequence[Path] | None = None
