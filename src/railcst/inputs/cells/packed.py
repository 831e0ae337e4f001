"""gzip and zip files, which count by their unpacked size."""

import gzip
import io
import zlib
from collections.abc import Iterator
from pathlib import PurePosixPath
from zipfile import BadZipFile, ZipFile, ZipInfo

from railcst.errors import InputError
from railcst.inputs.limits import BYTES, PACKED_FILES, Allowance
from railcst.inputs.sheets import Origin

ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_GZIP = b"\x1f\x8b"
_OFFICE_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "mimetype", "content.xml"}
_DEEPEST = 3  # a gzipped workbook in a zip file
_DAMAGE = (BadZipFile, OSError, EOFError, zlib.error, ValueError, OverflowError)


def unpack(
    origin: Origin, content: bytes, allowance: Allowance, depth: int = 0
) -> Iterator[tuple[Origin, bytes]]:
    """The file itself, or those that are packed in it. A workbook stays whole."""
    if content.startswith(_GZIP):
        inner = iter([(origin, _gunzipped(origin, content, allowance))])
    elif not content.startswith(ZIP):
        allowance.spend(BYTES, len(content))
        yield origin, content
        return
    elif _OFFICE_PARTS.isdisjoint((package := _opened(origin, content)).namelist()):
        inner = _members(origin, package, allowance)
    else:
        allowance.spend(BYTES, sum(part.file_size for part in package.infolist()))
        yield origin, content
        return
    if depth == _DEEPEST:
        raise InputError.of("this is packed again and again.", "Unpack it first.", at=origin.name)
    for member in inner:
        yield from unpack(*member, allowance, depth + 1)


def _gunzipped(origin: Origin, content: bytes, allowance: Allowance) -> bytes:
    try:
        unpacked = gzip.GzipFile(fileobj=io.BytesIO(content)).read(BYTES.most + 1)
    except _DAMAGE:
        raise _damaged(origin, "gzip file") from None
    allowance.check(BYTES, len(unpacked))
    return unpacked


def _opened(origin: Origin, content: bytes) -> ZipFile:
    try:
        return ZipFile(io.BytesIO(content))
    except (*_DAMAGE, NotImplementedError):
        raise _damaged(origin, "workbook or zip file") from None


def _members(
    origin: Origin, package: ZipFile, allowance: Allowance
) -> Iterator[tuple[Origin, bytes]]:
    members = list(filter(_is_users_file, package.infolist()))
    allowance.spend(PACKED_FILES, len(members))
    allowance.check(BYTES, sum(member.file_size for member in members))
    for member in members:
        names = (PurePosixPath(member.filename).name, *origin.file_names)
        own = Origin(origin.name.at(f"file {member.filename!r}"), names, origin.rules)
        if member.flag_bits & 1:
            raise InputError.of("it has a password.", "Unpack it first.", at=own.name)
        try:
            with package.open(member) as stream:
                content = stream.read(member.file_size + 1)
        except RuntimeError:
            raise InputError.of(
                "it is compressed in a way that is not read.", "Unpack it first.", at=own.name
            ) from None
        except Exception:  # each way of compressing has an error of its own
            raise _damaged(origin, "zip file") from None
        yield own, content


def _is_users_file(member: ZipInfo) -> bool:
    """Neither a folder, nor what macOS or an open spreadsheet program puts beside a file."""
    path = PurePosixPath(member.filename)
    return not (member.filename.endswith("/") or path.name.startswith((".", "~$")))


def _damaged(origin: Origin, kind: str) -> InputError:
    return InputError.of(
        f"this {kind} is damaged or cut short.", "Download or save it again.", at=origin.name
    )
