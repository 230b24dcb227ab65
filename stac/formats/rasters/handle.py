"""An open GDAL dataset."""

import contextvars
import weakref
from collections.abc import Callable
from functools import partial
from typing import Any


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
