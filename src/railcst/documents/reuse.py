"""What a build notes beside its files, so that the next one can keep those that would not change.

If no input has changed, the whole year is kept and no template is filled. Otherwise each page is
filled, and its PDF is kept if the page and the files that it loaded are as they were. The
workbooks are kept if the assessment and their headings are.
"""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ValidationError

from railcst.documents.fingerprints import digest, fingerprint
from railcst.documents.pdf.assets import find_asset
from railcst.documents.pdf.page import Page, Pdf

RECORD = ".railcst-cache.json"


class _Printed(BaseModel):
    page: str
    loaded: dict[str, str]


class _Record(BaseModel):
    format: Literal[1]
    program: str
    inputs: str | None
    files: dict[str, str]  # the SHA-256 of each, as it was written
    pdfs: dict[str, _Printed]
    workbooks: str | None = None


_NOTHING = _Record(format=1, program="", inputs=None, files={}, pdfs={})


class EarlierBuild:
    """A record that is absent, damaged or of another format only means that nothing is kept."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.kept = 0  # how many of its PDFs were handed out
        try:
            self._record = _Record.model_validate_json((folder / RECORD).read_bytes())
        except (OSError, ValidationError):
            self._record = _NOTHING

    def whole_year(self, program: str, inputs: str | None) -> dict[str, bytes] | None:
        if not inputs or (program, inputs) != (self._record.program, self._record.inputs):
            return None
        files = {}
        for name in self._record.files:
            if (content := self._intact(name)) is None:
                return None
            files[name] = content
        self.kept = len(self._record.pdfs)
        return files | {RECORD: _written(self._record)}

    def workbook(self, program: str, workbooks: str, name: str) -> bytes | None:
        same = (program, workbooks) == (self._record.program, self._record.workbooks)
        return self._intact(name) if same else None

    def pdf(self, program: str, template_folders: Sequence[Path], page: Page) -> Pdf | None:
        printed = self._record.pdfs.get(page.name)
        if not printed or (program, fingerprint(page)) != (self._record.program, printed.page):
            return None
        for name, earlier in printed.loaded.items():
            if _if_unchanged(find_asset(name, template_folders), earlier) is None:
                return None
        if (content := self._intact(page.name)) is None:
            return None
        self.kept += 1
        return Pdf(content, printed.loaded)

    def _intact(self, name: str) -> bytes | None:
        if Path(name).anchor or ".." in Path(name).parts:
            return None
        return _if_unchanged(self._folder / name, self._record.files.get(name))


def record(
    program: str,
    inputs: str | None,
    workbooks: str,
    files: Mapping[str, bytes],
    pdfs: Sequence[tuple[Page, Pdf]],
) -> bytes:
    printed = {
        page.name: _Printed(page=fingerprint(page), loaded=dict(pdf.loaded)) for page, pdf in pdfs
    }
    digests = {name: digest(content) for name, content in files.items()}
    return _written(
        _Record(
            format=1,
            program=program,
            inputs=inputs,
            files=digests,
            pdfs=printed,
            workbooks=workbooks,
        )
    )


def _written(record: _Record) -> bytes:
    return json.dumps(record.model_dump(), indent=1, sort_keys=True).encode()


def _if_unchanged(path: Path | None, sha256: str | None) -> bytes | None:
    try:
        content = path.read_bytes() if path else None
    except (OSError, ValueError):
        return None
    return content if content is not None and digest(content) == sha256 else None
