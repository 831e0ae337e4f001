"""A user's file as bytes: read once, unpacked if need be, and never beyond the size limit."""

import gzip
import io
import zlib
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

from railcst.errors import InputError

SIZE_LIMIT = 50 * 10**6


@dataclass(frozen=True)
class InputFile:
    """The bytes as given, so that what is archived is what was assessed."""

    path: Path
    given: bytes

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
        refuse_oversize(str(path), len(given))
        return cls(path, given)

    @property
    def name(self) -> str:
        return str(self.path)

    @property
    def digest(self) -> str:
        return sha256(self.given).hexdigest()

    def unpacked(self) -> bytes:
        if not self.given.startswith(b"\x1f\x8b"):
            return self.given
        try:
            content = gzip.GzipFile(fileobj=io.BytesIO(self.given)).read(SIZE_LIMIT + 1)
        except (OSError, EOFError, zlib.error):
            raise InputError(
                f"{self.name}: this gzip file is damaged or cut short. Download it again."
            ) from None
        refuse_oversize(self.name, len(content))
        return content


def refuse_oversize(name: str, size: int) -> None:
    if size > SIZE_LIMIT:
        raise InputError(
            f"{name}: larger than the limit of {SIZE_LIMIT // 10**6} MB unpacked. "
            "Keep only the rows and sheets that are needed."
        )
