"""The yearly assessment of railway safety targets under Decision 2009/460/EC.

Only the names in `__all__` are public. Every submodule is private and may change.
"""

from railcst.api import Finding, Indicator, Outlook, Results, assess, outlook
from railcst.errors import InputError
from railcst.version import __version__

__all__ = [
    "Finding",
    "Indicator",
    "InputError",
    "Outlook",
    "Results",
    "__version__",
    "assess",
    "outlook",
]
