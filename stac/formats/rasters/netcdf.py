"""What GDAL leaves open of a netCDF file: which way its axes run, where it lies, and the labels along an axis."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from rasterio.crs import CRS
from rasterio.errors import CRSError

from isolume.core.errors import UnreadableProductError
from isolume.stac.scene.grid import WGS84, Grid, Window

AXIS_TAG = "NETCDF_DIM_"
"""How the tags start that give a band's place on each axis other than the two of the image."""
_EAST = re.compile(r"(?i)x|lon(gitude)?|easting")
_NORTH = re.compile(r"(?i)y|lat(itude)?|northing")
_CODE = re.compile(r"(?i)(?:\+init=)?epsg:(\d{4,6})")


@dataclass(frozen=True)
class Transposition:
    """For a variable stored as (x, y): the way from the image that GDAL gives to one with north up."""

    stored: Grid
    """GDAL's grid, whose columns run along the northings."""

    @property
    def _steps(self) -> tuple[int, int]:
        """1 or -1 for the rows and for the columns of the upright image."""
        return -1 if self.stored.transform.a > 0 else 1, -1 if self.stored.transform.e < 0 else 1

    @property
    def grid(self) -> Grid:
        old, height, width = self.stored.transform, self.stored.width, self.stored.height
        west, north = min(old.f, old.f + old.e * width), max(old.c, old.c + old.a * height)
        return Grid(self.stored.crs, type(old)(abs(old.e), 0, west, 0, -abs(old.a), north), height, width)

    def read(self, window: Window, read_stored: Callable[[Window], np.ndarray]) -> np.ndarray:
        """(bands, height, width) of a window of the upright image."""
        down, across = self._steps
        row = window.row if down > 0 else self.stored.width - window.rows.stop
        col = window.col if across > 0 else self.stored.height - window.cols.stop
        stored = read_stored(Window(col, row, window.width, window.height))
        return np.ascontiguousarray(stored.transpose(0, 2, 1)[:, ::down, ::across])


def _axis(tags: Mapping[str, str], pattern: re.Pattern[str]) -> str | None:
    """GDAL lists the attributes of a variable's axes as tags, in the form `x#units`."""
    return next((name for key in tags if "#" in key and pattern.fullmatch(name := key.partition("#")[0])), None)


def require_image_axes_last(tags: Mapping[str, str], name: str) -> None:
    """GDAL takes the last two axes for the image, whatever they are."""
    for axis in tags.get(f"{AXIS_TAG}EXTRA", "").strip("{}").split(","):
        if _EAST.fullmatch(axis) or _NORTH.fullmatch(axis):
            raise UnreadableProductError(
                f"{name} does not have the axis {axis[:40]} among its last two. Save it with time and bands first; "
                'in xarray, that is .transpose(..., "y", "x").'
            )


def is_transposed(dataset: Any, tags: Mapping[str, str], read_axis: Callable[[str], np.ndarray]) -> bool:
    """Whether the columns of GDAL's image have the coordinates of the y axis, and not those of the x axis."""
    east, north, transform = _axis(tags, _EAST), _axis(tags, _NORTH), dataset.transform
    if not (east and north) or transform.is_identity:
        return False
    centres = transform.c + transform.a * (np.arange(dataset.width) + 0.5)

    def is_along_columns(axis: str) -> bool:
        values = read_axis(axis)
        return values.shape == centres.shape and bool(np.abs(values - centres).max() < abs(transform.a) / 2)

    return not is_along_columns(east) and is_along_columns(north)


def implied_crs(dataset: Any, tags: Mapping[str, str]) -> CRS | None:
    """With no grid mapping: an EPSG code in a `crs` attribute, or WGS 84 for axes of longitude and latitude."""
    for key, text in tags.items():
        if key.lower().endswith("#crs") and (code := _CODE.fullmatch(text.strip())):
            with suppress(CRSError):
                return CRS.from_epsg(int(code[1]))
    is_degrees = "degrees_east" in tags.values() or (_axis(tags, _EAST) or "").lower().startswith("lon")
    # Longitudes given for each pixel say nothing of the axes.
    return WGS84 if is_degrees and not dataset.tags(ns="GEOLOCATION") else None


def axis_labels(path: str) -> dict[str, list[str]]:
    """The labels of each axis that has text for its values. GDAL reads those only of netCDF-4."""
    from scipy.io import netcdf_file  # it is slow to import

    labels: dict[str, list[str]] = {}
    # scipy refuses netCDF-4 and damaged headers with whatever error arises.
    with (
        suppress(TypeError, ValueError, LookupError, OverflowError, MemoryError),
        open(path, "rb") as opened,
        netcdf_file(opened, mmap=True) as file,
    ):
        for name in file.dimensions.keys() & file.variables.keys():
            if file.variables[name].typecode() == "c" and len(file.variables[name].shape) == 2:
                labels[name] = [bytes(row).strip(b"\0 ").decode(errors="replace") for row in file.variables[name][:]]
    return labels
