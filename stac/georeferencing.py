"""Keeps rasterio quiet about images with no georeferencing, which isolume reads and writes on purpose."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from rasterio.errors import NotGeoreferencedWarning

_IGNORE = ("ignore", None, NotGeoreferencedWarning, None, 0)


@contextmanager
def allowing_no_georeferencing() -> Iterator[None]:
    """Ignore rasterio's NotGeoreferencedWarning inside the block, and leave the warning filters as they were.

    `warnings.catch_warnings` is not safe for threads: each would restore the filters that it found, which may be
    another thread's. Here each thread adds one entry and removes one.
    """
    filters: Any = warnings.filters
    filters.insert(0, _IGNORE)
    try:
        yield
    finally:
        with suppress(ValueError):  # the program reset its filters meanwhile
            filters.remove(_IGNORE)
