"""What the spectrum of a single pixel says of cloud, snow and water: the first pass of Fmask.

Unless a comment says otherwise, the tests and their limits are those of Zhu and Woodcock (2012), eqs. 1–6 and 20.
"""

from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from isolume.core.errors import MissingBandError
from isolume.core.terrain.water import is_water

VISIBLE = ("blue", "green", "red")
USED_BANDS = (*VISIBLE, "nir", "swir16", "swir22", "cirrus")
"""The bands that the tests look at. Green, red and nir are needed."""
REFLECTANCE_STEP, TEMPERATURE_STEP_K = 1e-4, 0.1
UNSEEN, WHITE, SNOW, PART_SNOW, WATER = (np.int16(1 << bit) for bit in range(5))
"""The bits of `PixelTests.marks`: no data; coloured as cloud can be; snow; snow mixed with ground; and water."""

# Roughly what a clear sky does under a sun 45° high: its path reflectance, and its transmittance down and up.
_CLEAR_SKY = {"blue": (0.07, 0.82), "green": (0.04, 0.85), "red": (0.025, 0.9)}
# Ice cloud can have the NDSI of snow, but its small crystals keep it brighter at 1.6 µm.
_MAX_SNOW_SWIR = 0.2
_MAX_SNOW_K = 288.0  # well above freezing, since a thermal pixel also holds the ground between patches of snow
_MIN_SNOW_BLUE, _MIN_CLIPPED_BLUE = 0.25, 0.28


class PixelTests(NamedTuple):
    """The first pass over an image, as int16 planes of one shape, so that a whole scene's fit in memory."""

    marks: np.ndarray
    """The bits UNSEEN, WHITE, SNOW, PART_SNOW and WATER."""
    blue: np.ndarray
    """The brightness of the shortest wavelength at the top of the atmosphere. [reflectance × 10000]"""
    haze: np.ndarray
    """Blue less half of red: the haze-optimized transformation. Cloud raises it; soil does not. [× 10000]"""
    infrared: np.ndarray
    """The mean of the near and shortwave infrared, where skylight is weak and shadows are darkest. [× 10000]"""
    cirrus: np.ndarray
    """The reflectance at 1.38 µm, or 0 if unknown. [× 10000]"""
    temperature: np.ndarray
    """The brightness temperature, or 0 if unknown. [K × 10]"""


def bands_to_examine(names: Collection[str]) -> tuple[str, ...]:
    """Those of these bands that the tests read. One shortwave infrared band is enough, and 1.6 µm is the better."""
    return tuple(name for name in USED_BANDS if name in names and not (name == "swir22" and "swir16" in names))


