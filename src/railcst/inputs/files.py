"""A user's file as bytes: read once, and never beyond the size limit."""

from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

from railcst.earlier_releases import TODAY, Rules
from railcst.inputs.limits import BYTES
from railcst.storage.files import read_at_most

SIZE_LIMIT = BYTES.most


@dataclass(frozen=True)
class InputFile:
    """The bytes as given, so that what is archived is what was assessed."""

    path: Path
    given: bytes
    renamed: bool = False  # by the archive, so its name is no evidence of its content
    rules: Rules = TODAY  # those of the release that archived it

    @classmethod
    def read(cls, path: Path) -> "InputFile":
        return cls(path, read_at_most(path, SIZE_LIMIT))

    @property
    def name(self) -> str:
        return str(self.path)

    @property
    def digest(self) -> str:
        return sha256(self.given).hexdigest()
