"""The slope of the ground, and the angle at which sunlight meets it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from isolume.core.arrays import Numbers, as_numbers
from isolume.core.quality import Quality, flag_where

MAX_INCIDENCE_DEG = 70.0
"""Beyond this, most surfaces are far from Lambertian (Pons et al. 2014)."""


@dataclass(frozen=True)
class Sun:
    """Where the sun stands. Each angle is a number, or an array with one for each pixel.

    Attributes
    ----------
    elevation_deg : float or ndarray
        Its height above the horizon. [degree]
    azimuth_deg : float or ndarray
        Its direction, clockwise from true north. [degree]
    """

    elevation_deg: Numbers
    azimuth_deg: Numbers

    @property
    def cos_zenith(self) -> Numbers:
        """The cosine of its angle from the vertical."""
        return as_numbers(np.sin(np.radians(self.elevation_deg)))

    @property
    def tan_elevation(self) -> Numbers:
        """The tangent of its height, which is how far sunlight falls in each metre that it travels over the ground."""
        return as_numbers(np.tan(np.radians(self.elevation_deg)))

    @property
    def heading(self) -> tuple[Numbers, Numbers]:
        """The east and north parts of a level step of one metre towards the sun."""
        azimuth = np.radians(self.azimuth_deg)
        return as_numbers(np.sin(azimuth)), as_numbers(np.cos(azimuth))


def pixel_gradient(elevation: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the rise for each row and for each column, by the 3 × 3 weights of Horn (1981).

    The results lack the outer pixels of `elevation`. Beside NaN the neighbours that exist are used, so voids do not
    grow.
    """
    down, across = elevation[2:] - elevation[:-2], elevation[:, 2:] - elevation[:, :-2]
    per_row = (down[:, :-2] + down[:, 2:] + 2 * down[:, 1:-1]) * np.float32(1 / 8)
    per_col = (across[:-2] + across[2:] + 2 * across[1:-1]) * np.float32(1 / 8)
    if np.isnan(elevation.min()):
        void = np.isnan(elevation[1:-1, 1:-1])
        rows, cols = np.nonzero(np.isnan(per_row + per_col) & ~void)
        around = np.lib.stride_tricks.sliding_window_view(elevation, (3, 3))[rows, cols]
        per_row[rows, cols], per_col[rows, cols] = _partial_rise(around), _partial_rise(around.swapaxes(1, 2))
        per_row[void] = per_col[void] = np.nan
    return per_row, per_col


def _partial_rise(around: np.ndarray) -> np.ndarray:
    """Horn's weighted mean of those of the six steps down a 3 × 3 neighbourhood that are known."""
    steps = np.diff(around, axis=1)
    weights = np.isfinite(steps) * np.array([1, 2, 1], np.float32)
    with np.errstate(invalid="ignore"):
        return np.nansum(steps * weights, axis=(1, 2)) / weights.sum(axis=(1, 2))


@dataclass(frozen=True)
class Illumination:
    """Terrain under one sun. The arrays have one shape, and are NaN or False where the elevation is unknown.

    Attributes
    ----------
    sun : Sun
        Where the sun stands.
    elevation_m : ndarray
        The height of the ground. [m]
    rise_east, rise_north : ndarray
        How far the ground rises in each metre towards true east and true north. [m per m]
    cast_shadow : ndarray of bool
        Where other terrain hides the sun.
    """

    sun: Sun
    elevation_m: np.ndarray
    rise_east: np.ndarray
    rise_north: np.ndarray
    cast_shadow: np.ndarray

    @cached_property
    def cos_slope(self) -> np.ndarray:
        """The cosine of the slope."""
        return 1 / np.sqrt(1 + np.square(self.rise_east) + np.square(self.rise_north))

    @cached_property
    def cos_incidence(self) -> np.ndarray:
        """The cosine of the angle between the sun and the ground's normal.

        It is cos i = cos θz·cos s + sin θz·sin s·cos(sun azimuth − aspect), where s is the slope.
        """
        east, north = (part * as_numbers(np.cos(np.radians(self.sun.elevation_deg))) for part in self.sun.heading)
        return (self.sun.cos_zenith - east * self.rise_east - north * self.rise_north) * self.cos_slope

    @property
    def slope_deg(self) -> np.ndarray:
        """The slope, in degrees from level."""
        return np.degrees(np.arctan(np.hypot(self.rise_east, self.rise_north)))

    @property
    def aspect_deg(self) -> np.ndarray:
        """The direction in which the ground falls, in degrees clockwise from true north. It is NaN on level ground."""
        aspect = (np.degrees(np.arctan2(self.rise_east, self.rise_north)) + 180) % 360
        return np.where((self.rise_east == 0) & (self.rise_north == 0), np.float32("nan"), aspect)

    @cached_property
    def shadow(self) -> np.ndarray:
        """Where no direct sunlight arrives: the ground faces away, or is in a cast shadow."""
        return self.cast_shadow | (self.cos_incidence <= 0)

    def flags(self, max_incidence_deg: float = MAX_INCIDENCE_DEG) -> np.ndarray:
        """Return uint8 `Quality` flags: terrain shadow, or else grazing light beyond `max_incidence_deg`."""
        grazing = (self.cos_incidence < math.cos(math.radians(max_incidence_deg))) & ~self.shadow
        return flag_where(self.shadow, Quality.TERRAIN_SHADOW) | flag_where(grazing, Quality.GRAZING_LIGHT)

    @property
    def arrays(self) -> tuple[np.ndarray, ...]:
        """The four arrays, in the order in which the class takes them."""
        return self.elevation_m, self.rise_east, self.rise_north, self.cast_shadow

    def take(self, *index: np.ndarray | slice) -> "Illumination":
        """Return the part at `index`, which is a mask, slices, or rows and columns."""
        angles = (x[index] if np.ndim(x) else x for x in (self.sun.elevation_deg, self.sun.azimuth_deg))
        return Illumination(Sun(*angles), *(array[index] for array in self.arrays))
