"""Passes that reduce scenes to small statistics. None depends on the block size."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from isolume.core.errors import NoValidPixelsError
from isolume.core.linear import Linear
from isolume.core.quality import Quality, has_flag
from isolume.core.radiometry.quantity import Quantity
from isolume.core.statistics.histogram import Histogram, count_levels, has_levels
from isolume.core.statistics.sampling import sample_positions, stride_for, uniform_at
from isolume.processes.context import Context
from isolume.stac.block import Block
from isolume.stac.grid import Window
from isolume.stac.scene import Scene
from isolume.stac.writing.layer import Layer

SAMPLE_SIZE = 250_000
_MOSTLY_EXCLUDED = 0.5


@dataclass(frozen=True)
class Coverage:
    """How many pixels were looked at, how many of them hold data, and how many may enter statistics."""

    pixels: int
    imaged: int
    usable: int

    def check(self, context: Context, name: str, *, warn: bool = True) -> None:
        """Refuse if nothing is usable, and warn if little is."""
        if not self.imaged:
            raise NoValidPixelsError(f"{name} has no valid pixels: all are nodata (fill).")
        if not self.usable:
            raise NoValidPixelsError(
                f"{name} has no valid pixels: all are cloud, shadow, snow, saturated or masked. "
                "Use another scene, or change `mask`."
            )
        if warn and self.usable < _MOSTLY_EXCLUDED * self.imaged:
            context.warn(
                "mostly-excluded",
                f"{1 - self.usable / self.imaged:.0%} of {name} is cloud, shadow, snow, saturated or masked. "
                "Thin cloud that was not flagged may affect the result; a clearer scene is safer.",
            )


def _coverage(block: Block) -> np.ndarray:
    return np.array(
        [block.flags.size, np.count_nonzero(~has_flag(block.flags, Quality.FILL)), np.count_nonzero(block.usable)]
    )


def histograms(
    context: Context, scene: Scene, steps: Sequence[float], message: str
) -> tuple[dict[str, Histogram], Coverage]:
    """Each band's histogram over the usable pixels, in the scene's quantity.

    It is exact for 8- and 16-bit data. Other types are rounded to 65,535 multiples of the band's `steps`.
    """
    bands = list(scene.bands.values())
    rounding = [
        None if has_levels(band.dtype) else Layer("", "", "int16", -32768, Linear(step))
        for band, step in zip(bands, steps, strict=True)
    ]

    def count(window: Window) -> list[np.ndarray]:
        block = scene.read(window)
        clear = block if block.usable.all() else block.take(block.usable)
        levels = (
            stored.astype(band.dtype, copy=False) if layer is None else layer.encode(clear[band.name])
            for stored, band, layer in zip(clear.stored, bands, rounding, strict=True)
        )
        return [_coverage(block), *map(count_levels, levels)]

    totals: list[np.ndarray] = []
    for counts in context.map_blocks(scene.grid, count, message):
        totals = [total + more for total, more in zip(totals, counts, strict=True)] if totals else counts
    coverage = Coverage(*totals[0].tolist())
    coverage.check(context, scene.metadata.name)
    found = {
        band.name: Histogram.from_counts(counts, (layer or band).dtype, (layer or band).scale)
        for band, layer, counts in zip(bands, rounding, totals[1:], strict=True)
    }
    return found, coverage


@dataclass(frozen=True)
class Sample:
    """The same pixels of several scenes, usable in all of them, in row order."""

    values: Sequence[np.ndarray]
    """For each scene, float32 (bands, pixels)."""
    rows: np.ndarray
    cols: np.ndarray
    coverage: Coverage

    def held_out(self, share: float = 0.3) -> np.ndarray:
        """A seeded choice of pixels to keep out of a fit, and judge it on."""
        return uniform_at(self.rows, self.cols) < share


def sample(context: Context, scenes: Sequence[Scene], message: str, size: int = SAMPLE_SIZE) -> Sample:
    """An even, seeded sample of scenes on one grid: all their pixels, if there are no more than `size`."""
    grid = scenes[0].grid
    stride = stride_for(grid.pixels, size)

    def pick(window: Window) -> tuple[np.ndarray, np.ndarray, list[np.ndarray], np.ndarray]:
        rows, cols = sample_positions(window.rows, window.cols, stride)
        blocks = [scene.read(window).take(rows - window.row, cols - window.col) for scene in scenes]
        usable = np.logical_and.reduce([block.usable for block in blocks])
        imaged = ~np.logical_or.reduce([has_flag(block.flags, Quality.FILL) for block in blocks])
        counts = np.array([*map(_coverage, blocks), [rows.size, imaged.sum(), usable.sum()]])
        return rows[usable], cols[usable], [block.take(usable).values for block in blocks], counts

    row_parts, col_parts, value_parts, count_parts = zip(*context.map_blocks(grid, pick, message), strict=True)
    *each, together = (Coverage(*counts) for counts in np.sum(count_parts, axis=0).tolist())
    for scene, coverage in zip(scenes, each, strict=True):
        coverage.check(context, scene.metadata.name, warn=scene.quantity is not Quantity.MAP)
    if not together.usable:
        cause = "have no clear pixel in common" if together.imaged else "do not overlap where they hold data"
        raise NoValidPixelsError(f"{' and '.join(scene.metadata.name for scene in scenes)} {cause}.")
    rows, cols = np.concatenate(row_parts), np.concatenate(col_parts)
    order = np.lexsort((cols, rows))
    values = [np.concatenate(parts, axis=1).take(order, axis=1) for parts in zip(*value_parts, strict=True)]
    return Sample(values, rows[order], cols[order], together)
