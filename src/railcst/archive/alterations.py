"""This module says that a stored file has changed, and names the cause where one is likely."""

from hashlib import sha512
from pathlib import Path

# Left at the archive's top, this keeps git from converting anything below it.
GIT_ATTRIBUTES = ".gitattributes"
NO_CONVERSION = b"# Signatures fix every byte here, so git must convert nothing.\n* -text -ident\n"

LINE_ENDINGS = (
    "its line endings were converted, as git and some transfers do. Copy the archive again, "
    "byte for byte"
)
_REWRITTEN = (
    "a spreadsheet program or a document server, such as SharePoint, may have rewritten it. "
    "Restore it from a backup, and keep the archive where files are left as they are"
)
_OFFICE_FILES = (".xlsx", ".xlsm", ".xls", ".ods", ".docx")
_OFFICE_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def alteration(name: str, content: bytes, digest: str, length: int | None = None) -> str | None:
    """It is None if the content, or its first `length` bytes, has this SHA-512 digest."""
    if _matches(content, digest, length):
        return None
    if cause := likely_cause(name, content, digest, length):
        return f"{name} was changed: {cause}"
    return f"{name} was changed" if length is None else f"a line of {name} was removed or changed"


def likely_cause(name: str, content: bytes, digest: str, length: int | None = None) -> str | None:
    plain = content.replace(b"\r\n", b"\n")
    if any(_matches(each, digest, length) for each in (plain, plain.replace(b"\n", b"\r\n"))):
        return LINE_ENDINGS
    if name.lower().endswith(_OFFICE_FILES) and content.startswith(_OFFICE_MARKS):
        return _REWRITTEN
    return None


def _matches(content: bytes, digest: str, length: int | None) -> bool:
    return sha512(content[:length]).hexdigest() == digest


def file_fault(folder: Path, name: str, digest: str) -> str | None:
    file = folder / name
    try:
        if file.is_symlink() or (file.exists() and not file.is_file()):
            return f"{name} was replaced by a link, a folder or a device"
        return alteration(name, file.read_bytes(), digest)
    except (FileNotFoundError, NotADirectoryError):
        return f"{name} is missing"
    except OSError as error:
        return f"{name} cannot be read ({error.strerror})"
