"""railcst.toml: its keys, and how it is read."""

from railcst.settings.model import (
    COMMISSION,
    Documents,
    Mail,
    Settings,
    Signing,
)
from railcst.settings.reading import DEFAULT_FILE, load_settings, override

__all__ = [
    "COMMISSION",
    "DEFAULT_FILE",
    "Documents",
    "Mail",
    "Settings",
    "Signing",
    "load_settings",
    "override",
]
