"""From a grid of elevations to its slopes, sunlight and shadows."""

import numpy as np

from isolume.core.arrays import as_float32
from isolume.core.errors import InvalidParameterError, LowSunError, NoValidPixelsError
from isolume.core.terrain.illumination import Illumination, Sun, pixel_gradient
from isolume.core.terrain.shadows import Rays


def sun_rays(sun: Sun, steps_m: np.ndarray) -> Rays:
    """Return the path of sunlight over a grid.

    `steps_m` has the shape (2, 2): the metres east and north of a step of one row, and of a step of one column.
    """
    rows, cols = np.linalg.solve(steps_m.T, sun.heading) / -sun.tan_elevation
    return Rays(float(rows), float(cols))


def ground_rise(per_row: np.ndarray, per_col: np.ndarray, steps_m: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Convert the rise for each row and column into the rise for each metre east and north.

    `steps_m` is as for `sun_rays`.
    """
    (a, b), (c, d) = np.linalg.inv(steps_m).tolist()
    return a * per_row + b * per_col, c * per_row + d * per_col


def illuminate(
    elevation_m: np.ndarray, sun: Sun, pixel_size_m: float | tuple[float, float], *, cast_shadows: bool = True
) -> Illumination:
    """Compute the slope, aspect, angle of incidence and shadows of a north-up grid of elevations.

    Parameters
    ----------
    elevation_m : array_like, shape (rows, columns)
        The height of the ground, with the first row in the north and NaN for voids. [m]
    sun : Sun
        Where the sun stands. Cast shadows take its mean position if it differs from pixel to pixel.
    pixel_size_m : float or (float, float)
        The side of a pixel, or its height and width. [m]
    cast_shadows : bool, optional
        Whether to find the shadows of other terrain. Only terrain inside the grid can cast one.

    Returns
    -------
    Illumination
        The terrain under this sun, in the shape of `elevation_m`.

    Raises
    ------
    LowSunError
        If the sun is not above the horizon.

    References
    ----------
    Horn (1981), for the slopes.

    Examples
    --------
    >>> facing_south = np.array([[60.0] * 3, [30.0] * 3, [0.0] * 3])
    >>> light = illuminate(facing_south, Sun(elevation_deg=45, azimuth_deg=180), 30)
    >>> [round(float(x[1, 1]), 3) for x in (light.slope_deg, light.aspect_deg, light.cos_incidence)]
    [45.0, 180.0, 1.0]
    """
    heights, (down, across) = as_float32(elevation_m), np.broadcast_to(pixel_size_m, 2)
    if heights.ndim != 2 or min(down, across) <= 0:
        raise InvalidParameterError("give elevations as (rows, columns), and a positive pixel size")
    if np.isnan(heights).all():
        raise NoValidPixelsError("all of it is void.", "elevation_m")
    if not np.all(np.greater(sun.elevation_deg, 0)):
        raise LowSunError("the sun is not above the horizon, so no slope is lit.", "sun")
    steps_m = np.array([[0.0, -down], [across, 0.0]])
    rise = ground_rise(*pixel_gradient(np.pad(heights, 1, constant_values=np.nan)), steps_m)
    shadow = _cast_shadow(heights, sun, steps_m) if cast_shadows else np.zeros(heights.shape, bool)
    return Illumination(sun, heights, *rise, shadow)


def _cast_shadow(heights: np.ndarray, sun: Sun, steps_m: np.ndarray) -> np.ndarray:
    def read(rows: range, cols: range) -> np.ndarray:
        down, across = np.array(rows)[:, None], np.array(cols)
        inside = (down >= 0) & (down < height) & (across >= 0) & (across < width)
        return np.where(inside, heights[down.clip(0, height - 1), across.clip(0, width - 1)], np.float32("nan"))

    (height, width), (east, north) = heights.shape, map(np.mean, sun.heading)
    rays = sun_rays(Sun(np.mean(sun.elevation_deg), np.degrees(np.arctan2(east, north))), steps_m)
    relief_m = float(np.nanmax(heights) - np.nanmin(heights))
    return rays.shadow(read, range(height), range(width), relief_m, range(height if rays.along_rows else width))
