"""How a long task reaches its user, without knowing about terminals."""

from getpass import getuser
from typing import Protocol

from railcst.errors import Fault


class Feedback(Protocol):
    def note(self, fault: Fault) -> None: ...

    def progress(self, done: int, total: int) -> None: ...

    def secret(self, variable: str, what: str) -> str:
        """From the environment variable, else from a prompt."""
        ...


def user_name() -> str | None:
    """The records name the account on this machine. It is the system's word, and no proof."""
    try:
        return getuser().encode(errors="replace").decode()
    except (OSError, KeyError, ImportError):
        return None
