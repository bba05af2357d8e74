"""The one HTTP client: patient, polite, bounded in time and size, and silent about secrets."""

import gzip
import io
import logging
import re
import time
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from importlib import metadata
from typing import Any, NamedTuple, Self
from urllib.parse import quote, quote_plus, urlsplit

import requests
import urllib3

from concat_assets.errors import ConcatError

log = logging.getLogger(__name__)

PASSING_STATUSES = frozenset({408, 429, 500, 502, 503, 504})
LONGEST_BACK_OFF = 60.0


class HttpError(ConcatError):
    """No usable reply came."""


class BadReplyError(HttpError):
    """A reply came, but cut off or not in the protocol's form. Asking again may help."""


@dataclass(frozen=True)
class Manners:
    pause: float = 0.0
    """Seconds between the end of one request and the next."""
    retries: int = 4
    timeout: float = 60.0
    """Seconds of silence. A whole reply may take five times as long."""
    back_off: float = 1.0
    """Seconds before the first retry; each further one waits twice as long."""
    longest_wait: float = 600.0
    """A longer Retry-After is not waited for: that reply is final."""
    max_bytes: int = 100_000_000
    """Of one reply, unpacked."""
    retry_statuses: frozenset[int] = PASSING_STATUSES


class Reply(NamedTuple):
    status: int
    headers: Mapping[str, str]
    """Looked up in any case."""
    body: bytes

    @property
    def ok(self) -> bool:
        return 200 <= self.status < 300

    @property
    def date(self) -> datetime | None:
        """The server's clock."""
        return _http_date(self.headers.get("Date", ""))

    @property
    def retry_after(self) -> float | None:
        """In seconds, whether it was sent as seconds or as a date."""
        text = self.headers.get("Retry-After", "").strip()
        if re.fullmatch(r"[0-9]+(\.[0-9]+)?", text):
            return float(text)
        until = _http_date(text)
        return max(0.0, (until - (self.date or datetime.now(UTC))).total_seconds()) if until else None


