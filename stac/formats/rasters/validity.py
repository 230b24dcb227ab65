"""The masks that mark no data apart from a nodata number: inside a file, in a .msk beside it, or as an alpha band."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from isolume.core.errors import InputError, UnreadableProductError
from isolume.stac.access import file_name
from isolume.stac.access.folders import beside
from isolume.stac.formats.rasters.file import RasterFile
from isolume.stac.formats.rasters.vrt import MASK
from isolume.stac.scene.grid import Grid, Window
from isolume.stac.scene.metadata import Band


@dataclass(frozen=True)
class Validity:
    """A raster of one band that is 1 where `file` has data, and 0 where a mask hides it."""

    file: RasterFile
    indexes: tuple[int, ...]
    """The bands of `file` that are 0 where there is no data. `MASK` is GDAL's mask of the whole file."""
    grid: Grid
    evidence: str

    @property
    def href(self) -> str:
        return self.file.href

    def describe(self, index: int, name: str) -> Band:
        return Band(name, "uint8")

    def read(self, indexes: Sequence[int], window: Window) -> np.ndarray:
        return (self.file.read(self.indexes, window) > 0).all(axis=0, keepdims=True).view(np.uint8)


def masks_of(file: RasterFile, *, ask_server: bool = False) -> list[Validity]:
    """Every mask of a file. A .msk beside a URL costs a request, so it is looked for only with `ask_server`."""
    name, grid, (href, _) = file_name(file.href), file.grid, file.location
    found = [Validity(file, (MASK,), grid, f"the mask inside {name}")] if file.has_mask else []
    found += [Validity(file, (index,), grid, f"band {index} of {name} is alpha") for index in file.alpha_bands]
    side = file.sidecars.mask
    if ask_server and file.access.is_remote(href):
        with suppress(InputError):
            side = beside(href, file.access, f"{name}.msk")
    if side:
        mask = RasterFile(side, file.access)
        if (mask.grid.height, mask.grid.width) != (grid.height, grid.width):
            raise UnreadableProductError(f"the mask {file_name(side)} is not of the size of {name}. Remove it.")
        found.append(Validity(mask, tuple(mask.rasterio_dataset.indexes), grid, f"the mask {file_name(side)}"))
    return found
