"""A cheap look at a few pixels, for what metadata do not say. It costs the same for any size of image."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from isolume.stac.scene.block import is_fill
from isolume.stac.scene.grid import Grid, Window
from isolume.stac.scene.metadata import Band

_MAX_PIXELS_READ_WHOLE = 512 * 512
_PATCH = (32, 256)
_PATCHES_WANTED = 3
_FIRST_PLACES = ((0.5, 0.5), (0.25, 0.25), (0.75, 0.75), (0.25, 0.75), (0.75, 0.25))
_FURTHER_STEPS = (0.0, 0.15, 0.38, 0.62, 0.85, 1.0)
_CORNER = 8


def probe(grid: Grid, read: Callable[[Window], Sequence[np.ndarray]], bands: Sequence[Band]) -> list[np.ndarray]:
    """Some stored numbers of each band, fill included, as flat arrays of the same pixels.

    A small image is read whole. Of a large one, patches are read until three of them hold data.
    """
    patches, with_data = [], 0
    for index, window in enumerate(_windows(grid)):
        patches.append([stored.ravel() for stored in read(window)])
        with_data += any(
            ((stored != 0) & ~is_fill(stored, b)).any() for stored, b in zip(patches[-1], bands, strict=True)
        )
        if with_data >= (_PATCHES_WANTED if index < len(_FIRST_PLACES) - 1 else 1):
            break
    return [np.concatenate(parts) for parts in zip(*patches, strict=True)]


def _windows(grid: Grid) -> Iterator[Window]:
    if grid.pixels <= _MAX_PIXELS_READ_WHOLE:
        yield grid.window
        return
    height, width = min(_PATCH[0], grid.height), min(_PATCH[1], grid.width)
    for down, across in (*_FIRST_PLACES, *((row, col) for row in _FURTHER_STEPS for col in _FURTHER_STEPS)):
        yield Window(round(down * (grid.height - height)), round(across * (grid.width - width)), height, width)


def corner_windows(grid: Grid) -> list[Window]:
    """A few pixels at each corner."""
    height, width = min(_CORNER, grid.height), min(_CORNER, grid.width)
    return [Window(row, col, height, width) for row in (0, grid.height - height) for col in (0, grid.width - width)]
