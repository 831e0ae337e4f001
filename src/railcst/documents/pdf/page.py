"""These values pass between a run and its rendering processes."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True)
class Page:
    """All that a PDF is made from, but for the files that its HTML loads."""

    name: str
    html: str
    attachments: Mapping[str, bytes]
    date: date


@dataclass(frozen=True)
class Pdf:
    content: bytes
    loaded: Mapping[str, str]  # the SHA-256 of each file that came from the template folders
