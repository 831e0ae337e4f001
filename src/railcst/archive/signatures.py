"""Checks one signature, offline, against the user's own roots."""

import asyncio
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

from asn1crypto import cms, x509
from pyhanko.sign import validation
from pyhanko.sign.diff_analysis import ModificationLevel
from pyhanko.sign.validation.dss import DocumentSecurityStore
from pyhanko.sign.validation.generic_cms import extract_tst_data_iter
from pyhanko.sign.validation.settings import KeyUsageConstraints
from pyhanko.sign.validation.status import (
    SignatureCoverageLevel,
    SignatureStatus,
    StandardCMSSignatureStatus,
)
from pyhanko_certvalidator import ValidationContext

from railcst.archive.keys import SIGNING_USAGES, holder
from railcst.archive.pdf_reader import IndexedReader
from railcst.archive.verdicts import Check

_USAGE = KeyUsageConstraints(key_usage=SIGNING_USAGES)
_APPENDED = "something was appended to the file after it was signed"


@dataclass(frozen=True)
class Trust:
    roots: Sequence[x509.Certificate]
    as_of: datetime | None = None  # None for now

    def for_stamps(self, store: DocumentSecurityStore | None = None) -> ValidationContext:
        """Today. A PDF's own store may supply intermediates, but never a root.

        Its revocation data is left out here: by today it is stale, which counts as a fault.
        """
        return ValidationContext(
            trust_roots=self.roots,
            other_certs=list(store.load_certs()) if store else [],
            moment=self.as_of or datetime.now(UTC),
        )

    def for_signer(
        self, signer_info: cms.SignerInfo, store: DocumentSecurityStore | None = None
    ) -> ValidationContext:
        """At the time of its stamp, if it has one."""
        moment = _stamped_at(signer_info) or self.as_of or datetime.now(UTC)
        if store is None:
            return ValidationContext(trust_roots=self.roots, moment=moment)
        return store.as_validation_context(
            {"trust_roots": self.roots, "moment": moment, "retroactive_revinfo": True}
        )


def check_detached(content: bytes, signature: bytes, trust: Trust) -> Check:
    try:
        signed = cms.ContentInfo.load(signature, strict=True)["content"]
        status = asyncio.run(
            validation.async_validate_detached_cms(
                content,
                signed,
                signer_validation_context=trust.for_signer(signed["signer_infos"][0]),
                ts_validation_context=trust.for_stamps(),
                key_usage_settings=_USAGE,
            )
        )
        return _judge(status, trust)
    except Exception:  # damaged ASN.1 surfaces as almost any kind of error
        return Check().invalid("the signature is damaged")


def check_pdf(pdf: bytes, trust: Trust, vouched_for: bool = False) -> Check:
    """`vouched_for`: a signed manifest fixes every byte, so updates need no slow analysis."""
    try:
        return asyncio.run(_check_pdf(IndexedReader(pdf), trust, vouched_for))
    except Exception:  # so does a damaged PDF
        return Check().invalid("the file is damaged, or is not a PDF")


async def _check_pdf(reader: IndexedReader, trust: Trust, vouched_for: bool) -> Check:
    if not reader.embedded_regular_signatures:
        return Check().invalid("the PDF is not signed")
    first, *later = reader.embedded_signatures
    sealed = (later or [first])[-1].evaluate_signature_coverage()
    appended = sealed is not SignatureCoverageLevel.ENTIRE_FILE
    appended |= len(reader.embedded_regular_signatures) > 1
    store = DocumentSecurityStore.read_dss(reader) if "/DSS" in reader.root else None
    analyse = bool(later) and not appended and not vouched_for
    status = await validation.async_validate_pdf_signature(
        first,
        signer_validation_context=trust.for_signer(first.signer_info, store),
        ts_validation_context=trust.for_stamps(store),
        key_usage_settings=_USAGE,
        skip_diff=not analyse,
    )
    check = _judge(status, trust)
    harmless = (ModificationLevel.NONE, ModificationLevel.LTA_UPDATES)
    if appended or (analyse and status.modification_level not in harmless):
        return check.invalid(_APPENDED)
    for stamp in later:
        context = trust.for_stamps(store)
        stamped = await validation.async_validate_pdf_timestamp(stamp, context, skip_diff=True)
        check = _judge_part(check, stamped, "the document time stamp", trust)
    return check


def _stamped_at(signer_info: cms.SignerInfo) -> datetime | None:
    """The time at which the signer's certificate is judged. The stamp itself is checked too."""
    tokens = list(extract_tst_data_iter(signer_info, signed=False))
    if len(tokens) != 1:
        return None
    moment: datetime = tokens[0]["encap_content_info"]["content"].parsed["gen_time"].native
    return moment


def _judge(status: StandardCMSSignatureStatus, trust: Trust) -> Check:
    stamp = status.timestamp_validity
    check = Check(
        signer=holder(status.signing_cert),
        time=stamp.timestamp if stamp else status.signer_reported_dt,
        time_stamped=bool(stamp and stamp.trusted),
    )
    check = _judge_part(check, status, "the signature", trust)
    return _judge_part(check, stamp, "the time stamp", trust) if stamp and trust.roots else check


def _judge_part(check: Check, status: SignatureStatus, part: str, trust: Trust) -> Check:
    if not (status.intact and status.valid):
        return check.invalid(f"{part} does not match what it was made for")
    if status.trusted:
        return check
    if not trust.roots:
        no_roots = "no root certificate is trusted. Name one with --trust or signing.trust"
        return check if no_roots in check.reasons else check.undetermined(no_roots)
    whose = f"{part} is by {holder(status.signing_cert)}"
    problem = getattr(status.trust_problem_indic, "name", "unknown")
    if status.revocation_details:
        day = status.revocation_details.revocation_date
        return check.invalid(f"{whose}, whose certificate was revoked on {day:%Y-%m-%d}")
    if problem == "NO_CERTIFICATE_CHAIN_FOUND":
        return check.undetermined(f"{whose}, who is not trusted under your root certificates")
    if "OUT_OF_BOUNDS" in problem or "EXPIRED" in problem:
        return check.undetermined(
            f"{whose}, whose certificate is not valid now, and nothing proves that it was made "
            "in time. If you know that it existed on an earlier day, give that day with --as-of"
        )
    return check.undetermined(f"{whose}, whose certificate cannot be accepted ({problem})")
