"""Runs of bytes, on this machine or elsewhere, as seekable files."""

import io
from dataclasses import dataclass
from typing import Any

from isolume.stac.access.cache import Scratch


class SeekableFile(io.RawIOBase):
    """A read-only file of known size, for which a subclass gives `read_at`."""

    def __init__(self, size: int) -> None:
        self.size, self._position = size, 0

    def read_at(self, start: int, length: int) -> bytes:
        raise NotImplementedError

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._position = max(0, offset + (0, self._position, self.size)[whence])
        return self._position

    def read(self, size: int | None = -1) -> bytes:
        left = self.size - self._position
        length = left if size is None or size < 0 else min(size, left)
        data = self.read_at(self._position, length) if length > 0 else b""
        self._position += len(data)
        return data

    def readinto(self, buffer: Any) -> int:
        data = self.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)


@dataclass(frozen=True)
class Extent:
    """Part of a local file."""

    path: str
    offset: int
    size: int
    scratch: Scratch | None = None
    """Held so that the file lasts as long as this does."""

    def part(self, offset: int, size: int) -> "Extent":
        return Extent(self.path, self.offset + offset, max(0, min(size, self.size - offset)), self.scratch)

    def open(self) -> SeekableFile:
        return _ExtentFile(self)


class _ExtentFile(SeekableFile):
    def __init__(self, extent: Extent) -> None:
        super().__init__(extent.size)
        self._offset = extent.offset
        self._file = open(extent.path, "rb", buffering=0)  # noqa: SIM115

    def read_at(self, start: int, length: int) -> bytes:
        self._file.seek(self._offset + start)
        return self._file.read(length)

    def close(self) -> None:
        if hasattr(self, "_file"):
            self._file.close()
        super().close()
