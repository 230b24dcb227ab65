"""Whether a GeoTIFF's own keys can hold a CRS, and in which way."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np
from rasterio.crs import CRS
from rasterio.io import MemoryFile

from isolume.core.errors import MissingMetadataError
from isolume.stac.georeferencing import allowing_no_georeferencing
from isolume.stac.scene.grid import Grid

# The standard keys know a fixed list of projections. Esri's form adds the CRS as text, which GDAL and ArcGIS read.
_FLAVOURS: tuple[dict[str, str], ...] = ({}, {"geotiff_keys_flavor": "ESRI_PE"})
_MAX_SHIFT_PX = 0.001


@lru_cache(maxsize=16)
def crs_options(grid: Grid) -> Mapping[str, Any]:
    """Return rasterio's options that put the grid's CRS into a GeoTIFF.

    They are empty if no keys can hold it. GDAL would then drop the CRS, or write a similar one, without a word.
    """
    profile = {"driver": "GTiff", "width": 1, "height": 1, "count": 1, "dtype": "uint8", "transform": grid.transform}
    for flavour in _FLAVOURS if grid.crs else ():
        options = {"crs": grid.crs, **flavour}
        with allowing_no_georeferencing(), MemoryFile() as memory:
            memory.open(**profile, **options).close()
            data = memory.read()
        # The bytes are read from a copy, which has no sidecar.
        with allowing_no_georeferencing(), MemoryFile(data) as copy, copy.open() as dataset:
            if dataset.crs and _is_placed_alike(grid, dataset.crs):
                return options
    return {}


def needs_crs_sidecar(grid: Grid) -> bool:
    """Whether the grid has a CRS that only an .aux.xml beside the file can hold."""
    return grid.crs is not None and not crs_options(grid)


def _is_placed_alike(grid: Grid, crs: CRS) -> bool:
    if crs == grid.crs:
        return True
    rows, cols = np.meshgrid(np.linspace(0, grid.height, 5), np.linspace(0, grid.width, 5))
    try:
        there = grid.locate_in(Grid(crs, grid.transform, grid.height, grid.width), rows, cols)
    except MissingMetadataError:
        return False
    return bool(np.fmax.reduce(np.abs(np.array(there) - [rows, cols]), axis=None) < _MAX_SHIFT_PX)
