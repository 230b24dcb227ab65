"""Cast shadows, by a running horizon along the sun's rays.

The grid is covered by parallel rays, one pixel apart. Along each, ground is in shadow if elevation plus the ray's fall
so far is below the running maximum of that sum. That is one step for each pixel, however long the shadows are. The
rays are fixed to the grid's origin, so the answer for a pixel does not depend on the window that is asked for.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

type ElevationReader = Callable[[range, range], np.ndarray]
"""float32 metres at these rows and columns, and NaN where unknown."""

_STRIP = 128


@dataclass(frozen=True)
class Rays:
    """Sunlight over a grid: the rows and columns that it travels while it falls by one metre."""

    rows_per_m: float
    cols_per_m: float

    def shadow(self, read: ElevationReader, rows: range, cols: range, relief_m: float, known: range) -> np.ndarray:
        """Where terrain hides the sun, in a window.

        `relief_m` is at least the range of all elevations. `known` holds every row, or column if `along_rows` is
        false, that has any. Terrain is read in strips, so memory does not grow as the sun sinks.
        """
        if not self.along_rows:
            turned = Rays(self.cols_per_m, self.rows_per_m)
            return turned.shadow(lambda r, c: np.ascontiguousarray(read(c, r).T), cols, rows, relief_m, known).T
        if self.rows_per_m < 0:
            turned = Rays(-self.rows_per_m, self.cols_per_m)
            flipped = turned.shadow(lambda r, c: read(_flip(r), c)[::-1], _flip(rows), cols, relief_m, _flip(known))
            return flipped[::-1]
        if relief_m * self.rows_per_m < 1:
            return np.zeros((len(rows), len(cols)), bool)
        reach = math.ceil(relief_m * self.rows_per_m) + 1
        return self._sweep(read, rows, cols, reach, min(rows.start, max(known.start, rows.start - reach)))

    @property
    def along_rows(self) -> bool:
        """Whether light crosses rows faster than columns."""
        return abs(self.rows_per_m) >= abs(self.cols_per_m)

    def _offsets(self, rows: range) -> tuple[np.ndarray, np.ndarray]:
        """The nearest column of ray 0 in each row, and how far it passes to the right of that pixel's centre."""
        exact = np.round(np.arange(rows.start, rows.stop) * (self.cols_per_m / self.rows_per_m), 6)
        nearest = np.floor(exact + 0.5)
        return nearest.astype(np.intp), (exact - nearest).astype(np.float32)

    def _crossing(self, rows: range, cols: range) -> range:
        """The rays that cross a window."""
        offsets = self._offsets(rows)[0]
        return range(cols.start - offsets.max(), cols.stop - offsets.min())

    def _sweep(self, read: ElevationReader, rows: range, cols: range, reach: int, first: int) -> np.ndarray:
        """For light that travels down the rows, from row `first`."""
        every = self._crossing(rows, cols)
        horizon = np.full(len(every), -np.inf, np.float32)
        shadow = np.zeros((len(rows), len(cols)), bool)
        starts = [*range(first, rows.start, _STRIP), *rows[::_STRIP]]
        for strip in map(range, starts, [*starts[1:], rows.stop]):
            rays = self._crossing(range(max(strip.start, rows.start), min(strip.stop + reach, rows.stop)), cols)
            running = horizon[rays.start - every.start : rays.stop - every.start]
            heights = self._heights(read, strip, rays)
            if strip.start < rows.start:
                np.fmax(running, np.fmax.reduce(heights), out=running)
                continue
            highest = np.fmax(np.fmax.accumulate(heights), running)
            running[:] = highest[-1]
            at = cols.start - rays.start - self._offsets(strip)[0]
            shadow[strip.start - rows.start : strip.stop - rows.start] = _slide(heights < highest, at, len(cols))
        return shadow

    def _heights(self, read: ElevationReader, rows: range, rays: range) -> np.ndarray:
        """(rows, rays): the ground under each ray, plus the ray's fall since row 0."""
        offsets, aside = self._offsets(rows)
        cols = range(rays.start + offsets.min() - 1, rays.stop + offsets.max() + 1)
        elevation, at = read(rows, cols), rays.start + offsets - cols.start
        heights = _slide(elevation, at, len(rays))
        # Without this interpolation, a slope across the rays would shade itself in steps.
        step = _slide(elevation, at + np.sign(aside).astype(np.intp), len(rays)) - heights
        step *= np.abs(aside)[:, None]
        np.copyto(step, 0, where=np.isnan(step))
        heights += step
        heights += (np.arange(rows.start, rows.stop) / self.rows_per_m).astype(np.float32)[:, None]
        return heights


def _slide(values: np.ndarray, starts: np.ndarray, width: int) -> np.ndarray:
    """`width` values of each row, from that row's own start."""
    return sliding_window_view(values, width, axis=1)[np.arange(len(values)), starts]


def _flip(span: range) -> range:
    return range(1 - span.stop, 1 - span.start)
