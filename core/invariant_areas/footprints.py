"""What a scene shows over each invariant area: whether it is clear, and the means that the fit needs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from isolume.core.invariant_areas.correction import LitBand
from isolume.core.invariant_areas.fitting import Areas
from isolume.core.terrain.illumination import MAX_INCIDENCE_DEG, Illumination

_MIN_SEEN = 0.5
"""Scan-line gaps take up to about 0.45 of an area."""
_MAX_OBSCURED = 0.2
"""Next to much cloud, the pixels that pass as clear seldom are."""


@dataclass(frozen=True)
class Footprints:
    """What a scene shows over each invariant area. Every array has the shape (areas,).

    Attributes
    ----------
    states : mapping of str to ndarray of bool
        Which areas are `clear`, `cloudy`, `no_data`, `no_elevation` and `unlit`. Each area is one of these, and only
        clear ones have means.
    elevation_m : ndarray
        The mean height of each area's clear, sunlit pixels. [m]
    weighted_radiance, weight : mapping of str to ndarray
        The two means of `Areas`, by band name.
    """

    states: Mapping[str, np.ndarray]
    elevation_m: np.ndarray
    weighted_radiance: Mapping[str, np.ndarray]
    weight: Mapping[str, np.ndarray]

    @classmethod
    def from_totals(cls, totals: np.ndarray, points: int | np.ndarray, names: Sequence[str]) -> "Footprints":
        """Turn the `totals` of `area_totals` into means, for areas of so many `points` and bands of these `names`."""
        imaged, known, obscured, good = totals[:4] / points
        faults = {
            "no_data": imaged < _MIN_SEEN,
            "no_elevation": known < _MIN_SEEN,
            "cloudy": obscured > _MAX_OBSCURED * imaged,
            "unlit": good < _MIN_SEEN,
        }
        first = np.select(list(faults.values()), list(faults), "clear")
        means = np.where(first == "clear", totals[4:] / np.maximum(totals[3], 1), np.nan)
        return cls(
            {state: first == state for state in ("clear", *faults)},
            means[0],
            dict(zip(names, means[1::2], strict=True)),
            dict(zip(names, means[2::2], strict=True)),
        )

    def areas(self, name: str, reference: np.ndarray) -> Areas:
        """Pair the means of the band `name` with the `reference` reflectance of each area, for `solve_band`."""
        return Areas(self.weighted_radiance[name], self.weight[name], reference)


def area_totals(
    area: np.ndarray,
    count: int,
    radiance: Mapping[str, np.ndarray],
    imaged: np.ndarray,
    usable: np.ndarray,
    light: Illumination,
    bands: Mapping[str, LitBand],
    max_incidence_deg: float,
) -> np.ndarray:
    """Sum some pixels into the `count` areas that `area` assigns them to. The totals of several blocks add up.

    Every array has the shape (pixels,). `imaged` marks the pixels that hold data, and `usable` the clear ones.
    """
    known = np.isfinite(light.cos_incidence)
    good = usable & known & (light.flags(max_incidence_deg) == 0)
    sums = [np.bincount(area, where, count) for where in (imaged, imaged & known, imaged & ~usable, good)]
    light, area = light.take(good), area[good]
    sums.append(np.bincount(area, light.elevation_m, count))
    for name, band in bands.items():
        weight = band.weight(band.constants.optical_depth(light.elevation_m), light.cos_incidence)
        sums += [np.bincount(area, weight * radiance[name][good], count), np.bincount(area, weight, count)]
    return np.array(sums)


def measure_footprints(
    labels: np.ndarray,
    radiance: Mapping[str, np.ndarray],
    bands: Mapping[str, LitBand],
    light: Illumination,
    *,
    usable: np.ndarray | None = None,
    max_incidence_deg: float = MAX_INCIDENCE_DEG,
) -> Footprints:
    """Measure what an image shows over each invariant area, leaving out cloud and poorly lit slopes.

    Parameters
    ----------
    labels : ndarray of int, shape (rows, columns)
        The index of the area that each pixel lies in, counted from 0, and −1 elsewhere.
    radiance : mapping of str to ndarray, shape (rows, columns)
        Each band by name, with NaN for no data. [W m⁻² sr⁻¹ µm⁻¹]
    bands : mapping of str to LitBand
        The constants, sunlight and air mass of each band.
    light : Illumination
        The terrain under the scene's sun, on the same grid.
    usable : ndarray of bool, shape (rows, columns), optional
        The pixels that are free of cloud, shadow, snow and saturation.
    max_incidence_deg : float, optional
        Ground that the sun meets at more than this angle from its normal is left out. [degree]

    Returns
    -------
    Footprints
        The state and the means of each area.
    """
    inside = labels >= 0
    area, values = labels[inside], {name: radiance[name][inside] for name in bands}
    imaged = np.isfinite(list(values.values())).all(axis=0)
    clear, points = imaged if usable is None else imaged & usable[inside], np.bincount(area)
    totals = area_totals(area, points.size, values, imaged, clear, light.take(inside), bands, max_incidence_deg)
    return Footprints.from_totals(totals, np.maximum(points, 1), list(bands))
