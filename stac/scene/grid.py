"""Where pixels lie on the Earth."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pyproj
from affine import Affine
from rasterio.crs import CRS

from isolume.core.errors import MissingMetadataError, NoOverlapError, UnreadableProductError

WGS84 = CRS.from_epsg(4326)
_NOMINAL_AREA_TOLERANCE = 0.005


class Window(NamedTuple):
    """A rectangle of pixels. It may reach beyond its grid; what lies there is fill."""

    row: int
    col: int
    height: int
    width: int

    @property
    def shape(self) -> tuple[int, int]:
        return self.height, self.width

    @property
    def rows(self) -> range:
        return range(self.row, self.row + self.height)

    @property
    def cols(self) -> range:
        return range(self.col, self.col + self.width)

    def grown(self, halo: int) -> "Window":
        return Window(self.row - halo, self.col - halo, self.height + 2 * halo, self.width + 2 * halo)

    def shifted(self, rows: int, cols: int) -> "Window":
        return Window(self.row + rows, self.col + cols, self.height, self.width)

    def intersection(self, other: "Window") -> "Window | None":
        row, col = max(self.row, other.row), max(self.col, other.col)
        height = min(self.rows.stop, other.rows.stop) - row
        width = min(self.cols.stop, other.cols.stop) - col
        return Window(row, col, height, width) if height > 0 and width > 0 else None

    def within(self, outer: "Window") -> tuple[slice, slice]:
        """The slices that cut this window out of an array that covers `outer`."""
        row, col = self.row - outer.row, self.col - outer.col
        return slice(row, row + self.height), slice(col, col + self.width)

    def split(self, size: int) -> Iterator["Window"]:
        """Blocks of at most size × size, row by row."""
        for row in self.rows[::size]:
            for col in self.cols[::size]:
                yield Window(row, col, min(size, self.rows.stop - row), min(size, self.cols.stop - col))


@lru_cache(maxsize=32)
def _transformer(source: str, target: str) -> pyproj.Transformer:
    return pyproj.Transformer.from_crs(source, target, always_xy=True)


def project(source: CRS, target: CRS, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Coordinates in another CRS; NaN where they have none."""
    if source == target:
        return x, y
    try:
        x, y = _transformer(source.to_wkt(), target.to_wkt()).transform(x, y)
    except pyproj.exceptions.ProjError as error:
        raise MissingMetadataError(f"its CRS cannot be related to the other's ({error}).") from None
    return np.where(np.isfinite(x), x, np.nan), np.where(np.isfinite(y), y, np.nan)


