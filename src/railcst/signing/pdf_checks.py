"""Checks a PDF: its signature, the time stamps laid over it, and what was added since."""

import asyncio
import re
from dataclasses import replace

from pyhanko.sign import validation
from pyhanko.sign.diff_analysis import ModificationLevel
from pyhanko.sign.validation.dss import DocumentSecurityStore
from pyhanko.sign.validation.pdf_embedded import EmbeddedPdfSignature
from pyhanko.sign.validation.status import SignatureCoverageLevel

from railcst.signing.cms_checks import USAGE, judge_signature, judge_stamp, stamped_at, with_stamp
from railcst.signing.pdf_reader import IndexedReader
from railcst.signing.trust import Trust
from railcst.signing.verdicts import Check

_APPENDED = "something was appended to the file after it was signed"
_HARMLESS = (ModificationLevel.NONE, ModificationLevel.LTA_UPDATES)
# What follows a cross-reference stream, or a table with its trailer.
_END_OF_UPDATE = re.compile(
    rb"\s*(endobj|<<((?!startxref).)*>>)?\s*startxref\s+\d+\s+%%EOF\s*", re.DOTALL
)


def check_pdf(pdf: bytes, trust: Trust, vouched_for: bool = False) -> Check:
    """`vouched_for`: a signed manifest fixes every byte, so updates need no slow analysis."""
    try:
        return asyncio.run(_check_pdf(pdf, trust, vouched_for))
    except Exception:  # a damaged PDF surfaces as almost any kind of error
        return Check().invalid("the file is damaged, or is not a PDF")


async def _check_pdf(pdf: bytes, trust: Trust, vouched_for: bool) -> Check:
    reader = IndexedReader(pdf)
    if not reader.embedded_regular_signatures:
        return Check().invalid("the PDF is not signed")
    first, *later = reader.embedded_signatures
    last, trust = reader.embedded_signatures[-1], trust.meeting(first.signer_cert)
    open_ended = last.evaluate_signature_coverage() is not SignatureCoverageLevel.ENTIRE_FILE
    appended = len(reader.embedded_regular_signatures) > 1
    appended |= open_ended and not _ends_in_validation_data(pdf, last)
    store = _store(reader)

    # Each document time stamp proves when all that is before it existed, the older stamps too.
    stamps = []
    for stamp in [] if appended else reversed(later):
        context = trust.for_stamps(store)
        stamped = await validation.async_validate_pdf_timestamp(stamp, context, skip_diff=True)
        stamps.append(await judge_stamp(stamped, "the document time stamp", trust, store))
        if stamps[-1].valid:
            trust = trust.proven_at(stamped.timestamp)

    analyse = not appended and (open_ended or (bool(later) and not vouched_for))
    status = await validation.async_validate_pdf_signature(
        first,
        signer_validation_context=trust.for_signer(stamped_at(first.signer_info), store),
        ts_validation_context=trust.for_stamps(store),
        key_usage_settings=USAGE,
        skip_diff=not analyse,
    )
    check = await judge_signature(status, trust, store)
    if appended or (analyse and status.modification_level not in _HARMLESS):
        return check.invalid(_APPENDED)
    for each in stamps:
        check = with_stamp(check, each, trust)
    return replace(check, until=stamps[0].until) if stamps else check


def validation_data(pdf: bytes) -> DocumentSecurityStore | None:
    try:
        return _store(IndexedReader(pdf))
    except Exception:  # `check_pdf` says that it is damaged
        return None


def _store(reader: IndexedReader) -> DocumentSecurityStore | None:
    return DocumentSecurityStore.read_dss(reader) if "/DSS" in reader.root else None


def _ends_in_validation_data(pdf: bytes, last: EmbeddedPdfSignature) -> bool:
    """A tool that renews a time stamp may add that stamp's certificates after it, unsigned.

    The analysis of updates says what was added. It overlooks loose bytes, and a new title.
    """
    reader = last.reader
    newest = reader.xrefs.total_revisions - 1
    if last.evaluate_signature_coverage() is not SignatureCoverageLevel.ENTIRE_REVISION:
        return False
    if newest == last.signed_revision or "/DSS" not in reader.root:
        return False
    end = reader.xrefs.get_xref_container_info(newest).end_location
    sealed = pdf[: last.byte_range[2] + last.byte_range[3]]
    return bool(_END_OF_UPDATE.fullmatch(pdf, end)) and _described(sealed) == _described(pdf)


def _described(pdf: bytes) -> list[object]:
    """By its XMP metadata, and by its older information dictionary."""
    reader = IndexedReader(pdf)  # its own, as reading XMP spoils a reader for the analysis
    newest = reader.get_historical_resolver(reader.xrefs.total_revisions - 1)
    views = (reader.document_meta_view, newest.document_meta_view)
    return [(view.title, view.author, view.subject, view.keywords) for view in views]
