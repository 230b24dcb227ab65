"""What one job has fetched or unpacked, so that it is done once and removed with the job."""

import os
import tempfile
import threading
import uuid
from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import IO, Any


class Memo:
    """Values made on first use. A pickled memo arrives empty, and is shared by the tasks of one job there."""

    def __init__(self, token: str | None = None) -> None:
        self._token = token or uuid.uuid4().hex
        self.values: dict[Hashable, Any] = {}
        self._locks: dict[Hashable, threading.RLock] = {}

    def get[T](self, key: Hashable, make: Callable[[], T]) -> T:
        with self._locks.setdefault(key, threading.RLock()):
            if key not in self.values:
                self.values[key] = make()
            return self.values[key]

    def clear(self) -> None:
        self.values.clear()
        self._locks.clear()

    def __reduce__(self) -> tuple[Any, ...]:
        return _shared_memo, (self._token,)


@lru_cache(maxsize=4)
def _shared_memo(token: str) -> Memo:
    return Memo(token)


class Scratch:
    """A temporary file that GDAL can open. On Linux it has no name, so that not even kill -9 leaves it behind."""

    def __init__(self, *, named: bool = False) -> None:
        self.file: IO[bytes]
        if named or not os.path.isdir("/proc/self/fd"):
            self.file = tempfile.NamedTemporaryFile(prefix="isolume-")  # noqa: SIM115
            self.path = self.file.name
        else:
            self.file = tempfile.TemporaryFile()  # noqa: SIM115
            self.path = f"/proc/self/fd/{self.file.fileno()}"

    def __del__(self) -> None:
        if hasattr(self, "file"):
            self.file.close()
