"""Reading over HTTP. GDAL reads through here too, so that one check covers every request and redirect."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache

import httpx

from isolume.core.errors import LimitExceededError, UnreadableProductError
from isolume.stac.access.hosts import check_host
from isolume.stac.access.hrefs import public_href

_MOST_REDIRECTS = 10


@cache
def _client() -> httpx.Client:
    return httpx.Client(timeout=httpx.Timeout(60, connect=10), transport=httpx.HTTPTransport(retries=2))


@contextmanager
def get(url: str, allowed: Sequence[str] | None, headers: dict[str, str] | None = None) -> Iterator[httpx.Response]:
    """A successful streamed response. With `allowed` None, any host may be contacted."""
    try:
        target = httpx.URL(url)
        for _ in range(_MOST_REDIRECTS):
            if target.scheme not in ("http", "https"):
                raise UnreadableProductError(f"{public_href(str(target))} is not an http or https URL.")
            if allowed is not None:
                check_host(target.host, target.port or (443 if target.scheme == "https" else 80), allowed)
            with _client().stream("GET", target, headers=headers) as response:
                if response.has_redirect_location:
                    target = target.join(response.headers["location"])
                    continue
                if not response.is_success:
                    raise UnreadableProductError(f"{public_href(url)} answered HTTP {response.status_code}.")
                yield response
                return
        raise UnreadableProductError(f"{public_href(url)} redirects more than {_MOST_REDIRECTS} times.")
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        raise UnreadableProductError(f"{public_href(url)} could not be read ({type(error).__name__}).") from None


def read_body(response: httpx.Response, limit: int) -> bytes:
    body = bytearray()
    for chunk in response.iter_bytes():
        body += chunk
        if len(body) > limit:
            raise LimitExceededError(f"{public_href(str(response.url))} is larger than {limit:,} bytes.")
    return bytes(body)


class RemoteFile(io.RawIOBase):
    """A seekable file over Range requests. A server that ignores Range is read once, whole."""

    _HEAD = 1 << 16
    _LARGEST_WITHOUT_RANGE = 1 << 28

    def __init__(self, url: str, allowed: Sequence[str] | None) -> None:
        self._url, self._allowed, self._position = url, allowed, 0
        self._head, self.size = self._fetch(0, self._HEAD)

    def _fetch(self, start: int, length: int) -> tuple[bytes, int]:
        headers = {"Range": f"bytes={start}-{start + length - 1}", "Accept-Encoding": "identity"}
        with get(self._url, self._allowed, headers) as response:
            total = response.headers.get("content-range", "").rpartition("/")[2]
            if response.status_code == 206 and total.isdigit():
                return read_body(response, length), int(total)
            body = read_body(response, self._LARGEST_WITHOUT_RANGE)
            return body[start:], len(body)

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._position = offset + (0, self._position, self.size)[whence]
        return self._position

    def read(self, size: int | None = -1) -> bytes:
        start = self._position
        stop = self.size if size is None or size < 0 else min(start + size, self.size)
        if stop <= max(start, len(self._head)):
            data = self._head[start:stop]
        else:
            data = self._fetch(start, stop - start)[0][: stop - start]
        self._position += len(data)
        return data
