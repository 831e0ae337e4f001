"""HTML to a PDF that meets PDF/A-3a and PDF/UA-1."""

import io
import logging
import mimetypes
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, time
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from weasyprint import HTML, Attachment
from weasyprint.text.ffi import harfbuzz, harfbuzz_subset, pango
from weasyprint.text.fonts import FontConfiguration
from weasyprint.urls import URLFetcher, URLFetcherResponse

from railcst.documents.pdf.assets import FONT_FAMILY, FONT_FILES, find_asset
from railcst.documents.pdf.page import Page, Pdf
from railcst.errors import Fault, InputError

# Pages live at an address that exists nowhere, so that every link has to pass the fetcher.
_BASE_URL = "https://templates.invalid/"
_FONT_FACE = re.compile(r"@font-face[^}]*", re.IGNORECASE)
_MORE_STYLES = re.compile(r"<link|@import", re.IGNORECASE)
_HARMLESS = "Using fontTools instead of HarfBuzz-Subset"
_PDF_UA = b"""<rdf:Description rdf:about="" xmlns:pdfuaid="http://www.aiim.org/pdfua/ns/id/">
<pdfuaid:part>1</pdfuaid:part></rdf:Description>
<rdf:Description rdf:about="" xmlns:pdfaExtension="http://www.aiim.org/pdfa/ns/extension/"
 xmlns:pdfaSchema="http://www.aiim.org/pdfa/ns/schema#"
 xmlns:pdfaProperty="http://www.aiim.org/pdfa/ns/property#">
<pdfaExtension:schemas><rdf:Bag><rdf:li rdf:parseType="Resource">
<pdfaSchema:schema>PDF/UA identification</pdfaSchema:schema>
<pdfaSchema:namespaceURI>http://www.aiim.org/pdfua/ns/id/</pdfaSchema:namespaceURI>
<pdfaSchema:prefix>pdfuaid</pdfaSchema:prefix>
<pdfaSchema:property><rdf:Seq><rdf:li rdf:parseType="Resource">
<pdfaProperty:name>part</pdfaProperty:name>
<pdfaProperty:valueType>Integer</pdfaProperty:valueType>
<pdfaProperty:category>internal</pdfaProperty:category>
<pdfaProperty:description>The part of ISO 14289 that the file meets</pdfaProperty:description>
</rdf:li></rdf:Seq></pdfaSchema:property>
</rdf:li></rdf:Bag></pdfaExtension:schemas></rdf:Description>"""


class _Fetcher(URLFetcher):  # type: ignore[misc]
    """Serves the fonts and the template folders, and nothing else."""

    def __init__(self, folders: Sequence[Path]) -> None:
        super().__init__(allowed_protocols=["data"])
        self._folders = folders
        self.loaded: dict[str, str] = {}  # but for the typeface, which only the first page loads
        self.refused: list[str] = []

    def fetch(self, url: str, headers: Any = None) -> Any:
        if url.startswith("data:"):
            return super().fetch(url, headers)
        name = unquote(url.removeprefix(_BASE_URL))
        path = find_asset(name, self._folders) if url.startswith(_BASE_URL) else None
        if path is None:
            self.refused.append(name)
            raise ValueError("outside the templates")
        kind = mimetypes.guess_type(name)[0] or "application/octet-stream"
        content = path.read_bytes()
        if name not in FONT_FILES:
            self.loaded[name] = sha256(content).hexdigest()
        return URLFetcherResponse(url, content, {"Content-Type": kind})


def system_libraries() -> dict[str, str]:
    """They have a say in the bytes of a PDF. Pango's is read as `weasyprint --info` reads it."""

    def newest(*parts: int) -> int:
        """HarfBuzz only says whether it is at least of a given version."""
        rest = [0] * (2 - len(parts))
        return max(n for n in range(100) if harfbuzz.hb_version_atleast(*parts, n, *rest))

    major = newest()
    return {
        "pango": str(pango.pango_version()),
        "harfbuzz": f"{major}.{newest(major)}.{newest(major, newest(major))}",
        "subsetting": "harfbuzz" if harfbuzz_subset else "fonttools",
    }


