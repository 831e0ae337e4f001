"""Checks one signature or time stamp, offline, against the user's own roots."""

import asyncio
import hashlib
from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime

from asn1crypto import cms
from pyhanko.sign import validation
from pyhanko.sign.ades.report import AdESIndeterminate
from pyhanko.sign.general import extract_certificate_info
from pyhanko.sign.validation.dss import DocumentSecurityStore
from pyhanko.sign.validation.generic_cms import extract_tst_data_iter, validate_tst_signed_data
from pyhanko.sign.validation.settings import KeyUsageConstraints
from pyhanko.sign.validation.status import (
    SignatureStatus,
    StandardCMSSignatureStatus,
    TimestampSignatureStatus,
)

from railcst.signing.algorithms import retirements_under
from railcst.signing.certificates import SIGNING_USAGES, holder, stamps_time
from railcst.signing.revocation import embedded_revocation
from railcst.signing.specimen_key import is_practice_seal
from railcst.signing.trust import Trust
from railcst.signing.verdicts import Check, Verdict

USAGE = KeyUsageConstraints(key_usage=SIGNING_USAGES)
_NO_ROOTS = "no root certificate is trusted. Name one with --trust or signing.trust"
_LAPSES = {
    "OUT_OF_BOUNDS_NO_POE": "certificate",
    "CERTIFICATE_CHAIN_GENERAL_FAILURE": "certificate",  # an issuer's has expired
    "CRYPTO_CONSTRAINTS_FAILURE_NO_POE": "key or algorithm",
}


def check_detached(
    content: bytes, signature: bytes, trust: Trust, store: DocumentSecurityStore | None = None
) -> Check:
    """`store` is that of a PDF which was signed in the same run, and may show a revoked stamp."""
    try:
        return asyncio.run(_check_detached(content, signature, trust, store))
    except Exception:  # damaged ASN.1 surfaces as almost any kind of error
        return Check().invalid("the signature is damaged")


async def _check_detached(
    content: bytes, signature: bytes, trust: Trust, store: DocumentSecurityStore | None
) -> Check:
    signed = cms.ContentInfo.load(signature, strict=True)["content"]
    trust = trust.meeting(extract_certificate_info(signed).signer_cert)
    status = await validation.async_validate_detached_cms(
        content,
        signed,
        signer_validation_context=trust.for_signer(stamped_at(signed["signer_infos"][0])),
        ts_validation_context=trust.for_stamps(),
        key_usage_settings=USAGE,
    )
    return await judge_signature(status, trust, store)


def check_stamp(content: bytes, token: bytes, trust: Trust) -> Check:
    try:
        stamp = cms.ContentInfo.load(token, strict=True)
        return asyncio.run(
            judge_token(stamp, lambda name: hashlib.new(name, content).digest(), trust)
        )
    except Exception:
        return Check().invalid("the time stamp is damaged")


async def judge_token(
    token: cms.ContentInfo, digest: Callable[[str], bytes], trust: Trust
) -> Check:
    found = await validate_tst_signed_data(token["content"], trust.for_stamps(), digest)
    return await judge_stamp(TimestampSignatureStatus(**found), "the time stamp", trust, None)


def stamped_at(signer_info: cms.SignerInfo) -> datetime | None:
    """The time at which the signer's certificate is judged. The stamp itself is checked too."""
    tokens = list(extract_tst_data_iter(signer_info, signed=False))
    if len(tokens) != 1:
        return None
    moment: datetime = tokens[0]["encap_content_info"]["content"].parsed["gen_time"].native
    return moment


