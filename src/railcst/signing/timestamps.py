"""Asks a time-stamp server (RFC 3161), and takes only a stamp that answers the request."""

import asyncio
import re
from base64 import b64encode
from collections.abc import Callable
from hashlib import sha256
from http import HTTPStatus
from typing import Any
from urllib.parse import unquote, urlsplit

import aiohttp
from asn1crypto import cms, core, tsp
from pyhanko.sign.general import extract_certificate_info
from pyhanko.sign.timestamps import TimeStamper
from pyhanko.sign.validation.generic_cms import validate_tst_signed_data
from pyhanko.sign.validation.status import TimestampSignatureStatus
from yarl import URL

from railcst.errors import InputError, Place
from railcst.settings import Signing
from railcst.signing.cms_checks import judge_stamp
from railcst.signing.network import Network, NoAnswerError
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
        return bytes(asyncio.run(self.async_timestamp(sha256(content).digest(), "sha256")).dump())

    async def async_timestamp(self, message_digest: bytes, md_algorithm: str) -> cms.ContentInfo:
        _, request = self.request_cms(message_digest, md_algorithm)  # type: ignore[no-untyped-call]
        reply = await self._post(request.dump())
        try:
            token = self._token(_Reply.load(reply), request)
            found = await validate_tst_signed_data(
                token["content"], self._trust.for_stamps(), lambda _: message_digest
            )
        except InputError:
            raise
        except Exception:  # damaged ASN.1 surfaces as almost any kind of error
            raise self._failure("its answer is not a time stamp") from None
        # Every stamp is checked: behind one address there may be several keys.
        check = judge_stamp(TimestampSignatureStatus(**found), "the time stamp", self._trust)
        if check.verdict is Verdict.INVALID or (self._trust.stamp_roots and not check.valid):
            raise self._failure(
                check.summary,
                "Check that signing.timestamp_trust has its root and any intermediates",
            )
        return token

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

    def _register_dummy(self, md_algorithm: str, dummy: Any) -> None:
        """As pyHanko does, which fails where a stamp names its signer by key identifier."""
        self._dummy_response_cache[md_algorithm] = dummy
        found = extract_certificate_info(dummy["content"])
        self.cert_registry.register_multiple([found.signer_cert, *found.other_certs])
        self._certs[found.signer_cert.issuer_serial] = found.signer_cert

    def _failure(
        self, reason: str, cure: str = "Try again later, or correct signing.timestamp_url"
    ) -> InputError:
        shown = re.split("[?#]", self.url)[0]  # a query may hold an access key
        return InputError.of(
            f"The time-stamp server {shown} gave no time stamp that can be used ({reason}). "
            "Nothing was archived.",
            f"{cure}.",
        )