def examine_pixels(
    reflectance: Mapping[str, np.ndarray],
    *,
    at_surface: bool = False,
    saturated: Mapping[str, np.ndarray] | None = None,
    temperature_k: np.ndarray | None = None,
) -> PixelTests:
    """Run the tests that need only one pixel at a time, so that an image can be examined block by block.

    Parameters
    ----------
    reflectance : mapping of str to ndarray
        Bands of one shape by common name, with NaN for no data. `green`, `red` and `nir` are needed; `blue`, `cirrus`
        and `swir16` (or else `swir22`) are used if present. Only that last one tells snow from cloud. [1]
    at_surface : bool
        Whether the values are surface reflectance. A clear sky is then added back, since the tests are made for the
        top of the atmosphere.
    saturated : mapping of str to ndarray of bool, optional
        Where each band's detector is saturated. A saturated visible band counts as at least as bright as the bands
        beyond it.
    temperature_k : ndarray, optional
        The brightness temperature near 11 µm, with NaN where it is unknown. [K]

    Returns
    -------
    PixelTests
        Planes of the bands' shape, for `screen_scene`.

    References
    ----------
    Zhu and Woodcock (2012), Remote Sensing of Environment 118, 83–94.
    """
    if missing := [name for name in ("green", "red", "nir") if name not in reflectance]:
        raise MissingBandError(f"finding cloud takes the bands green, red and nir, and {missing[0]} is missing.")
    bands = {name: np.asarray(reflectance[name], np.float32) for name in bands_to_examine(reflectance)}
    saturated = saturated or {}
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        unseen = ~np.isfinite(sum(values for name, values in bands.items() if name != "cirrus"))
        blue, green, red = _visible_from_above(bands, at_surface, saturated)
        nir, swir = bands["nir"], bands.get("swir16", bands.get("swir22"))
        grey = (blue + green + red) / 3
        white = (abs(blue - grey) + abs(green - grey) + abs(red - grey) < 0.7 * grey) & (nir < 9 * red)  # NDVI < 0.8
        water = is_water(red, nir, reflectance=True)
        marks = water * WATER
        if swir is None:
            white &= nir > 0.8 * red  # muddy water is darker in the infrared, and cloud is not
        else:
            white &= (swir > 0.03) & (green < 9 * swir)  # NDSI < 0.8
            # Rock and sand are brighter at 1.6 µm than at 0.8 µm, but seldom bright enough to saturate green.
            white &= (nir > 0.75 * swir) | saturated.get("green", False) | saturated.get("nir", False)
            icy = (0.85 * green > 1.15 * swir) & (nir > 0.11) & (green > 0.1)  # NDSI > 0.15
            icy &= (swir < _MAX_SNOW_SWIR) & (nir > 0.7 * red) & (blue > 0.85 * green)
            if temperature_k is not None:
                icy &= ~(temperature_k > _MAX_SNOW_K)
            snow = icy & (0.6 * green > 1.4 * swir) & (blue > _MIN_SNOW_BLUE)  # NDSI > 0.4 (Hall et al. 1995)
            marks |= snow * SNOW | icy * PART_SNOW
            white &= ~snow
        marks = np.where(unseen, UNSEEN, marks | (white & ~water) * WHITE)
        planes = (blue, blue - 0.5 * red, nir if swir is None else (nir + swir) / 2, bands.get("cirrus"))
        steps = [_in_steps(plane, REFLECTANCE_STEP, unseen) for plane in planes]
        return PixelTests._make([marks, *steps, _in_steps(temperature_k, TEMPERATURE_STEP_K, unseen)])


def _visible_from_above(
    bands: Mapping[str, np.ndarray], at_surface: bool, saturated: Mapping[str, np.ndarray]
) -> list[np.ndarray]:
    """Blue, green and red as the top of the atmosphere shows them to a detector that does not saturate."""
    visible, beyond = {}, bands["nir"]
    for name in (name for name in reversed(VISIBLE) if name in bands):
        path, transmittance = _CLEAR_SKY[name]
        values = bands[name] * transmittance + path if at_surface else bands[name]
        if name in saturated and saturated[name].any():
            values = np.where(saturated[name], np.maximum(values, beyond), values)
        visible[name] = beyond = values
    if "blue" not in visible:
        # SPOT and MSS have no blue. Over dark ground the sky makes it brighter than green; over cloud they are alike.
        visible["blue"] = 0.95 * visible["green"] + 0.025
    # No ground is bright and equal in green and red, yet much darker in blue: that is saturation left undeclared.
    blue, green, red = (visible[name] for name in VISIBLE)
    clipped = (blue > _MIN_CLIPPED_BLUE) & (0.95 * red < green) & (green < 1.2 * red) & (blue < 0.85 * green)
    return [np.where(clipped, green, blue), green, red]


def _in_steps(values: np.ndarray | None, step: float, unseen: np.ndarray) -> np.ndarray:
    if values is None:
        return np.zeros(unseen.shape, np.int16)
    steps = np.clip(values * np.float32(1 / step), -30_000, 30_000)
    return np.where(unseen | np.isnan(steps), 0, steps).astype(np.int16)


def brightness_temperature(radiance: np.ndarray, wavelength_um: float) -> np.ndarray:
    """Convert thermal radiance to the temperature of a black body, by Planck's law at the band's centre.

    For Landsat's bands this is within about 1.5 K of the published constants, and differences agree much better.

    Parameters
    ----------
    radiance : array_like
        At the sensor. [W m⁻² sr⁻¹ µm⁻¹]
    wavelength_um : float
        The centre of the band. [µm]

    Returns
    -------
    ndarray
        The brightness temperature, or NaN where the radiance is not positive. [K]

    Examples
    --------
    >>> round(float(brightness_temperature(9.92, 10.0)))
    300
    """
    positive = np.where(np.greater(radiance, 0), radiance, np.nan)
    return 14387.77 / wavelength_um / np.log1p(1.191042e8 / wavelength_um**5 / positive)
