"""The pixels of a VRT, put together from those of its sources."""

import math
from collections.abc import Mapping, Sequence
from typing import Protocol

import numpy as np

from isolume.core.linear import Linear
from isolume.stac.formats.rasters.vrt import MASK, Vrt, VrtSource
from isolume.stac.scene.grid import Grid, Window
from isolume.stac.scene.metadata import Band

_MAX_SIDE_READ = 2048


class SourceRaster(Protocol):
    """The raster of a source."""

    @property
    def grid(self) -> Grid: ...

    def describe(self, index: int, name: str) -> Band: ...

    def read(self, indexes: Sequence[int], window: Window) -> np.ndarray: ...


def compose(
    vrt: Vrt, index: int, window: Window, rasters: Mapping[str, SourceRaster], dtype: str, nodata: float | None
) -> np.ndarray:
    """A window of one band, or of the mask. Later sources cover earlier ones, and where none lies it is `nodata`."""
    sources = vrt.mask if index == MASK else vrt.bands[index - 1]
    with np.errstate(invalid="ignore", over="ignore"):
        out = np.full(window.shape, 255 if index == MASK and not sources else nodata or 0).astype(dtype)
        for source in (source for source in sources if source.touches(window)):
            if source.index != MASK:
                rasters[source.href].describe(source.index, "of a VRT")  # it refuses a band that is not there
            _paint(out, window, source, rasters[source.href])
    return out


def _paint(out: np.ndarray, window: Window, source: VrtSource, raster: SourceRaster) -> None:
    """Put one source's pixels into `out`, which covers `window`, each from the nearest pixel."""
    whole = raster.grid.window
    taken = source.taken or whole
    placed = source.placed or (0, 0, *taken[2:])
    side = max(1, int(_MAX_SIDE_READ / max(1, taken[2] / placed[2], taken[3] / placed[3])))
    for part in window.split(side):
        targets, origins = [], []
        for axis, places in enumerate((part.rows, part.cols)):
            share = (np.array(places) + 0.5 - placed[axis]) / placed[axis + 2]
            origin = np.floor(taken[axis] + share * taken[axis + 2] + 1e-6).astype(np.int64)
            [inside] = np.nonzero((share >= 0) & (share < 1) & (origin >= 0) & (origin < whole.shape[axis]))
            targets.append(slice(inside[0], inside[-1] + 1) if inside.size else slice(0))
            origins.append(origin[inside])
        rows, cols = origins
        if not rows.size or not cols.size:
            continue
        area = Window(int(rows[0]), int(cols[0]), int(rows[-1] - rows[0]) + 1, int(cols[-1] - cols[0]) + 1)
        is_same_size = taken[2:] == placed[2:]
        picked = np.s_[:, :] if is_same_size else np.ix_(rows - area.row, cols - area.col)
        values = raster.read([source.index], area)[0][picked]
        shown = raster.read([MASK], area)[0][picked] != 0 if source.uses_mask else np.ones(values.shape, bool)
        if source.nodata is not None:
            shown &= ~np.isnan(values) if math.isnan(source.nodata) else values != source.nodata
        values = values if source.scale == Linear() else source.scale(values.astype(float))
        if out.dtype.kind != "f" and values.dtype != out.dtype:  # as GDAL converts
            values = np.floor(np.nan_to_num(values.astype(float)) + 0.5).clip(
                np.iinfo(out.dtype).min, np.iinfo(out.dtype).max
            )
        np.copyto(out[part.within(window)][*targets], values, casting="unsafe", where=shown)
