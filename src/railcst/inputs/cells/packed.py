"""Files that hold other files, which count by their unpacked size."""

import gzip
import io
import zlib
from collections.abc import Iterable, Iterator
from pathlib import PurePosixPath
from zipfile import BadZipFile, ZipFile, ZipInfo

from railcst.errors import InputError
from railcst.inputs.cells.other_kinds import NotATableError
from railcst.inputs.cells.wrapped import attachments, is_message, is_signed, signed_content
from railcst.inputs.limits import BYTES, PACKED_FILES, Allowance
from railcst.inputs.log import Log
from railcst.inputs.sheets import Origin

ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_GZIP = b"\x1f\x8b"
_OFFICE_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "mimetype", "content.xml"}
_SIGNED_CONTAINER = b"application/vnd.etsi.asic-"  # ETSI EN 319 162
_APPLE_PARTS = ("Index/Document.iwa", ".numbers/Index.zip")
_UNCHECKED = "the table is taken out of this signed file, and the signature is not checked."
_DEEPEST = 3  # a gzipped workbook in a zip file
_DEEPEST_WRAPPED = 5  # a signed and zipped form in a signed message
_DAMAGE = (BadZipFile, OSError, EOFError, zlib.error, ValueError, OverflowError)


def unpack(
    origin: Origin, content: bytes, allowance: Allowance, log: Log, depth: int = 0
) -> Iterator[tuple[Origin, bytes] | NotATableError]:
    """The file itself, or those that are packed in it. A workbook stays whole."""
    try:
        inner = _inner_files(origin, content, allowance, log)
    except NotATableError as refusal:
        yield refusal  # the files beside it may still be tables
        return
    if inner is None:
        yield origin, content
        return
    if depth == (_DEEPEST_WRAPPED if origin.rules.opens_wrappings else _DEEPEST):
        raise InputError.of("this is packed again and again.", "Unpack it first.", at=origin.name)
    for member in inner:
        yield from unpack(*member, allowance, log, depth + 1)


def _inner_files(
    origin: Origin, content: bytes, allowance: Allowance, log: Log
) -> Iterable[tuple[Origin, bytes]] | None:
    if content.startswith(_GZIP):
        return [(origin, _gunzipped(origin, content, allowance))]
    if content.startswith(ZIP):
        return _zipped_files(origin, _opened(origin, content), allowance, log)
    if origin.rules.opens_wrappings and is_message(content):
        attached = attachments(origin.name, content, allowance)
        return [(_within(origin, name), inner) for name, inner in attached]
    if origin.rules.opens_wrappings and is_signed(content):
        inner = signed_content(origin.name, content)
        log.note(origin.name, _UNCHECKED)
        return [(origin, inner)]
    allowance.spend(BYTES, len(content))
    return None


def _zipped_files(
    origin: Origin, package: ZipFile, allowance: Allowance, log: Log
) -> Iterable[tuple[Origin, bytes]] | None:
    names, members = package.namelist(), list(filter(_is_users_file, package.infolist()))
    if origin.rules.opens_wrappings and any(name.endswith(_APPLE_PARTS) for name in names):
        cure = "In Numbers, export it to Excel or CSV."
        raise NotATableError.of_kind(origin.name, "a file of Apple's Numbers or Pages", cure)
    if origin.rules.opens_wrappings and _is_signed_container(package):
        log.note(origin.name, _UNCHECKED)
        members = [m for m in members if not m.filename.startswith(("mimetype", "META-INF/"))]
    elif not _OFFICE_PARTS.isdisjoint(names):
        allowance.spend(BYTES, sum(part.file_size for part in package.infolist()))
        return None
    return _members(origin, package, members, allowance)


def _is_signed_container(package: ZipFile) -> bool:
    try:
        with package.open("mimetype") as stream:
            return stream.read(len(_SIGNED_CONTAINER)) == _SIGNED_CONTAINER
    except Exception:  # it has none, or is damaged, which its reader will say
        return False


def _within(origin: Origin, path: str) -> Origin:
    names = (PurePosixPath(path).name, *origin.file_names)
    return Origin(origin.name.at(f"file {path!r}"), names, origin.rules)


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
    origin: Origin, package: ZipFile, members: list[ZipInfo], allowance: Allowance
) -> Iterator[tuple[Origin, bytes]]:
    allowance.spend(PACKED_FILES, len(members))
    allowance.check(BYTES, sum(member.file_size for member in members))
    for member in members:
        own = _within(origin, member.filename)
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
