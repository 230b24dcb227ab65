"""Telling that a disk is full, and the reserve that lets a full one be cleaned.

Removing anything starts with a change to the database, which itself needs a little room. So the data directory holds
a file of no other use, which is deleted when that room is needed.
"""

import errno
import os
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import IO

RESERVE = "reserve"
MAX_RESERVE_BYTES = 4 << 20
MIN_FREE_BYTES = 256 << 10
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_SAYS_NO_ROOM = (*map(os.strerror, _NO_ROOM), "disk is full")


def says_no_room(error: BaseException) -> bool:
    """Whether an error of the system, of a library or of the database reports a full disk or an exhausted quota."""
    return any(words in str(getattr(error, "orig", error)) for words in _SAYS_NO_ROOM)


def is_full(data_dir: Path) -> bool:
    """Whether a small file can no longer be written. Trying it, and not asking for the free space, finds quotas too."""
    try:
        with tempfile.TemporaryFile(dir=data_dir, buffering=0) as file:
            _occupy(file, MIN_FREE_BYTES)
    except OSError as error:
        return error.errno in _NO_ROOM
    return False


def keep_reserve(data_dir: Path) -> None:
    """Set the reserve aside, if it is missing and there is room to spare."""
    path = data_dir / RESERVE
    with suppress(OSError):
        usage = shutil.disk_usage(data_dir)
        size = min(MAX_RESERVE_BYTES, usage.total // 16)
        if not path.exists() and usage.free > size + 2 * MIN_FREE_BYTES:
            with path.open("xb", buffering=0) as file:
                _occupy(file, size)


def release_reserve(data_dir: Path) -> None:
    with suppress(OSError):
        (data_dir / RESERVE).unlink()


def _occupy(file: IO[bytes], size: int) -> None:
    """Random bytes, because a file system that compresses would store zeros in no space."""
    while size > 0:
        size -= file.write(os.urandom(min(size, 1 << 20)))
