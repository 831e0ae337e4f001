"""A user's file as bytes: read once, and never beyond the size limit."""

from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

from railcst.errors import InputError
from railcst.inputs.limits import BYTES, Allowance

SIZE_LIMIT = BYTES.most


@dataclass(frozen=True)
class InputFile:
    """The bytes as given, so that what is archived is what was assessed."""

    path: Path
    given: bytes
    renamed: bool = False  # by the archive, so its name is no evidence of its content

    @classmethod
    def read(cls, path: Path) -> "InputFile":
        try:
            with path.open("rb") as stream:
                given = stream.read(SIZE_LIMIT + 1)
        except FileNotFoundError:
            raise InputError(f"{path}: there is no such file. Check its name and folder.") from None
        except IsADirectoryError:
            raise InputError(f"{path}: this is a folder. Name the files in it.") from None
        except OSError as error:
            raise InputError(f"{path}: cannot be read ({error.strerror}).") from None
        Allowance(str(path)).check(BYTES, len(given))
        return cls(path, given)

    @property
    def name(self) -> str:
        return str(self.path)

    @property
    def digest(self) -> str:
        return sha256(self.given).hexdigest()
