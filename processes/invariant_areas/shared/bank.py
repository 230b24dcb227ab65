"""The bank of invariant areas: rasters on the MODIS grid, in which each stable pixel is one area."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from isolume.core.errors import NoOverlapError, WrongQuantityError, naming_input
from isolume.core.invariant_areas.moments import find_invariant_pixels
from isolume.core.linear import Linear
from isolume.core.radiometry.quantity import Quantity
from isolume.core.statistics.sampling import uniform_at
from isolume.core.terrain.illumination import Sun
from isolume.processes.invariant_areas.shared.criteria import Limits
from isolume.processes.runtime.context import Context
from isolume.processes.runtime.output import Arrays
from isolume.processes.terrain.shared.dem import Dem
from isolume.processes.terrain.shared.relief import Relief, compass_of
from isolume.stac.scene import Scene
from isolume.stac.scene.grid import Grid, Window
from isolume.stac.writing.layer import Layer, MapClass, band_layer

MAX_AREAS = 2000
SHADOW_HALO = 128
_CLASSES = {0: MapClass("varies", "D9D9D9"), 1: MapClass("invariant", "1B7837")}


@dataclass(frozen=True)
class BankBuilder:
    """Works out a window of the bank from all dates, one date in memory at a time."""

    dates: Sequence[tuple[Scene, Mapping[Window, Sun]]]
    cells: Sequence[Window]
    limits: Limits
    max_deviation: Mapping[str, float]
    min_dates: int
    dem: Dem | None

    @property
    def layers(self) -> list[Layer]:
        bands = [replace(band, file=None, sources={}) for band in self.dates[0][0].bands.values()]
        return [
            Layer("pifs", "Invariant areas", "uint8", 255, role="classification", classes=_CLASSES),
            *(band_layer(band, Quantity.SURFACE_REFLECTANCE) for band in bands),
            *(
                Layer(f"{b.name}_sd", f"Deviation of {b.name} over time", "int16", -9999, Linear(1e-4), role="metadata")
                for b in bands
            ),
            Layer("dates", "Usable dates", "uint16", None, role="metadata"),
        ]

    def __call__(self, window: Window) -> Arrays:
        arrays = {layer.key: np.full(window.shape, layer.nodata or 0, layer.dtype) for layer in self.layers}
        for cell in self.cells:
            if part := window.intersection(cell):
                found = self._part(part, cell)
                for layer in self.layers:
                    arrays[layer.key][part.within(window)] = layer.encode(found[layer.key])
        return arrays

    def _part(self, window: Window, cell: Window) -> Arrays:
        names, limits = list(self.max_deviation), list(self.max_deviation.values())
        found = find_invariant_pixels(self._screened(window, cell), limits, min_dates=self.min_dates)
        return {
            "pifs": np.where(found.judged, found.invariant, np.uint8(255)),
            **dict(zip(names, found.mean, strict=True)),
            **{f"{name}_sd": deviation for name, deviation in zip(names, found.deviation, strict=True)},
            "dates": np.minimum(found.dates, 65535),
        }

    def _screened(self, window: Window, cell: Window) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Each date's reflectance, and its pixels that pass every criterion."""
        terrain = self.dem and (_held(self.dem, cell.grown(SHADOW_HALO)), compass_of(self.dem.scene.grid.crop(cell)))
        for scene, suns in self.dates:
            look = self.limits.look(scene, window)
            good = look.good
            if terrain and cell in suns and good.any():
                light = Relief(terrain[0], suns[cell], terrain[1]).read(window)
                good &= (light.flags(self.limits.max_incidence_deg) == 0) & np.isfinite(light.cos_incidence)
            yield np.where(look.imaged, look.values, np.float32("nan")), good


def _held(dem: Dem, window: Window) -> Dem:
    """The DEM with one window in memory, so that it is resampled once and not for each date."""
    heights = dem.read(window)

    def compute(wanted: Window) -> tuple[list[np.ndarray], np.ndarray]:
        found = np.full(wanted.shape, np.nan, np.float32)
        if common := wanted.intersection(window):
            found[common.within(wanted)] = heights[common.within(window)]
        return [found], np.zeros(wanted.shape, np.uint8)

    return replace(dem, scene=dem.scene.derive(compute, Quantity.MAP), extent=window)


@dataclass(frozen=True)
class Bank:
    """The areas of a bank that lie on a scene's grid, by their pixel in the bank."""

    scene: Scene
    rows: np.ndarray
    cols: np.ndarray
    reflectance: Mapping[str, np.ndarray]

    @property
    def ids(self) -> list[str]:
        return [f"r{row}c{col}" for row, col in zip(self.rows, self.cols, strict=True)]

    def held_out(self, share: float) -> np.ndarray:
        """Mark a share of the areas as held out. The choice depends on their places, so every scene gets the same."""
        return uniform_at(self.rows, self.cols) < share

    def points(self, grid: Grid) -> tuple[np.ndarray, np.ndarray]:
        """Spread points evenly over each area, about one for each pixel of `grid`.

        Returns their rows and columns in that grid, each of the shape (areas, points).
        """
        side = min(16, math.ceil((self.scene.grid.pixel_size_m or 1) / (grid.pixel_size_m or 1) - 0.01))
        down, across = (np.indices((max(side, 1),) * 2).reshape(2, -1) + 0.5) / max(side, 1)
        found = self.scene.grid.locate_in(grid, self.rows[:, None] + down, self.cols[:, None] + across)
        rows, cols = (np.floor(np.nan_to_num(at, nan=-1)).astype(np.int32) for at in found)
        return rows, cols


def open_bank(context: Context, reference: Any, scene: Scene) -> Bank:
    """Read the areas of a bank that lie in a scene. Beyond `MAX_AREAS`, a seeded subset is kept."""
    if isinstance(reference, dict) and isinstance(reference.get("item"), dict):  # the whole results document
        reference = reference["item"]
    source = context.open_raster(reference, "pias")
    bank_grid, grid = source.grid, scene.grid

    def find(window: Window) -> np.ndarray:
        values = source.read(window).values
        rows, cols = np.nonzero(np.isfinite(values).all(axis=0))
        found = np.vstack([rows + window.row, cols + window.col, values[:, rows, cols]])
        return _thinned(found[:, grid.contains(*bank_grid.locate_in(grid, found[0] + 0.5, found[1] + 0.5))])

    with naming_input("pias"):
        if "pia-extract" not in source.metadata.corrections:
            raise WrongQuantityError(
                f"{source.metadata.name} is not a bank of invariant areas. Give the item of pia-extract, or its id."
            )
        try:
            windows = list(bank_grid.overlap(grid).split(1024))
        except NoOverlapError as error:
            raise NoOverlapError(f"the bank of invariant areas and {scene.metadata.name}: {error.message}") from None
        found = _thinned(np.hstack(list(context.map_windows(windows, find, "Reading the invariant areas"))))
        if not found.size:
            raise NoOverlapError(f"no invariant area of the bank lies in {scene.metadata.name}. Extract a bank for it.")
    context.note(*source.metadata.notices)
    found = found[:, np.lexsort((found[1], found[0]))]
    return Bank(source, found[0].astype(int), found[1].astype(int), dict(zip(source.names, found[2:], strict=True)))


def _thinned(areas: np.ndarray) -> np.ndarray:
    return areas[:, np.argsort(uniform_at(areas[0], areas[1], seed=1), kind="stable")[:MAX_AREAS]]
