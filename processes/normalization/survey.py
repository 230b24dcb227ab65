"""The one pass over all dates from which a normalization is fitted and judged."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from isolume.core.errors import NoValidPixelsError
from isolume.core.quality import Quality, has_flag
from isolume.core.statistics.sampling import sample_positions, stride_for, uniform_at
from isolume.processes.context import Context
from isolume.processes.reductions import SAMPLE_SIZE, Coverage
from isolume.stac.block import Block
from isolume.stac.grid import Window
from isolume.stac.scene import Scene

HELD_OUT_SHARE = 0.3
_MOST_VALUES_A_BAND = 1_500_000


@dataclass(frozen=True)
class Survey:
    """The same seeded pixels of every date, in row order. Unlike a `Sample`, each date has its own gaps."""

    scenes: Sequence[Scene]
    values: np.ndarray
    """float32 (dates, bands, pixels)."""
    usable: np.ndarray
    """bool (dates, pixels)."""
    rows: np.ndarray
    cols: np.ndarray
    extremes: np.ndarray
    """(dates, bands, 2): the lowest and highest value of all pixels, not only the sampled; fill may be among them."""

    @cached_property
    def held_out(self) -> np.ndarray:
        """The pixels that no fit may use."""
        return is_held_out(self.rows, self.cols)

    def clear(self, dates: Sequence[int] | None = None) -> np.ndarray:
        """Where all these dates are usable; by default, every date. Refuses if that is nowhere."""
        chosen = list(range(len(self.scenes)) if dates is None else dates)
        clear = self.usable[chosen].all(axis=0)
        if not clear.any():
            names = " and ".join(self.scenes[date].metadata.name for date in chosen)
            raise NoValidPixelsError(
                f"{names} have no clear pixel in common: they do not overlap where they hold data, or cloud, snow "
                "or saturation covers one wherever another is clear. Leave out the cloudiest scene."
            )
        return clear

    def pair(self, date: int, reference: int, where: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """(bands, pixels) of a date and of the reference, at some of the pixels."""
        return self.values[date].compress(where, axis=1), self.values[reference].compress(where, axis=1)


def is_held_out(rows: np.ndarray, cols: np.ndarray) -> np.ndarray:
    return uniform_at(rows, cols) < HELD_OUT_SHARE


@dataclass(frozen=True)
class Rider:
    """More to take from the same pass: `count` runs on each block, and `merge` gets its results here."""

    count: Callable[[Sequence[Block]], Any]
    merge: Callable[[Window, Any], None]


def take_survey(context: Context, scenes: Sequence[Scene], rider: Rider | None = None) -> Survey:
    """Sample scenes on one grid. The more dates, the fewer pixels, so that memory stays bounded."""
    stride = stride_for(scenes[0].grid.pixels, min(SAMPLE_SIZE, _MOST_VALUES_A_BAND // len(scenes)))
    count = rider.count if rider else None

    def pick(window: Window) -> tuple[Any, ...]:
        rows, cols = sample_positions(window.rows, window.cols, stride)
        whole, picked, extremes = [], [], []
        for scene in scenes:
            block = scene.read(window)
            picked.append(block.take(rows - window.row, cols - window.col))
            extremes.append(_extremes(block))
            whole += [block] if count else []
        imaged = [np.count_nonzero(~has_flag(block.flags, Quality.FILL)) for block in picked]
        values, usable = np.stack([b.values for b in picked]), np.stack([b.usable for b in picked])
        return rows, cols, values, usable, imaged, extremes, count(whole) if count else None

    windows = list(scenes[0].grid.window.split(context.job.settings.block_size))
    parts = []
    for index, (*part, counted) in enumerate(context.map_windows(windows, pick, "Sampling the scenes")):
        parts.append(part)
        if rider:
            rider.merge(windows[index], counted)
    *pieces, imaged, extremes = zip(*parts, strict=True)
    rows, cols, values, usable = (np.concatenate(piece, axis=-1) for piece in pieces)
    for scene, with_data, clear in zip(scenes, np.sum(imaged, axis=0), usable.sum(axis=1), strict=True):
        Coverage(rows.size, int(with_data), int(clear)).check(context, scene.metadata.name)
    order = np.lexsort((cols, rows))
    ends = np.stack([np.fmin.reduce(extremes)[..., 0], np.fmax.reduce(extremes)[..., 1]], axis=-1)
    return Survey(scenes, values.take(order, axis=-1), usable[:, order], rows[order], cols[order], ends)


def _extremes(block: Block) -> list[list[float]]:
    return [
        sorted(band.scale(float(end.reduce(stored, axis=None))) for end in (np.fmin, np.fmax))
        for band, stored in zip(block.bands, block.stored, strict=True)
    ]
