"""Asks a time-stamp server (RFC 3161), and takes only a stamp that answers the request."""

import asyncio
import hashlib
import re
from base64 import b64encode
from collections.abc import AsyncIterator, Callable
from http import HTTPStatus
from urllib.parse import unquote, urlsplit

import aiohttp
from asn1crypto import cms, core, tsp, x509
from pyhanko.sign.general import extract_certificate_info
from pyhanko.sign.timestamps import TimeStamper
from pyhanko_certvalidator import CertificateValidator, ValidationContext
from pyhanko_certvalidator.errors import PathBuildingError, RevokedError, ValidationError
from pyhanko_certvalidator.path import ValidationPath
from yarl import URL

from railcst.errors import InputError, Place
from railcst.settings import Signing
from railcst.signing.certificates import holder
from railcst.signing.cms_checks import judge_token
from railcst.signing.network import Network, NoAnswerError
from railcst.signing.revocation import RevocationServers
from railcst.signing.trust import Trust
from railcst.signing.verdicts import Verdict

Secret = Callable[[str, str], str]  # from a variable's name, and what it is for
_PASSWORD = "RAILCST_TSA_PASSWORD"
_GRANTED = ("granted", "granted_with_mods")


class _Reply(core.Sequence):  # type: ignore[misc]
    """asn1crypto's own class demands the token, which a refusal does not have."""

    _fields = [  # noqa: RUF012
        ("status", tsp.PKIStatusInfo),
        ("time_stamp_token", cms.ContentInfo, {"optional": True}),
    ]


