"""Signs PDFs (PAdES) and manifests (CMS) at the level that the settings ask for, or not at all."""

import asyncio
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime

from pkcs11 import PKCS11Error
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign.fields import SigSeedSubFilter
from pyhanko.sign.general import SigningError
from pyhanko.sign.signers import PdfSignatureMetadata, PdfSigner, Signer
from pyhanko.sign.signers.pdf_cms import PdfCMSSignedAttributes
from pyhanko.sign.signers.pdf_signer import DSSContentSettings, TimestampDSSContentSettings
from pyhanko.sign.timestamps import HTTPTimeStamper, TimestampRequestError
from pyhanko_certvalidator import CertificateValidator, ValidationContext
from pyhanko_certvalidator.errors import PathBuildingError, ValidationError
from pyhanko_certvalidator.fetchers.aiohttp_fetchers import AIOHttpFetcherBackend

from railcst.archive.keys import holder, load_certificates
from railcst.archive.pdf_reader import IndexedReader
from railcst.archive.signatures import Trust, check_detached
from railcst.archive.verdicts import Verdict
from railcst.errors import InputError
from railcst.settings import Signing

_DIGEST = "sha256"
# The closing time stamp must cover the whole file, or an appended update could not be told apart.
_STAMP_LAST = DSSContentSettings(
    include_vri=False,
    next_ts_settings=TimestampDSSContentSettings(include_vri=False, update_before_ts=True),
)


def level_of(settings: Signing) -> str:
    level = settings.level or ("B-T" if settings.timestamp_url else "B-B")
    if level != "B-B" and not settings.timestamp_url:
        raise InputError(f"Level {level} needs time stamps. Set signing.timestamp_url.")
    if level == "B-B" and settings.timestamp_url:
        raise InputError("Level B-B has no time stamps. Remove signing.level or timestamp_url.")
    if level == "B-LTA" and not settings.trust:
        raise InputError("Level B-LTA needs the root certificates. List them in signing.trust.")
    return level


class Seal:
    """A key ready to sign. Making one tries every part once, before anything is rendered."""

    def __init__(self, signer: Signer, settings: Signing) -> None:
        self.level = level_of(settings)
        self._signer, self._settings = signer, settings
        self._roots = load_certificates(settings.trust)
        self._stamper = None
        if settings.timestamp_url:
            self._stamper = HTTPTimeStamper(settings.timestamp_url, timeout=settings.timeout)
        self._try_out()

    def sign_pdf(self, pdf: bytes) -> bytes:
        with self._plain_errors():
            return asyncio.run(self._sign_pdf(pdf))

    def sign_detached(self, content: bytes) -> bytes:
        signing = self._signer.async_sign_general_data(
            content,
            _DIGEST,
            use_cades=True,
            timestamper=self._stamper,
            signed_attr_settings=PdfCMSSignedAttributes(signing_time=datetime.now(UTC)),
        )
        with self._plain_errors():
            return bytes(asyncio.run(signing).dump())

    async def _sign_pdf(self, pdf: bytes) -> bytes:
        long_term = self.level == "B-LTA"
        async with AIOHttpFetcherBackend(per_request_timeout=self._settings.timeout) as fetchers:
            metadata = PdfSignatureMetadata(
                field_name="Signature",  # with no box: pyHanko's visible stamp breaks PDF/A and UA
                md_algorithm=_DIGEST,
                subfilter=SigSeedSubFilter.PADES,
                signer_key_usage=set(),  # checked when the key was opened
                embed_validation_info=long_term,
                use_pades_lta=long_term,
                dss_settings=_STAMP_LAST,
                validation_context=self._online(fetchers) if long_term else None,
            )
            signer = PdfSigner(metadata, self._signer, timestamper=self._stamper)
            reader = IndexedReader(pdf)
            signed = await signer.async_sign_pdf(IncrementalPdfFileWriter.from_reader(reader))
        return bytes(signed.getvalue())

    def _online(self, fetchers: object) -> ValidationContext:
        return ValidationContext(
            trust_roots=self._roots,
            allow_fetching=True,
            fetchers=fetchers,  # type: ignore[arg-type]
            revocation_mode="hard-fail",
            retroactive_revinfo=True,  # or an answer made a second later counts as too recent
        )

    def _try_out(self) -> None:
        check = check_detached(b"trial", self.sign_detached(b"trial"), Trust(self._roots))
        if check.verdict is Verdict.INVALID or (self._roots and check.verdict is not Verdict.VALID):
            raise InputError(
                f"A trial signature would not pass verification: {'; '.join(check.reasons)}. "
                "Check that the certificate belongs to the key, that signing.trust has the roots "
                "of signer and time-stamp server, and that signing.chain has any intermediates."
            )
        if self.level == "B-LTA":
            with self._plain_errors():
                asyncio.run(self._ask_for_revocation())

    async def _ask_for_revocation(self) -> None:
        assert self._stamper and self._signer.signing_cert
        async with AIOHttpFetcherBackend(per_request_timeout=self._settings.timeout) as fetchers:
            context, others = self._online(fetchers), self._signer.cert_registry
            await CertificateValidator(
                self._signer.signing_cert, others, context
            ).async_validate_path()
            async for _ in self._stamper.validation_paths(context):  # type: ignore[no-untyped-call]
                pass

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except TimestampRequestError as error:
            cause = error.__cause__ or error
            waited = f"no answer within {self._settings.timeout:g} s"
            raise InputError(
                f"The time-stamp server {self._settings.timestamp_url} gave no time stamp "
                f"({waited if isinstance(cause, TimeoutError) else cause}). Nothing was archived. "
                "Try again later, or correct signing.timestamp_url."
            ) from None
        except (SigningError, ValidationError, PathBuildingError, PKCS11Error, ValueError) as error:
            reason = str(error.__cause__ or error) or type(error).__name__
            raise InputError(
                f"Signing as {holder(self._signer.signing_cert)} at level {self.level} failed: "
                f"{reason}. Nothing was archived. Check the key, its "
                "certificate, and the servers for time stamps and revocation."
            ) from None
