"""railcst.toml: its keys, and how it is read."""

from railcst.settings.model import (
    COMMISSION,
    Documents,
    Mail,
    Settings,
    Signing,
)
from railcst.settings.reading import DEFAULT_FILE, load_settings, override
from railcst.settings.values import PerLanguage, language_code

__all__ = [
    "COMMISSION",
    "DEFAULT_FILE",
    "Documents",
    "Mail",
    "PerLanguage",
    "Settings",
    "Signing",
    "language_code",
    "load_settings",
    "override",
]