class TimeStampServer(TimeStamper):
    def __init__(self, settings: Signing, trust: Trust, network: Network, secret: Secret) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self._trust, self._network = trust, network
        self.revocation = RevocationServers(trust, network) if settings.level == "B-LTA" else None
        self._units: dict[bytes, x509.Certificate] = {}  # each one that has answered in this run
        self._samples: dict[str, cms.ContentInfo] = {}
        try:
            address = urlsplit(settings.timestamp_url or "")
            # A password with /, ? or # in it ends the host early, and would then be printed.
            cut_short = ":" in address.netloc and "@" in "".join(address[2:])
            if cut_short or not address.hostname or address.port == 0:
                raise ValueError
        except ValueError:
            raise InputError.of(
                "this is not a web address.",
                "If it has a login in it, move that to signing.timestamp_username and "
                f"{_PASSWORD}. Write any other @ as %40.",
                at=Place(within="signing.timestamp_url"),
            ) from None
        self.url = address._replace(netloc=address.netloc.rpartition("@")[2]).geturl()
        name = settings.timestamp_username or unquote(address.username or "")
        password = unquote(address.password or "")
        if settings.timestamp_username and not password:
            password = secret(_PASSWORD, "Password for the time-stamp server")
        self._login = b64encode(f"{name}:{password}".encode()).decode() if name else None

    def stamp(self, content: bytes) -> bytes:
        return bytes(
            asyncio.run(self.async_timestamp(hashlib.sha512(content).digest(), "sha512")).dump()
        )

    async def async_timestamp(self, message_digest: bytes, md_algorithm: str) -> cms.ContentInfo:
        _, request = self.request_cms(message_digest, md_algorithm)  # type: ignore[no-untyped-call]
        reply = await self._post(request.dump())
        try:
            token = self._token(_Reply.load(reply), request)
            # Every stamp is checked: behind one address there may be several units.
            check = await judge_token(token, lambda _: message_digest, self._trust)
        except InputError:
            raise
        except Exception:  # damaged ASN.1 surfaces as almost any kind of error
            raise self._failure("its answer is not a time stamp") from None
        if check.verdict is Verdict.INVALID or (self._trust.stamp_roots and not check.valid):
            raise self._failure(
                check.summary,
                "Check that signing.timestamp_trust has its root and any intermediates",
            )
        await self._admit_unit(token)
        return token

    async def async_dummy_response(self, md_algorithm: str) -> cms.ContentInfo:
        """pyHanko measures this stamp. Its own way fails on a signer named by key identifier."""
        if md_algorithm not in self._samples:
            digest = bytes(hashlib.new(md_algorithm).digest_size)
            self._samples[md_algorithm] = await self.async_timestamp(digest, md_algorithm)
        return self._samples[md_algorithm]

    async def validation_paths(
        self, validation_context: ValidationContext
    ) -> AsyncIterator[ValidationPath]:
        """A PDF embeds the data of every unit so far, where pyHanko knows only the first."""
        for unit in list(self._units.values()):
            yield await self._path(unit, validation_context)

    async def _path(self, unit: x509.Certificate, context: ValidationContext) -> ValidationPath:
        validator = CertificateValidator(unit, self.cert_registry, context)
        return await validator.async_validate_path()  # `judge_token` has checked its purpose

    async def _admit_unit(self, token: cms.ContentInfo) -> None:
        found = extract_certificate_info(token["content"])
        unit = found.signer_cert
        if not self.revocation or unit.sha256 in self._units:
            return
        self.cert_registry.register_multiple([unit, *found.other_certs])
        try:
            async with self.revocation.context() as context:
                await self._path(unit, context)
        except RevokedError as error:
            raise self._failure(
                f"it is by {holder(unit)}, whose certificate was revoked on "
                f"{error.revocation_dt:%Y-%m-%d}",
                "Tell the service, and try again later or use another one",
            ) from None
        except (ValidationError, PathBuildingError) as error:
            raise self._failure(
                f"it is not known whether the certificate of {holder(unit)} was revoked: "
                f"{str(error).rstrip('.')}",
                self.revocation.cure() or "Try again later",
            ) from None
        self._units[unit.sha256] = unit

    async def _post(self, request: bytes) -> bytes:
        headers = {"Content-Type": "application/timestamp-query"}
        try:
            async with (
                self._network.session(self._log_in) as session,
                session.post(self.url, data=request, headers=headers) as response,
            ):
                return await response.read()  # whatever its type: RFC 3161 itself names two
        except NoAnswerError as error:
            if error.status in (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN):
                cure = f"Check signing.timestamp_username and {_PASSWORD}"
                raise self._failure(str(error), cure) from None
            raise self._failure(str(error)) from None
        except (aiohttp.ClientError, OSError, ValueError) as error:
            raise self._failure(type(error).__name__) from None

    async def _log_in(
        self, request: aiohttp.ClientRequest, send: aiohttp.ClientHandlerType
    ) -> aiohttp.ClientResponse:
        """Not to wherever a redirection leads."""
        if self._login and request.url.origin() == URL(self.url).origin():
            request.headers["Authorization"] = f"Basic {self._login}"
        return await send(request)

    def _token(self, reply: _Reply, request: tsp.TimeStampReq) -> cms.ContentInfo:
        status = reply["status"].native
        if status["status"] not in _GRANTED:
            codes = [status["status"], *sorted(map(str, status["fail_info"] or ()))]
            words = [str(code).replace("_", " ") for code in codes]
            raise self._failure(f"it answers: {', '.join(words + (status['status_string'] or []))}")
        token = reply["time_stamp_token"]
        stamped = token["content"]["encap_content_info"]["content"].parsed
        if stamped["nonce"].native != request["nonce"].native:
            raise self._failure("its answer has the wrong nonce, so it is for another request")
        return cms.ContentInfo.load(token.dump())

    def _failure(
        self, reason: str, cure: str = "Try again later, or correct signing.timestamp_url"
    ) -> InputError:
        shown = re.split("[?#]", self.url)[0]  # a query may hold an access key
        return InputError.of(
            f"The time-stamp server {shown} gave no time stamp that can be used ({reason}). "
            "Nothing was archived.",
            f"{cure}.",
        )