class HttpClient:
    """Gives the final reply, whatever its status, and raises HttpError when there is none.

    Lost connections and passing statuses are retried. So is a reply for which `check` raises BadReplyError.
    """

    def __init__(self, manners: Manners | None = None, contact: str = "") -> None:
        self.manners = manners or Manners()
        self._secrets: set[str] = set()
        self._free_at = 0.0
        self._session = requests.Session()
        self._session.headers["User-Agent"] = user_agent(contact)
        # Without an auth of its own, requests would send what it finds in ~/.netrc.
        self._session.auth = lambda request: request
        # It would also read a redirect's body, however long.
        self._session.hooks["response"].append(lambda r, **_: r.close() if r.is_redirect else None)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._session.close()

    def get(self, url: str, **options: Any) -> Reply:
        return self.request("GET", url, **options)

    def post(self, url: str, **options: Any) -> Reply:
        return self.request("POST", url, **options)

    def request(
        self, method: str, url: str, check: Callable[[Reply], object] | None = None, **options: Any
    ) -> Reply:
        """The options are those of requests: params, data, json and headers."""
        tries = 0
        while True:
            last, asked = tries >= self.manners.retries, 0.0
            try:
                reply = self._exchange(method, url, options)
                passing = reply.status in self.manners.retry_statuses
                asked = (reply.retry_after or 0.0) if passing else 0.0
                if not passing or last or asked > self.manners.longest_wait:
                    if check and not passing:
                        check(reply)
                    return reply
                trouble = f"HTTP {reply.status}"
            except (BadReplyError, OSError, urllib3.exceptions.HTTPError) as error:
                trouble = self.scrub(_cause(error))
                if last:
                    failure = BadReplyError if isinstance(error, BadReplyError) else HttpError
                    # The original error holds the whole address, and with it any secret.
                    raise failure(f"{self.scrub(plain_address(url))}: {trouble}") from None
            self.back_off(tries, f"{self.scrub(plain_address(url))}: {trouble}", asked)
            tries += 1

    def back_off(self, tries: int, trouble: str, at_least: float = 0.0) -> None:
        wait = max(at_least, min(self.manners.back_off * 2**tries, LONGEST_BACK_OFF))
        log.info("%s; trying again in %.0f s", trouble, wait)
        time.sleep(wait)

    def conceal(self, secret: str) -> None:
        """From now on this text appears in no message."""
        if secret:
            self._secrets |= {secret, quote(secret, safe=""), quote_plus(secret)}

    def scrub(self, text: str) -> str:
        for secret in sorted(self._secrets, key=len, reverse=True):
            text = text.replace(secret, "***")
        return text

    def describe(self, reply: Reply) -> str:
        """The status and the first words of a reply, for a message."""
        text = self.scrub(reply.body[:20_000].decode(errors="replace"))
        words = " ".join(re.sub(r"<[^<>]*>|[\x00-\x1f\x7f]", " ", text).split())[:200]
        wait = f", retry after {reply.retry_after:.0f} s" if reply.retry_after and not reply.ok else ""
        target = self.scrub(reply.headers.get("Location", "").partition("?")[0])[:200]
        moved = f", moved to {target}" if target and not reply.ok else ""
        return f"HTTP {reply.status}{wait}{moved}" + (f' ("{words}")' if words else "")

    def _exchange(self, method: str, url: str, options: dict[str, Any]) -> Reply:
        time.sleep(max(0.0, self._free_at - time.monotonic()))
        try:
            # Following a redirect would hand a request's body, which may be a secret, to another host.
            with self._session.request(
                method,
                url,
                timeout=self.manners.timeout,
                stream=True,
                allow_redirects=method == "GET",
                **options,
            ) as response:
                body = b"" if response.is_redirect else self._body(response)
                return Reply(response.status_code, response.headers, body)
        except ValueError:
            address = self.scrub(plain_address(url))
            raise HttpError(f"{address}: the address, or one that it redirects to, is not valid") from None
        finally:
            self._free_at = time.monotonic() + self.manners.pause

    def _body(self, response: requests.Response) -> bytes:
        limit, body = self.manners.max_bytes, bytearray()
        deadline = time.monotonic() + 5 * self.manners.timeout
        while len(body) <= limit and (piece := response.raw.read1(1 << 16, decode_content=True)):
            body += piece
            if time.monotonic() > deadline:
                raise TimeoutError
        data = bytes(body)
        if len(data) <= limit and data.startswith(b"\x1f\x8b"):
            data = _unpacked(data, limit + 1)
        if len(data) > limit:
            address = self.scrub(plain_address(response.url))
            raise HttpError(f"{address}: the reply is larger than the limit of {limit:,} bytes")
        return data


def user_agent(contact: str = "") -> str:
    try:
        version = metadata.version("concat-assets")
    except metadata.PackageNotFoundError:
        version = "dev"
    about = quote(contact, safe=" @:/+,;=?&") or "union catalogue harvester"
    return f"Concat/{version} ({about}) python-requests/{requests.__version__}"


def plain_address(url: str) -> str:
    """Without the query, where some services take a key."""
    return urlsplit(url)._replace(query="", fragment="").geturl()


def _unpacked(data: bytes, most: int) -> bytes:
    """Some servers compress without saying so."""
    try:
        return gzip.GzipFile(fileobj=io.BytesIO(data)).read(most)
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise BadReplyError("the compressed reply is cut off or damaged") from None


def _http_date(text: str) -> datetime | None:
    try:
        moment = parsedate_to_datetime(text)
    except (ValueError, OverflowError):
        return None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


def _cause(error: BaseException) -> str:
    if isinstance(error, BadReplyError):
        return str(error)
    if isinstance(error, TimeoutError | requests.Timeout | urllib3.exceptions.ReadTimeoutError):
        return "the server took too long to answer"
    if isinstance(error, urllib3.exceptions.ProtocolError | urllib3.exceptions.DecodeError):
        return "the reply was cut off or damaged"
    while inner := error.__cause__ or error.__context__:
        error = inner
    return f"no connection ({getattr(error, 'strerror', None) or type(error).__name__})"
