"""The slope of the ground, and the angle at which sunlight meets it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from isolume.core.quality import Quality, flag_where

MAX_INCIDENCE_DEG = 70.0
"""Beyond this, most surfaces are far from Lambertian (Pons et al. 2014)."""


@dataclass(frozen=True)
class Sun:
    """Where the sun stands, in degrees. Azimuth runs clockwise from true north."""

    elevation_deg: float
    azimuth_deg: float

    @property
    def cos_zenith(self) -> float:
        return math.sin(math.radians(self.elevation_deg))

    @property
    def tan_elevation(self) -> float:
        return math.tan(math.radians(self.elevation_deg))

    @property
    def heading(self) -> tuple[float, float]:
        """East and north of a unit step towards the sun."""
        return math.sin(math.radians(self.azimuth_deg)), math.cos(math.radians(self.azimuth_deg))


def pixel_gradient(elevation: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rise for each row and for each column, by Horn's 3 × 3 weights, of all but the outer pixels.

    Beside a void or an edge (NaN) it uses the neighbours that exist, so voids do not grow.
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
    """Some pixels of terrain under one sun. Each array is NaN, or False, where the elevation is unknown."""

    sun: Sun
    elevation_m: np.ndarray
    rise_east: np.ndarray
    """Metres up for each metre towards true east."""
    rise_north: np.ndarray
    cast_shadow: np.ndarray
    """Where other terrain hides the sun."""

    @cached_property
    def cos_slope(self) -> np.ndarray:
        return 1 / np.sqrt(1 + np.square(self.rise_east) + np.square(self.rise_north))

    @cached_property
    def cos_incidence(self) -> np.ndarray:
        """cos i = cos θz·cos s + sin θz·sin s·cos(sun azimuth − aspect), as the product of normal and sun vector."""
        east, north = (part * math.cos(math.radians(self.sun.elevation_deg)) for part in self.sun.heading)
        return (self.sun.cos_zenith - east * self.rise_east - north * self.rise_north) * self.cos_slope

    @property
    def slope_deg(self) -> np.ndarray:
        return np.degrees(np.arctan(np.hypot(self.rise_east, self.rise_north)))

    @property
    def aspect_deg(self) -> np.ndarray:
        """The direction in which the ground falls, clockwise from true north; NaN where it is level."""
        aspect = (np.degrees(np.arctan2(self.rise_east, self.rise_north)) + 180) % 360
        return np.where((self.rise_east == 0) & (self.rise_north == 0), np.float32("nan"), aspect)

    @cached_property
    def shadow(self) -> np.ndarray:
        """Where no direct sunlight arrives: the ground faces away, or is in a cast shadow."""
        return self.cast_shadow | (self.cos_incidence <= 0)

    def flags(self, max_incidence_deg: float = MAX_INCIDENCE_DEG) -> np.ndarray:
        """uint8 `Quality` flags: terrain shadow, or else grazing light."""
        grazing = (self.cos_incidence < math.cos(math.radians(max_incidence_deg))) & ~self.shadow
        return flag_where(self.shadow, Quality.TERRAIN_SHADOW) | flag_where(grazing, Quality.GRAZING_LIGHT)

    @property
    def arrays(self) -> tuple[np.ndarray, ...]:
        return self.elevation_m, self.rise_east, self.rise_north, self.cast_shadow

    def take(self, *index: np.ndarray | slice) -> "Illumination":
        """Part of it, by a mask, slices, or rows and columns."""
        return Illumination(self.sun, *(array[index] for array in self.arrays))
