"""Signs PDFs (PAdES) and manifests (CMS) at the level that the settings ask for, or not at all."""

import asyncio
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from datetime import UTC, datetime

from pkcs11 import PinIncorrect, PKCS11Error
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign.fields import SigSeedSubFilter
from pyhanko.sign.general import SigningError
from pyhanko.sign.signers import PdfSignatureMetadata, PdfSigner, Signer
from pyhanko.sign.signers.pdf_cms import PdfCMSSignedAttributes
from pyhanko.sign.signers.pdf_signer import DSSContentSettings, TimestampDSSContentSettings
from pyhanko_certvalidator import CertificateValidator
from pyhanko_certvalidator.errors import PathBuildingError, RevokedError, ValidationError

from railcst.errors import InputError, Note
from railcst.settings import Signing
from railcst.signing.certificates import holder
from railcst.signing.cms_checks import check_detached
from railcst.signing.key_types import digest_for
from railcst.signing.network import Network
from railcst.signing.pdf_reader import IndexedReader
from railcst.signing.specimen_key import is_practice_seal
from railcst.signing.timestamps import Secret, TimeStampServer
from railcst.signing.trust import Trust
from railcst.signing.verdicts import Verdict

# The closing time stamp must cover the whole file, or an appended update could not be told apart.
_STAMP_LAST = DSSContentSettings(
    include_vri=False,
    next_ts_settings=TimestampDSSContentSettings(include_vri=False, update_before_ts=True),
)


def level_of(settings: Signing) -> str:
    level = settings.level or ("B-T" if settings.timestamp_url else "B-B")
    if level != "B-B" and not settings.timestamp_url:
        raise InputError.of(f"Level {level} needs time stamps.", "Set signing.timestamp_url.")
    if level == "B-B" and settings.timestamp_url:
        raise InputError.of(
            "Level B-B has no time stamps.", "Remove signing.level or timestamp_url."
        )
    if level == "B-LTA" and not settings.trust:
        raise InputError.of(
            "Level B-LTA needs the root certificates.", "List them in signing.trust."
        )
    return level


class Seal:
    """A key ready to sign. Making one tries every part once, before anything is rendered."""

    def __init__(
        self,
        signer: Signer,
        settings: Signing,
        secret: Secret = lambda _variable, _what: "",
        note: Note = lambda _message: None,
    ) -> None:
        assert signer.signing_cert
        self.level = level_of(settings)
        self._signer, self._certificate = signer, signer.signing_cert
        self.specimen = is_practice_seal(self._certificate)
        self._digest = digest_for(self._certificate)
        self._trust, self._network = Trust.of(settings), Network(settings.timeout, note)
        self._stamper = None
        if settings.timestamp_url:
            self._stamper = TimeStampServer(settings, self._trust, self._network, secret)
        self._revocation = self._stamper.revocation if self._stamper else None
        self._try_out()

    def sign_pdf(self, pdf: bytes) -> bytes:
        with self._plain_errors():
            return asyncio.run(self._sign_pdf(pdf))

    def sign_detached(self, content: bytes) -> bytes:
        signing = self._signer.async_sign_general_data(
            content,
            self._digest,
            use_cades=True,
            timestamper=self._stamper,
            signed_attr_settings=PdfCMSSignedAttributes(signing_time=datetime.now(UTC)),
        )
        with self._plain_errors():
            return bytes(asyncio.run(signing).dump())

    async def _sign_pdf(self, pdf: bytes) -> bytes:
        long_term = self.level == "B-LTA"
        async with self._revocation.context() if self._revocation else nullcontext() as context:
            metadata = PdfSignatureMetadata(
                field_name="Signature",  # with no box: pyHanko's visible stamp breaks PDF/A and UA
                md_algorithm=self._digest,
                subfilter=SigSeedSubFilter.PADES,
                signer_key_usage=set(),  # checked when the key was opened
                embed_validation_info=long_term,
                use_pades_lta=long_term,
                dss_settings=_STAMP_LAST,
                validation_context=context,
            )
            signer = PdfSigner(metadata, self._signer, timestamper=self._stamper)
            reader = IndexedReader(pdf)
            signed = await signer.async_sign_pdf(IncrementalPdfFileWriter.from_reader(reader))
        return bytes(signed.getvalue())

    def _try_out(self) -> None:
        check = check_detached(b"trial", self.sign_detached(b"trial"), self._trust)
        if check.verdict is Verdict.INVALID or (self._trust.roots and not check.valid):
            raise InputError.of(
                f"A trial signature would not pass verification: {check.summary}.",
                "Check that the certificate belongs to the key, that signing.trust has the "
                "signer's root, and that signing.chain has any intermediates.",
            )
        if self.level == "B-LTA":
            with self._plain_errors():
                asyncio.run(self._ask_for_revocation())

    async def _ask_for_revocation(self) -> None:
        assert self._revocation
        async with self._revocation.context() as context:
            others = self._signer.cert_registry
            await CertificateValidator(self._certificate, others, context).async_validate_path()

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except PinIncorrect:
            raise InputError.of(
                "The token opens with this PIN, but its key wants another one for signing. It "
                "was tried once. railcst can give only one PIN, so have the two set alike."
            ) from None
        except (SigningError, ValidationError, PathBuildingError, PKCS11Error, ValueError) as error:
            cause = error.__cause__ or error
            raise InputError.of(
                f"Signing as {holder(self._certificate)} at level {self.level} failed: "
                f"{str(cause).rstrip('.') or type(cause).__name__}. Nothing was archived.",
                f"{self._cure(cause)}",
            ) from None

    def _cure(self, error: BaseException) -> str:
        if isinstance(error, RevokedError):
            return "Use another certificate."
        if (
            isinstance(error, ValidationError)
            and self._revocation
            and (cure := self._revocation.cure())
        ):
            return f"{cure}."
        return "Check the key, its certificate, and the servers for time stamps and revocation."
