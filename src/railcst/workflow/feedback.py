"""How a long task reaches its user, without knowing about terminals."""

from typing import Protocol

from railcst.errors import Fault


class Feedback(Protocol):
    def note(self, fault: Fault) -> None: ...

    def progress(self, done: int, total: int) -> None: ...

    def secret(self, variable: str, what: str) -> str:
        """From the environment variable, else from a prompt."""
        ...
