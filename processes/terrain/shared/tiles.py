"""The files of a DEM: their unit, their voids, and joining them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from isolume.core.errors import WrongQuantityError
from isolume.core.radiometry.quantity import Quantity
from isolume.stac.access import Access
from isolume.stac.formats.rasters import RasterFile
from isolume.stac.scene import Pixels, Scene
from isolume.stac.scene.grid import Grid, Window
from isolume.stac.scene.metadata import Band

ELEVATION = Band("elevation")
METRES_IN = {"m": 1.0, "ft": 0.3048, "dm": 0.1, "cm": 0.01, "mm": 0.001, "km": 1000.0}
_WORDS = {"foot": "ft", "feet": "ft", "decim": "dm", "centim": "cm", "millim": "mm", "kilom": "km", "met": "m"}
_LOWEST_LAND_M = -500
_VOID_CODES = (9999, 32767, 65535)


def elevation_band(tile: Scene) -> Scene:
    """The band that holds elevations."""
    named = [name for name in ("elevation", "data", "dem") if name in tile.bands]
    if len(tile.bands) > 1 and not named:
        raise WrongQuantityError(
            f"{tile.metadata.name} is not a DEM: it has the bands {', '.join(tile.names)}, and not one of elevations."
        )
    return tile.select((named or tile.names)[:1])


def declared_unit(tile: Scene, access: Access) -> str | None:
    """The unit of height that the file states for its band, or in its CRS."""
    file = tile.bands[tile.names[0]].file
    stated = RasterFile(file, access).rasterio_dataset.units[0] if file else None
    _, vertical, rest = (tile.grid.crs.to_wkt() if tile.grid.crs else "").partition("VERT_CS")
    text = (stated or (rest.partition('UNIT["')[2].partition('"')[0] if vertical else "")).strip().lower()
    return text if text in METRES_IN else next((unit for word, unit in _WORDS.items() if word in text), None)


def in_metres(tile: Scene, unit: str) -> Scene:
    """With NaN for voids, also where the file does not declare the number that marks them."""

    def compute(window: Window) -> Pixels:
        metres = tile.read(window).values[0]
        if np.fmax.reduce(metres, axis=None) >= _VOID_CODES[0]:
            metres[(metres > 1e8) | (np.isin(metres, _VOID_CODES) & (unit == "m"))] = np.nan
        if unit != "m":
            metres[np.isin(metres, (-9999, -32767, -32768)) | (metres < -1e8)] = np.nan
            metres *= np.float32(METRES_IN[unit])
        np.copyto(metres, np.nan, where=metres < _LOWEST_LAND_M)
        return [metres], np.zeros(window.shape, np.uint8)

    return tile.derive(compute, Quantity.MAP, [ELEVATION])


def join_aligned(tiles: Sequence[Scene]) -> list[Scene]:
    """Tiles whose pixels line up become one raster before any resampling, so that no seam shows as a slope."""
    groups: list[list[tuple[Scene, Window]]] = []
    for tile in tiles:
        for group in groups:
            first = group[0][0].grid
            if first.crs == tile.grid.crs and (offset := tile.grid.offset_in(first)) is not None:
                group.append((tile, tile.grid.window.shifted(*offset)))
                break
        else:
            groups.append([(tile, tile.grid.window)])
    joined = []
    for group in groups:
        whole = bounding([place for _, place in group])
        grid = group[0][0].grid.crop(whole)
        joined.append(overlay([(tile, place.shifted(-whole.row, -whole.col)) for tile, place in group], grid))
    return joined


def overlay(layers: Sequence[tuple[Scene, Window]], grid: Grid) -> Scene:
    """Elevations on `grid`, each layer within its window. Later layers fill the voids of earlier ones."""
    placed = [(layer.on_grid(grid), place) for layer, place in layers]

    def compute(window: Window) -> Pixels:
        metres = None
        for layer, place in placed:
            if (part := window.intersection(place)) is None:
                continue
            found = layer.source(part, layer.names)[0][0]
            if metres is None and part == window:
                metres = found
                continue
            metres = np.full(window.shape, np.nan, np.float32) if metres is None else metres
            target = metres[part.within(window)]
            np.copyto(target, found, where=np.isnan(target))
        metres = np.full(window.shape, np.nan, np.float32) if metres is None else metres
        return [metres], np.zeros(window.shape, np.uint8)

    return replace(layers[0][0], grid=grid).derive(compute, Quantity.MAP, [ELEVATION])


def bounding(windows: Sequence[Window]) -> Window:
    """The smallest window that holds them all."""

    def both(a: Window, b: Window) -> Window:
        row, col = min(a.row, b.row), min(a.col, b.col)
        return Window(row, col, max(a.rows.stop, b.rows.stop) - row, max(a.cols.stop, b.cols.stop) - col)

    return reduce(both, windows)
