"""Outward HTTP: one deadline for the whole exchange, a cap on the reply, and no redirect to another host."""

import asyncio
import logging
import os
import re
import ssl
import zlib
from collections.abc import Mapping
from email.utils import parsedate_to_datetime
from functools import cache
from typing import NamedTuple
from urllib.parse import parse_qsl, unquote, urlsplit

import httpx

from service import __version__
from service.feeds.proxies import proxy_for
from service.formats.text import LARGEST_FILE_BYTES

MOST_REDIRECTS = 3
LONGEST_RETRY_AFTER_S = 3600
_HEADERS = {"User-Agent": f"keelroom/{__version__}", "Accept": "*/*", "Accept-Encoding": "gzip"}
_SHORTEST_SECRET = 6
logging.getLogger("httpx").setLevel(logging.WARNING)  # below that it logs each URL, and a URL may hold a key


class OutsideError(Exception):
    """Something outside Keelroom failed. `retry_after_s` is how long the server asks us to wait."""

    def __init__(self, message: str, retry_after_s: float = 0) -> None:
        super().__init__(message)
        self.retry_after_s = retry_after_s


class HttpRequest(NamedTuple):
    """A GET, or with a body a POST."""

    url: str
    headers: Mapping[str, str] = {}
    body: bytes | None = None


class HttpReply(NamedTuple):
    status: int
    headers: httpx.Headers
    body: bytes

    @property
    def retry_after_s(self) -> float:
        text = self.headers.get("Retry-After", "")
        if re.fullmatch("[0-9]{1,9}", text):
            return min(int(text), LONGEST_RETRY_AFTER_S)
        until_s, now_s = self.time_s("Retry-After"), self.time_s("Date")
        return min(max(until_s - now_s, 0), LONGEST_RETRY_AFTER_S) if until_s and now_s else 0

    def time_s(self, header: str) -> float | None:
        try:
            moment = parsedate_to_datetime(self.headers.get(header, ""))
        except ValueError:
            return None
        return moment.timestamp() if moment.tzinfo else None


def exchange(ask: HttpRequest, timeout_s: float, status_only: bool = False) -> HttpReply:
    """With `status_only` no redirect is followed, and no body is read."""
    try:
        # httpx's own timeouts are for each read, so a server that drips bytes would never meet them.
        return asyncio.run(asyncio.wait_for(_exchange(ask, status_only), timeout_s))
    except TimeoutError:
        raise OutsideError(f"The server sent no complete reply within {timeout_s:g} s.") from None
    except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
        raise OutsideError(f"The connection failed: {str(error).rstrip('.') or type(error).__name__}.") from None


async def _exchange(ask: HttpRequest, status_only: bool) -> HttpReply:
    request = httpx.Request(
        "GET" if ask.body is None else "POST", ask.url, headers={**_HEADERS, **ask.headers}, content=ask.body
    )
    for _ in range(MOST_REDIRECTS + 1):
        async with _client(request.url) as client:
            response = await client.send(request, stream=True)
            try:
                if status_only or response.next_request is None:
                    return HttpReply(
                        response.status_code, response.headers, b"" if status_only else await _body(response)
                    )
            finally:
                await response.aclose()
            if not _stays_at_home(request.url, response.next_request.url):
                raise OutsideError(
                    "The server redirects to another host, port or scheme, and Keelroom does not follow that. Use "
                    "the new URL."
                )
            request = response.next_request
    raise OutsideError(f"The server redirects more than {MOST_REDIRECTS} times.")


def _client(url: httpx.URL) -> httpx.AsyncClient:
    variable, proxy = proxy_for(url) or ("", None)
    uses_tls = "https" in (url.scheme, str(proxy).partition(":")[0])
    authorities = (
        _certificates(os.environ.get("SSL_CERT_FILE")) if uses_tls else ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    )
    try:
        _ = urlsplit(proxy or "").port  # httpx takes any number for a port
        return httpx.AsyncClient(verify=authorities, proxy=proxy, trust_env=False, timeout=None)
    except (ImportError, ValueError, httpx.InvalidURL):  # their messages may quote the proxy's password
        kind = "is a SOCKS proxy, which is not supported" if str(proxy).startswith("socks") else "cannot be read"
        raise OutsideError(
            f"{variable} {kind}. Give an HTTP proxy, such as http://proxy:3128, or list this host in NO_PROXY."
        ) from None


def _stays_at_home(origin: httpx.URL, target: httpx.URL) -> bool:
    ways = (origin.scheme, origin.port), (target.scheme, target.port)
    return origin.host == target.host and (ways[0] == ways[1] or ways == (("http", None), ("https", None)))


async def _body(response: httpx.Response) -> bytes:
    """Unpacked here, because httpx would unpack a block whole, however large that makes it."""
    coding = response.headers.get("Content-Encoding", "identity").lower()
    if coding not in ("identity", "gzip"):
        raise OutsideError(
            f"The reply is compressed with {coding[:40]}, which Keelroom did not ask for and cannot read."
        )
    unpacker, body, received = zlib.decompressobj(zlib.MAX_WBITS | 16), bytearray(), 0
    try:
        async for block in response.aiter_raw():
            received += len(block)
            body += unpacker.decompress(block, LARGEST_FILE_BYTES + 1) if coding == "gzip" else block
            if max(received, len(body)) > LARGEST_FILE_BYTES:
                raise OutsideError(f"The reply is larger than the limit of {LARGEST_FILE_BYTES // 2**20} MiB.")
    except zlib.error as error:
        raise OutsideError(f"The reply cannot be unpacked: {error}.") from None
    if coding == "gzip" and received and (not unpacker.eof or unpacker.unused_data):
        raise OutsideError("The reply is not one complete gzip stream. It may have been cut off.")
    return bytes(body)


@cache
def _certificates(own_file: str | None) -> ssl.SSLContext:
    """The system's certificates, which may include a port's own authority, and httpx's for a system that has none."""
    try:
        context = httpx.create_ssl_context()
    except OSError as error:
        cause = "it holds no certificate in PEM format" if isinstance(error, ssl.SSLError) else error.strerror
        raise OutsideError(f"SSL_CERT_FILE names {own_file}, which cannot be read: {cause}.") from None
    context.load_default_certs()
    return context


def without_secrets(text: str, url: str, *keys: str) -> str:
    """A server may quote the request in its complaint, and any part of a URL after its host may be a secret."""
    parts = urlsplit(url)
    pieces = [
        parts.username or "",
        *parts.path.split("/"),
        *(pair.split("=", 1)[-1] for pair in parts.query.split("&")),
    ]
    pieces += [value for _, value in parse_qsl(parts.query)]
    secrets = {piece for piece in pieces if len(piece) >= _SHORTEST_SECRET} | {parts.password or "", *keys}
    for secret in sorted({*secrets, *map(unquote, secrets)} - {""}, key=len, reverse=True):
        # A message that is cut to length may end within a secret.
        beginnings = (secret[:length] for length in range(len(secret), min(len(secret), 12) - 1, -1))
        text = re.sub("|".join(map(re.escape, beginnings)), "…", text, flags=re.IGNORECASE)
    return text
