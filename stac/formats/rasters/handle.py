"""Open GDAL datasets: each thread keeps its own, and GDAL's failures become errors that name the file."""

import contextvars
import threading
import weakref
from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import rasterio
from rasterio._err import CPLE_BaseError
from rasterio.errors import CRSError, RasterioError

from isolume.core.errors import UnreadableProductError
from isolume.stac.formats.rasters import drivers
from isolume.stac.georeferencing import allowing_no_georeferencing

_MAX_OPEN_FILES_A_THREAD = 64
_threads = threading.local()


class Handle:
    """An open dataset that is closed in good order when this is dropped.

    Left to the garbage collector, GDAL could call back into Python files that are gone. rasterio keeps those
    in context variables, so all use must happen in the context of opening.
    """

    def __init__(self, open_dataset: Callable[[], Any]) -> None:
        self._context = contextvars.Context()
        self._dataset = self._context.run(open_dataset)
        weakref.finalize(self, self._context.run, self._dataset.close)

    def apply[T](self, function: Callable[[Any], T]) -> T:
        """For a library that needs rasterio's dataset itself."""
        return self._context.run(function, self._dataset)

    def __getattr__(self, name: str) -> Any:
        value = self._context.run(getattr, self._dataset, name)
        return partial(self._context.run, value) if callable(value) else value


def thread_handle(key: str, open_handle: Callable[[], Handle]) -> Handle:
    """The calling thread's handle of this key. Opening one more may close the one that was used longest ago."""
    handles: OrderedDict[str, Handle] = vars(_threads).setdefault("handles", OrderedDict())
    if key not in handles:
        handles[key] = open_handle()
        if len(handles) > _MAX_OPEN_FILES_A_THREAD:
            handles.popitem(last=False)
    handles.move_to_end(key)
    return handles[key]


@contextmanager
def explained(key: str, message: str) -> Iterator[None]:
    """For calls on the handle of `key`. A failure raises its own cause if that is known, and otherwise `message`."""
    drivers.failures.error = None
    try:
        with rasterio.Env(**drivers.GDAL_OPTIONS), allowing_no_georeferencing():
            yield
    except (RasterioError, CRSError, CPLE_BaseError, UnicodeError):
        drivers.failures.error = drivers.failures.error or UnreadableProductError(message)
    if error := drivers.failures.error:
        drivers.failures.error = None
        vars(_threads).get("handles", {}).pop(key, None)  # it may hold blocks that were half read
        raise error from None


def close_files() -> None:
    """Release the calling thread's handles."""
    vars(_threads).pop("handles", None)
