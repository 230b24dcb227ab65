"""Remote files."""

import io
from collections.abc import Sequence

from isolume.stac.access import http


class RemoteFile(io.RawIOBase):
    """A seekable file over Range requests. A server that ignores Range is read once, whole."""

    _HEAD = 1 << 16
    _LARGEST_WITHOUT_RANGE = 1 << 28

    def __init__(self, url: str, allowed: Sequence[str] | None) -> None:
        self._url, self._allowed, self._position = url, allowed, 0
        self._head, self.size = self._fetch(0, self._HEAD)

    def _fetch(self, start: int, length: int) -> tuple[bytes, int]:
        headers = {"Range": f"bytes={start}-{start + length - 1}", "Accept-Encoding": "identity"}
        response = http.get(self._url, self._allowed, headers=headers, limit=self._LARGEST_WITHOUT_RANGE)
        total = response.headers.get("content-range", "").rpartition("/")[2]
        if response.status_code == 206 and total.isdigit():
            return response.content, int(total)
        return response.content[start:], len(response.content)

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