@cache
def _shared_fonts(_faces: tuple[str, ...]) -> Any:
    """Setting them up costs more than a page. Only pages that declare the same faces share."""
    return FontConfiguration()


def _fonts_for(html: str) -> Any:
    """A font of the user's is loaded anew for each page, which thereby notes that it did."""
    faces = tuple(_FONT_FACE.findall(html))
    bundled = all(any(f"url({name})" in face for name in FONT_FILES) for face in faces)
    is_plain = bundled and not _MORE_STYLES.search(html)
    return _shared_fonts(faces) if is_plain else FontConfiguration()


def to_pdf(page: Page, folders: Sequence[Path]) -> Pdf:
    fetcher, midnight = _Fetcher(folders), datetime.combine(page.date, time())
    options = {
        "pdf_variant": "pdf/a-3a",
        "pdf_identifier": sha256(page.html.encode()).hexdigest()[:32].encode(),
        "attachments": [
            Attachment(
                file_obj=io.BytesIO(content),
                name=filename,
                description=filename,
                created=midnight,
                modified=midnight,
                relationship="Data",
                url_fetcher=fetcher,
            )
            for filename, content in sorted(page.attachments.items())
        ],
    }
    with _logged_warnings() as warnings:
        html = HTML(string=page.html, base_url=_BASE_URL, url_fetcher=fetcher)
        document = html.render(_fonts_for(page.html), **options)
        content = document.write_pdf(finisher=_finish, **options)
    if fetcher.refused:
        cure = "is not in the template folder, and nothing else is loaded. Put the file there."
        raise InputError(*(Fault(f"{url} {cure}", at=page.name) for url in fetcher.refused))
    _refuse_other_fonts(page.name, document)
    if warnings:
        cure = "Check your own templates and logo."
        raise InputError(*(Fault(f"{w.rstrip('.')[-300:]}.", cure, at=page.name) for w in warnings))
    return Pdf(content, fetcher.loaded)


@contextmanager
def _logged_warnings() -> Iterator[list[str]]:
    """WeasyPrint logs a fault and carries on, which would leave it in an official document."""
    warnings: list[str] = []

    def keep(record: logging.LogRecord) -> bool:
        if record.levelno >= logging.WARNING and not str(record.msg).startswith(_HARMLESS):
            warnings.append(record.getMessage())
        return False

    logger = logging.getLogger("weasyprint")
    logger.addFilter(keep)
    try:
        yield warnings
    finally:
        logger.removeFilter(keep)


def _finish(_document: Any, pdf: Any) -> None:
    """What WeasyPrint leaves undone for the two profiles."""
    for stream in (part.extra for part in pdf.objects if hasattr(part, "extra")):
        stream.pop("Interpolate", None)  # PDF/A forbids it in images
        if stream.get("ColorSpace") == "/DeviceCMYK":
            raise InputError.of(
                "The logo or another image is in CMYK, which PDF/A forbids.", "Use RGB."
            )
    metadata = pdf.objects[int(pdf.catalog["Metadata"].split()[0])]
    metadata.stream = [metadata.stream[0].replace(b"</rdf:RDF>", _PDF_UA + b"</rdf:RDF>")]
    if "AF" in pdf.catalog:
        pdf.catalog["AF"][:] = dict.fromkeys(pdf.catalog["AF"])  # each is listed twice


def _refuse_other_fonts(name: str, document: Any) -> None:
    """A character that the typeface lacks is silently taken from whatever the machine has."""
    strays: set[str] = set()
    for font in document.fonts.values():
        strays.update(map(chr, font.missing))
        if font.family != FONT_FAMILY:
            strays.update("".join(font.to_unicode.values()))
    if strays:
        raise InputError.of(
            f"{' '.join(sorted(strays)[:20])} cannot be set in {FONT_FAMILY}, the only typeface "
            "that is embedded.",
            "Replace these characters in the settings, reason, catalogue or template, and turn "
            "text in an SVG logo into outlines.",
            at=name,
        )