def apply_affine(transform: Affine, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return transform.a * x + transform.b * y + transform.c, transform.d * x + transform.e * y + transform.f


@dataclass(frozen=True)
class Grid:
    """A raster's size and place. Pixel coordinates run from the outer corner: a centre is at +0.5."""

    crs: CRS | None
    transform: Affine
    height: int
    width: int

    @property
    def window(self) -> Window:
        return Window(0, 0, self.height, self.width)

    @property
    def pixels(self) -> int:
        return self.height * self.width

    @property
    def pixel_size_m(self) -> float | None:
        """The side of a square of one pixel's area, at the centre."""
        area = self.pixel_areas_m2(Window(self.height // 2, self.width // 2, 1, 1))
        return None if area is None else math.sqrt(float(np.mean(area)))

    def crop(self, window: Window) -> "Grid":
        a, b, _, d, e, _ = self.transform[:6]
        x, y = apply_affine(self.transform, np.array(window.col), np.array(window.row))
        return Grid(self.crs, Affine(a, b, float(x), d, e, float(y)), window.height, window.width)

    def to_lonlat(self, rows: np.ndarray, cols: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        if self.crs is None:
            raise MissingMetadataError("the raster has no georeferencing, which this needs.")
        return project(self.crs, WGS84, *apply_affine(self.transform, cols, rows))

    def locate_in(self, other: "Grid", rows: np.ndarray, cols: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The rows and columns of `other` at these pixel coordinates."""
        x, y = apply_affine(self.transform, cols, rows)
        if self.crs is not None and other.crs is not None:
            x, y = project(self.crs, other.crs, x, y)
            if other.crs.is_geographic:  # take the turn of the globe on which `other` lies
                middle = other.transform.c + other.transform.a * other.width / 2
                x = x - 360 * np.round((x - middle) / 360)
        cols, rows = apply_affine(~other.transform, x, y)
        return rows, cols

    def outline(self, points_a_side: int = 8) -> tuple[np.ndarray, np.ndarray]:
        """Rows and columns around the edge, anticlockwise on a north-up map."""
        step = np.arange(points_a_side) / points_a_side
        zero, one = np.zeros_like(step), np.ones_like(step)
        rows, cols = np.concatenate([step, one, 1 - step, zero]), np.concatenate([zero, step, one, 1 - step])
        return rows * self.height, cols * self.width

    def offset_in(self, other: "Grid") -> tuple[int, int] | None:
        """The row and column of `other` where this grid starts, if their pixels coincide."""
        rows, cols = np.array([0.0, 0, self.height, self.height]), np.array([0.0, self.width, 0, self.width])
        there = np.array(self.locate_in(other, rows, cols)) - [rows, cols]
        offset = np.round(there[:, :1])
        return (int(offset[0, 0]), int(offset[1, 0])) if np.all(np.abs(there - offset) < 1e-3) else None

    def overlap(self, other: "Grid") -> Window:
        """The smallest window of this grid that holds all of it that `other` covers."""
        if self.crs is None or other.crs is None:
            if (self.height, self.width) != (other.height, other.width):
                raise NoOverlapError(
                    "a raster with no georeferencing can only be matched with one of the same size, but these "
                    f"are {self.width} × {self.height} and {other.width} × {other.height} pixels."
                )
            return self.window
        # Either outline alone can mislead: a far or worldwide one does not project sensibly.
        rows, cols = other.locate_in(self, *other.outline(32))
        mine = np.meshgrid(np.linspace(0, self.height, 33), np.linspace(0, self.width, 33))
        covered = other.contains(*self.locate_in(other, *mine))
        found = None
        if covered.all():
            found = self.window
        elif np.isfinite(rows).all() and (covered.any() or self.contains(rows, cols).any() or self._crosses(other)):
            top, left = math.floor(rows.min() + 1e-3), math.floor(cols.min() + 1e-3)
            bottom, right = math.ceil(rows.max() - 1e-3), math.ceil(cols.max() - 1e-3)
            found = self.window.intersection(Window(top, left, bottom - top, right - left))
        elif covered.any():
            found = self.window
        if found is None:
            raise NoOverlapError(f"they do not overlap: one is {self.place()}, and the other {other.place()}.")
        return found

    def _crosses(self, other: "Grid") -> bool:
        return bool(self.contains(*other.locate_in(self, *other.outline(2048))).any())

    def contains(self, rows: np.ndarray, cols: np.ndarray) -> np.ndarray:
        return (rows >= 0) & (rows <= self.height) & (cols >= 0) & (cols <= self.width)

    def centre_lonlat(self) -> tuple[float, float]:
        lon, lat = self.to_lonlat(np.array([self.height / 2]), np.array([self.width / 2]))
        return float(lon[0]), float(lat[0])

    def place(self) -> str:
        lon, lat = self.centre_lonlat()
        return f"around {abs(lat):.2f}°{'S' if lat < 0 else 'N'} {abs(lon):.2f}°{'W' if lon < 0 else 'E'}"

    def pixel_areas_m2(self, window: Window) -> np.ndarray | float | None:
        """The ground area of each pixel; one number where it is the same for all; None with no CRS.

        Where the projection's own area is within 0.5% of the ellipsoid's, as in UTM, that is used, so
        that areas equal the pixel counts that a GIS gives.
        """
        if self.crs is None:
            return None
        nominal, areas = _area_lattice(self)
        if nominal is not None:
            return nominal
        knots = np.linspace(0, 1, len(areas))
        rows, cols = (np.array(window.rows) + 0.5) / self.height, (np.array(window.cols) + 0.5) / self.width
        by_row = np.array([np.interp(rows, knots, column) for column in areas.T]).T
        return np.array([np.interp(cols, knots, row) for row in by_row])


@lru_cache(maxsize=16)
def _area_lattice(grid: Grid) -> tuple[float | None, np.ndarray]:
    """The nominal pixel area if it can be trusted, and true pixel areas on a lattice over the grid."""
    rows, cols = np.meshgrid(np.linspace(0, grid.height, 33), np.linspace(0, grid.width, 33), indexing="ij")
    geod = pyproj.Geod(ellps="WGS84")
    down, _, height = geod.inv(*grid.to_lonlat(rows - 0.5, cols), *grid.to_lonlat(rows + 0.5, cols))
    across, _, width = geod.inv(*grid.to_lonlat(rows, cols - 0.5), *grid.to_lonlat(rows, cols + 0.5))
    areas = np.abs(height * width * np.sin(np.radians(down - across)))
    known = np.isfinite(areas)
    if not known.any():
        raise UnreadableProductError(
            "the raster's georeferencing places it nowhere on the Earth. Check its CRS, and its geotransform or world "
            "file."
        )
    if grid.crs is not None and grid.crs.is_projected:
        nominal = abs(grid.transform.determinant) * grid.crs.linear_units_factor[1] ** 2
        if np.all(np.abs(areas[known] / nominal - 1) < _NOMINAL_AREA_TOLERANCE):
            return nominal, areas
    return None, np.where(known, areas, np.nanmedian(areas))
