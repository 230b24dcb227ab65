"""Placing a raster that has ground control points instead of a geotransform."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from affine import Affine
from rasterio.crs import CRS

from isolume.stac.scene.grid import WGS84, project

type ControlPoint = tuple[float, float, float, float]
"""Column and row, from the raster's outer corner, then x and y on the ground."""

_MIN_GAIN_PIXELS = 0.05


@dataclass(frozen=True)
class Placement:
    """The affine map that fits a raster's control points best."""

    crs: CRS
    transform: Affine
    points: int
    misfit_pixels: float
    """The largest distance between a point and where the map puts it."""


def place_by_points(points: Sequence[ControlPoint], crs: CRS) -> Placement | None:
    """Fit by least squares; None unless three points span an area.

    An image is seldom straight in longitude and latitude, so for such points the local UTM zone is tried too.
    """
    table = np.array(points, float).reshape(-1, 4)
    best = _fit(table[:, :2], table[:, 2:], crs)
    if best and crs.is_geographic and best.misfit_pixels > _MIN_GAIN_PIXELS:
        lon, lat = project(crs, WGS84, table[:, 2], table[:, 3])
        middle = float(np.unwrap(lon, period=360).mean())
        utm = CRS.from_epsg((32601 if lat.mean() >= 0 else 32701) + int((middle + 180) % 360 // 6))
        other = _fit(table[:, :2], np.column_stack(project(WGS84, utm, lon, lat)), utm)
        return other if other and other.misfit_pixels < best.misfit_pixels else best
    return best


def _fit(pixels: np.ndarray, ground: np.ndarray, crs: CRS) -> Placement | None:
    if len(pixels) < 3 or not (np.isfinite(pixels).all() and np.isfinite(ground).all()):
        return None
    origin = ground[0]
    fit, _, rank, _ = np.linalg.lstsq(np.column_stack([pixels, np.ones(len(pixels))]), ground - origin)
    # Without the last bits of rounding, rasters that were cut from one grid get coinciding pixels.
    fit[:2] = np.round(fit[:2], 11 - int(np.log10(np.abs(fit[:2]).max() or 1)))
    fit[2] += origin
    transform = Affine(*fit.T.ravel().tolist())
    if rank < 3 or transform.is_degenerate:
        return None
    misfit = np.hypot(*((ground - fit[2]) @ np.linalg.inv(fit[:2]) - pixels).T).max()
    return Placement(crs, transform, len(pixels), float(misfit))
