"""The yearly assessment of railway safety targets under Decision 2009/460/EC.

Only the names in `__all__` are public. Every submodule is private and may change.
"""

from railcst.api import Finding, Indicator, Results, assess
from railcst.errors import InputError
from railcst.version import __version__

__all__ = ["Finding", "Indicator", "InputError", "Results", "__version__", "assess"]
