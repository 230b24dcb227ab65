"""What clear ground looks like in one image, which is what cloud and shadow are measured against."""

import math
from dataclasses import dataclass

import numpy as np

from isolume.core.clouds.pixel_tests import PART_SNOW, UNSEEN, WATER, WHITE, PixelTests

# All in the steps of `PixelTests`.
FMASK_HAZE = 800
"""Fmask takes no pixel for cloud whose blue less half of red is below 0.08."""
THICK_BLUE = 2500
"""Opaque cloud is at least this bright in blue, and little ground is."""
_MAX_CLEAR_HAZE, _MAX_ADDED_CIRRUS = 1200, 50
_USUAL_BLUE = 1000
_MAX_SAMPLE = 200_000
_MIN_SAMPLE = 30
_TILE_M, _MIN_TILE_CELLS = 6000.0, 48
_TILE_SAMPLE_SIDE = 24


@dataclass(frozen=True)
class ClearGround:
    """Levels of the ground that is surely not thick cloud or snow, in the steps of `PixelTests`."""

    haze: float
    blue: float
    cirrus: float
    temperature: tuple[float, float] | None
    """The 17.5th and 82.5th percentiles of land, as in Fmask; None with no thermal band or no clear land."""


def describe_clear_ground(tests: PixelTests) -> ClearGround:
    """Measure clear ground on an even sample. Under a full overcast, usual values stand in."""
    stride = math.ceil(math.sqrt(tests.marks.size / _MAX_SAMPLE))
    some = PixelTests(*(plane[::stride, ::stride].ravel() for plane in tests))
    thick = ((some.marks & WHITE) > 0) & (some.haze > _MAX_CLEAR_HAZE)
    clear = ((some.marks & (UNSEEN | PART_SNOW)) == 0) & ~thick
    land = clear & ((some.marks & WATER) == 0)
    clear = land if np.count_nonzero(land) >= max(_MIN_SAMPLE, 0.1 * np.count_nonzero(clear)) else clear
    if np.count_nonzero(clear) < _MIN_SAMPLE:
        return ClearGround(FMASK_HAZE, _USUAL_BLUE, 0, None)
    cirrus = float(np.percentile(some.cirrus[clear], 10))
    clear &= some.cirrus <= cirrus + _MAX_ADDED_CIRRUS
    haze = min(float(np.median(some.haze[clear])), _MAX_CLEAR_HAZE)
    clear &= some.haze <= max(haze, FMASK_HAZE)
    if not clear.any():
        return ClearGround(haze, THICK_BLUE, cirrus, None)
    known = some.temperature[clear & (some.temperature > 0)]
    low, high = np.percentile(known, [17.5, 82.5]) if known.size >= _MIN_SAMPLE else (0, 0)
    blue = min(float(np.median(some.blue[clear])), THICK_BLUE)
    return ClearGround(haze, blue, cirrus, (low, high) if low else None)


def sunlit_level(infrared: np.ndarray, land: np.ndarray, cell_m: float) -> np.ndarray:
    """The usual infrared brightness of `land` within some kilometres of each cell, as float32.

    It is a little above the median, because shadows are still among that land.
    """
    counts = [max(1, round(size / max(_TILE_M / cell_m, _MIN_TILE_CELLS))) for size in land.shape]
    rows, cols = (
        ((np.arange(count * _TILE_SAMPLE_SIDE) + 0.5) * size / (count * _TILE_SAMPLE_SIDE)).astype(int)
        for count, size in zip(counts, land.shape, strict=True)
    )
    values = np.where(land[np.ix_(rows, cols)], infrared[np.ix_(rows, cols)], np.float32("nan"))
    tiles = values.reshape(counts[0], _TILE_SAMPLE_SIDE, counts[1], -1).swapaxes(1, 2).reshape(*counts, -1)
    found = np.isfinite(tiles).sum(axis=2)
    if not found.any():
        return np.zeros(land.shape, np.float32)
    levels = np.take_along_axis(np.sort(tiles), (0.6 * found).astype(int)[..., None], axis=2)[..., 0]
    # The less land a tile shows, the more it relies on the whole image.
    trust = np.minimum(found / (0.5 * tiles.shape[2]), 1)
    levels = (trust * np.nan_to_num(levels) + (1 - trust) * np.nanpercentile(values, 60)).astype(np.float32)
    for size in land.shape[::-1]:
        levels = _stretched(levels.T, size)
    return levels


def _stretched(levels: np.ndarray, size: int) -> np.ndarray:
    """Rows interpolated linearly between the centres of tiles."""
    at = np.clip((np.arange(size) + 0.5) * len(levels) / size - 0.5, 0, len(levels) - 1)
    first = at.astype(int)
    steps = np.diff(levels, axis=0, append=levels[-1:])
    return levels[first] + steps[first] * (at - first).astype(np.float32)[:, None]