async def judge_signature(
    status: StandardCMSSignatureStatus, trust: Trust, store: DocumentSecurityStore | None
) -> Check:
    certificate, stamp = status.signing_cert, status.timestamp_validity
    time = stamp.timestamp if stamp else status.signer_reported_dt
    check = _judge(status, "the signature", time, bool(trust.roots), trust)
    unknown = status.trust_problem_indic is AdESIndeterminate.NO_CERTIFICATE_CHAIN_FOUND
    # For a self-signed certificate that nobody trusts, pyHanko names a failed constraint.
    unknown |= certificate.self_issued and not status.trusted and status.validation_path is None
    check = replace(check, stranger=unknown, specimen=is_practice_seal(certificate))
    if status.intact and (objection := trust.objection_to(certificate)):
        check = check.invalid(f"the certificate of {check.signer} {objection}")
    if stamp is None:
        return check
    stamped = await judge_stamp(stamp, "the time stamp", trust, store)
    check = with_stamp(check, stamped, trust)
    return replace(
        check,
        time_stamped=stamped.time_stamped,
        until=stamped.until if stamped.valid or not trust.fingerprints else None,
    )


def with_stamp(check: Check, stamp: Check, trust: Trust) -> Check:
    """A seal that is trusted by its fingerprint needs no proof of when it was used."""
    if trust.fingerprints and stamp.verdict is Verdict.UNDETERMINED:
        return check
    return check.finding(stamp.verdict, *stamp.reasons, lapse=stamp.lapsed)


async def judge_stamp(
    status: TimestampSignatureStatus, part: str, trust: Trust, store: DocumentSecurityStore | None
) -> Check:
    check = _judge(status, part, status.timestamp, bool(trust.stamp_roots), trust)
    # pyHanko does not ask this of a certificate that is itself trusted, as a self-signed seal is.
    if not stamps_time(status.signing_cert):
        check = check.invalid(f"the certificate of {check.signer} is not meant for time stamps")
    path = status.validation_path if check.valid else None
    if (
        store
        and path is not None
        and (day := await embedded_revocation(path, status.timestamp, store, trust))
    ):
        check = check.invalid(_revoked(f"{part} is by {check.signer}", day))
    return replace(check, time_stamped=check.valid)


def _judge(
    status: SignatureStatus, part: str, time: datetime | None, has_roots: bool, trust: Trust
) -> Check:
    certificate = status.signing_cert
    check = Check(signer=holder(certificate), fingerprint=certificate.sha256, time=time)
    if not (status.intact and status.valid):
        return check.invalid(f"{part} does not match what it was made for")
    if time and trust.as_of and trust.as_of < time:
        return check.undetermined(
            f"--as-of {trust.as_of:%Y-%m-%d} is before the signing, on "
            f"{time.astimezone(UTC):%Y-%m-%d}. Give a day on which the files existed"
        )
    if status.trusted and (path := status.validation_path) is not None:
        # A root is trusted on the user's word even once it has expired.
        issued = list(path.iter_certs(False))
        ends = retirements_under(status.md_algorithm, path.iter_certs(True), issued)
        ends += (each.not_valid_after for each in issued)
        return check.ending_by(min((end for end in ends if end >= trust.moment), default=None))
    if not has_roots:
        return check.undetermined(_NO_ROOTS)
    return _distrusted(check, status, f"{part} is by {check.signer}")


def _revoked(whose: str, day: datetime) -> str:
    return f"{whose}, whose certificate was revoked on {day:%Y-%m-%d}"


def _distrusted(check: Check, status: SignatureStatus, whose: str) -> Check:
    problem = getattr(status.trust_problem_indic, "name", "unknown")
    if status.revocation_details:
        return check.invalid(_revoked(whose, status.revocation_details.revocation_date))
    if problem == "NO_CERTIFICATE_CHAIN_FOUND":
        return check.undetermined(f"{whose}, who is not trusted under your root certificates")
    if problem in _LAPSES and (end := status.error_time_horizon):
        return check.ending_by(end).finding(
            Verdict.UNDETERMINED,
            f"{whose}, whose {_LAPSES[problem]} could be relied on only until {end:%Y-%m-%d}, and "
            "nothing proves that it was made in time. If you know that it existed on an earlier "
            "day, give that day with --as-of",
            lapse=True,
        )
    return check.undetermined(f"{whose}, whose certificate cannot be accepted ({problem})")
