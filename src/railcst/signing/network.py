"""HTTP as an office has it: through its proxy, under its own TLS roots, and with patience."""

import asyncio
import ssl
from dataclasses import dataclass, field
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from functools import cached_property
from http import HTTPStatus

import aiohttp
import certifi

from railcst.errors import Note, remark

TRIES = 6
LONGEST_WAIT = 300  # seconds in all, for one request
_BUSY = (
    HTTPStatus.TOO_MANY_REQUESTS,
    HTTPStatus.BAD_GATEWAY,
    HTTPStatus.SERVICE_UNAVAILABLE,
    HTTPStatus.GATEWAY_TIMEOUT,
)


class NoAnswerError(aiohttp.ClientError):
    """Worded for the user, and free of passwords. pyHanko expects the errors of aiohttp."""

    def __init__(self, reason: str, status: int | None = None, retry_after: str = "") -> None:
        super().__init__(reason)
        self.status, self.retry_after = status, retry_after


@dataclass(frozen=True)
class Network:
    timeout: float  # for each try
    note: Note
    failures: list[str] = field(default_factory=list)  # pyHanko's own errors drop the reasons

    @property
    def patience(self) -> float:
        """The longest that a request can take with all its tries."""
        return TRIES * self.timeout + LONGEST_WAIT

    @cached_property
    def _tls(self) -> ssl.SSLContext:
        context = ssl.create_default_context()  # the system's roots, or those of SSL_CERT_FILE
        context.load_verify_locations(certifi.where())
        return context

    def session(self, *middlewares: aiohttp.ClientMiddlewareType) -> aiohttp.ClientSession:
        return aiohttp.ClientSession(
            connector=aiohttp.TCPConnector(ssl=self._tls),
            timeout=aiohttp.ClientTimeout(total=self.patience),
            middlewares=(*middlewares, self._noting_failures, self._patiently),
            trust_env=True,
        )

    async def _noting_failures(
        self, request: aiohttp.ClientRequest, send: aiohttp.ClientHandlerType
    ) -> aiohttp.ClientResponse:
        try:
            return await send(request)
        except NoAnswerError as error:
            self.failures.append(f"{request.url.host}: {error}")
            raise

    async def _patiently(
        self, request: aiohttp.ClientRequest, send: aiohttp.ClientHandlerType
    ) -> aiohttp.ClientResponse:
        waited = 0
        for attempt in range(1, TRIES + 1):
            try:
                return await self._once(request, send)
            except NoAnswerError as error:
                if error.status not in _BUSY:
                    raise
                last, asked = str(error), _seconds(error.retry_after)
            wait = 2**attempt if asked is None else asked
            if waited + wait > LONGEST_WAIT:
                raise NoAnswerError(f"it is busy, and asks to be left alone for {wait} s")
            if attempt < TRIES:
                self.note(remark(f"{request.url.host} is busy. Trying again in {wait} s."))
                await _pause(wait)
                waited += wait
        raise NoAnswerError(f"it was still busy after {TRIES} tries: {last}")

    async def _once(
        self, request: aiohttp.ClientRequest, send: aiohttp.ClientHandlerType
    ) -> aiohttp.ClientResponse:
        proxy = request.proxy
        if proxy is not None and (proxy.scheme != "http" or not proxy.host):
            raise NoAnswerError("the proxy variable must have the form http://HOST:PORT")
        through = f", through the proxy {proxy.host}:{proxy.port}" if proxy else ""
        try:
            async with asyncio.timeout(self.timeout):
                response = await send(request)
                await response.read()
        except TimeoutError:
            raise NoAnswerError(f"no answer within {self.timeout:g} s{through}") from None
        except aiohttp.ClientConnectorCertificateError as error:
            reason = getattr(error.certificate_error, "verify_message", error.certificate_error)
            raise NoAnswerError(
                f"its TLS certificate is not accepted: {reason}. If it comes from a private "
                "root, name that root's file in SSL_CERT_FILE"
            ) from None
        except aiohttp.ClientHttpProxyError as error:
            # The status is the proxy's own, so it says nothing of the login at the server.
            status = error.status if error.status in _BUSY else None
            raise NoAnswerError(f"HTTP {error.status} {error.message}{through}", status) from None
        except aiohttp.ClientResponseError:
            raise NoAnswerError(f"the answer is not HTTP{through}") from None
        except (aiohttp.ClientError, OSError) as error:
            reason = getattr(error, "strerror", None) or type(error).__name__
            raise NoAnswerError(f"{reason}{through}") from None
        if response.status >= HTTPStatus.BAD_REQUEST:
            raise NoAnswerError(
                f"HTTP {response.status} {response.reason}{through}",
                response.status,
                response.headers.get("Retry-After", ""),
            )
        return response


async def _pause(seconds: int) -> None:
    await asyncio.sleep(seconds)


def _seconds(retry_after: str) -> int | None:
    """The header has either a number of seconds or a date (RFC 9110, 10.2.3)."""
    try:
        if retry_after.strip().isdecimal():
            return int(retry_after)
        then = parsedate_to_datetime(retry_after)
        left = then.replace(tzinfo=then.tzinfo or UTC) - datetime.now(UTC)
    except ValueError:
        return None
    return max(0, int(left.total_seconds()) + 1)
