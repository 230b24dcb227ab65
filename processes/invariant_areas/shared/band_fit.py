"""The atmosphere of each band from the invariant areas, with the range and tolerance checks."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from isolume.core.errors import AssumptionError
from isolume.core.invariant_areas.fitting import RETRY_FACTOR, AreaFit, Areas, fit_areas
from isolume.core.statistics.lines import rmse
from isolume.processes.invariant_areas.shared.bands import BandAtmosphere, LitBand

type Range = tuple[float, float]

_MIN_DEPTH = -0.05
"""Skylight, which the model leaves out, makes up for most of the beam's loss, so true fits come near 0. A little less
allows for error in the calibration."""
_DEPTH_MARGIN = 0.15
_PATH_MARGIN = 0.07
"""As top-of-atmosphere reflectance."""


@dataclass(frozen=True)
class Checks:
    """What the fit of one band must meet. A strict range refuses; another only does so far beyond it."""

    tolerance: float
    min_areas: int
    path_range: Range
    depth_range: Range
    strict_path: bool
    strict_depth: bool


@dataclass(frozen=True)
class BandSolution:
    """One band's fit. `used` runs over all areas."""

    atmosphere: BandAtmosphere
    used: np.ndarray
    tolerance_factor: float
    beyond_range: list[str]
    details: dict[str, Any]


def corrected_means(areas: Areas, band: LitBand, air: BandAtmosphere) -> np.ndarray:
    return areas.reflectance(air.path_radiance, math.exp(-band.air_mass * air.optical_depth))


def solve_band(
    name: str,
    band: LitBand,
    areas: Areas,
    elevation_m: np.ndarray,
    offered: np.ndarray,
    checks: Checks,
    cos_zenith: float,
) -> BandSolution:
    """Fit on the `offered` areas, or refuse."""
    white = band.irradiance * cos_zenith / math.pi
    widest_depth = (min(_MIN_DEPTH, checks.depth_range[0]), checks.depth_range[1] + _DEPTH_MARGIN)
    widest_path = (min(checks.path_range[0], 0) - _PATH_MARGIN * white, checks.path_range[1] + _PATH_MARGIN * white)
    height = float(np.median(elevation_m[offered]))
    standard = band.constants.optical_depth(height)
    fit = fit_areas(
        areas.take(offered),
        band.air_mass,
        checks.tolerance,
        checks.min_areas,
        widest_path,
        (widest_depth[0] - standard, widest_depth[1] - standard),
        checks.depth_range[0] - standard,
    )
    _require_enough(name, fit, checks)
    used = offered.copy()
    used[offered] = fit.used
    depth = round(standard + fit.corrector, 9)

    beyond = []
    for label, value, usual, widest, strict in (
        ("path radiance", fit.path_radiance, checks.path_range, widest_path, checks.strict_path),
        ("optical depth", depth, checks.depth_range, widest_depth, checks.strict_depth),
    ):
        told = f"{label} of {name} is {value:.3g}, outside its range of {usual[0]:g} to {usual[1]:g}"
        low, high = usual if strict else widest
        if not low <= value <= high:
            raise AssumptionError(
                f"the fitted {told}. There may be too much thin cloud or haze, or the calibration or the bank may be "
                f"wrong. If such air is normal here, set {label.replace(' ', '_')}_range."
            )
        if not usual[0] <= value <= usual[1]:
            beyond.append(label)
    air = BandAtmosphere(fit.path_radiance, fit.corrector, by_elevation=True)
    details = {
        "path_reflectance": fit.path_radiance / white,
        "optical_depth": depth,
        "elevation": height,
        "pias_used": int(used.sum()),
        "pias_rejected": int(offered.sum() - used.sum()),
        "tolerance": checks.tolerance * fit.tolerance_factor,
        "tolerance_factor": fit.tolerance_factor,
        "rmse": rmse(corrected_means(areas, band, air)[used], areas.reference[used]),
        "reference_spread": float(areas.reference[used].std()),
        "in_range": not beyond,
        "path_radiance_range": checks.path_range,
        "optical_depth_range": checks.depth_range,
    }
    return BandSolution(air, used, fit.tolerance_factor, beyond, details)


def _require_enough(name: str, fit: AreaFit, checks: Checks) -> None:
    if not fit.enough:
        raise AssumptionError(
            f"too few invariant areas agree with the bank in {name}: {fit.used.sum()} of {fit.used.size} are within "
            f"{RETRY_FACTOR} × the tolerance of {checks.tolerance:g}, under any plausible atmosphere. There is "
            "probably too much cloud, haze or snow, or else the calibration is wrong. Use another scene, or `dos3`."
        )


def interpolate_atmosphere(
    band: LitBand, fitted: Mapping[LitBand, BandAtmosphere], elevation_m: float
) -> BandAtmosphere:
    """For a band that MODIS has nothing like: path reflectance and optical depth between those of its neighbours."""
    known = sorted(fitted, key=lambda other: other.wavelength_um)
    wavelengths = [other.wavelength_um for other in known]
    paths = [fitted[other].path_radiance / other.irradiance for other in known]
    depths = [other.constants.optical_depth(elevation_m) + fitted[other].optical_depth for other in known]
    path, depth = (float(np.interp(band.wavelength_um, wavelengths, values)) for values in (paths, depths))
    return BandAtmosphere(path * band.irradiance, depth - band.constants.optical_depth(elevation_m), by_elevation=True)
