"""Lets a caller watch the pixels that are decoded on its behalf, and stop the reading by raising an error."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_watcher: ContextVar[Callable[[int], None] | None] = ContextVar("reading_watcher", default=None)


@contextmanager
def watching_reads(watcher: Callable[[int], None]) -> Iterator[None]:
    """Inside the block, call `watcher` before each read of a raster, with the number of values that it will decode."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def announce_read(values: int) -> None:
    """Tell the watcher, if there is one, that this many values (pixels times bands) are about to be decoded."""
    if watcher := _watcher.get():
        watcher(values)
