"""Compiling a template costs more than filling it in, so each is compiled once."""

from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from types import CodeType

import jinja2
from jinja2.bccache import Bucket, BytecodeCache, FileSystemBytecodeCache

from railcst.resources import TEMPLATES

_OWN = "own-"  # a user's words are not left lying in a temporary folder


class CompiledTemplates(BytecodeCache):
    """Shares them between languages, and through Jinja's private temporary folder between runs.

    `compiler` is the module that sets the options under which they are compiled.
    """

    def __init__(self, compiler: Path, html: bool) -> None:
        kind = "html" if html else "text"  # escaping is compiled in
        self._conditions = jinja2.__version__.encode() + compiler.read_bytes()
        self._code: dict[tuple[str, str], CodeType | None] = {}
        self._folder: BytecodeCache | None = None
        with suppress(OSError, RuntimeError):  # Jinja refuses a folder that others can write to
            self._folder = FileSystemBytecodeCache(pattern=f"railcst-{kind}-%s")

    def get_cache_key(self, name: str, filename: str | None = None) -> str:
        bundled = filename and Path(filename).is_relative_to(TEMPLATES)
        return ("" if bundled else _OWN) + super().get_cache_key(name, filename)

    def get_source_checksum(self, source: str) -> str:
        return sha256(self._conditions + source.encode()).hexdigest()

    def load_bytecode(self, bucket: Bucket) -> None:
        bucket.code = self._code.get((bucket.key, bucket.checksum))
        if bucket.code is None and self._folder:
            with suppress(Exception):  # a damaged file fails in many ways, and is written again
                self._folder.load_bytecode(bucket)
            self._code[bucket.key, bucket.checksum] = bucket.code

    def dump_bytecode(self, bucket: Bucket) -> None:
        self._code[bucket.key, bucket.checksum] = bucket.code
        if self._folder and not bucket.key.startswith(_OWN):
            with suppress(OSError):
                self._folder.dump_bytecode(bucket)
