"""How haze varies with wavelength: a check on dark objects, and a stand-in where a band has none."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from isolume.core.arrays import Numbers, as_numbers
from isolume.core.atmosphere.dos import DARK_REFLECTANCE, Lighting
from isolume.core.atmosphere.rayleigh import rayleigh_path_reflectance

FLATTEST_EXPONENT = -0.5
"""Chavez's (1988) very hazy atmosphere."""
TOLERANCE = 0.02
"""Reflectance that a dark object may have beyond its assumed 1% before it counts as not dark."""
THICKEST_AEROSOL = 0.12
"""Path reflectance beyond Rayleigh's that is likelier bright ground than haze: an optical depth above 1."""

# Chavez's limits of 55, 75, 95 and 115 DN in TM 1, as radiance under the calibration of his time.
_EXPONENT_BELOW_RADIANCE = ((31.6, -4.0), (43.6, -2.0), (55.7, -1.0), (67.7, -0.7))


def excess_haze(dark_radiance: Mapping[str, float], lighting: Mapping[str, Lighting]) -> dict[str, float]:
    """Find the bands whose dark object is brighter than any haze explains, and so is not really dark.

    What is left of the haze after Rayleigh scattering is aerosol, which cannot fall more slowly than λ^−0.5. So each
    band sets a ceiling for all bands of longer wavelength.

    Parameters
    ----------
    dark_radiance : mapping of str to float
        The radiance of each band's dark object, by band name. [W m⁻² sr⁻¹ µm⁻¹]
    lighting : mapping of str to Lighting
        The lighting of each band, with one angle for the scene.

    Returns
    -------
    dict of str to float
        For each band that is over its ceiling by more than 0.02, the excess. Corrected reflectance comes out too low by
        about that much. [reflectance]

    References
    ----------
    Chavez (1988), for the flattest haze spectrum.
    """
    excess: dict[str, float] = {}
    ceilings: list[tuple[float, float]] = []
    for name in sorted(lighting, key=lambda band: lighting[band].wavelength_um):
        light = lighting[name]
        path = dark_radiance[name] / light.white_radiance - DARK_REFLECTANCE
        aerosol = max(path - rayleigh_path_reflectance(light.wavelength_um, light.sun_zenith_deg), 0.0)
        ceiling = min(
            (haze * (light.wavelength_um / wavelength) ** FLATTEST_EXPONENT for wavelength, haze in ceilings),
            default=THICKEST_AEROSOL,
        )
        if aerosol > ceiling + TOLERANCE:
            excess[name] = aerosol - ceiling
        ceilings.append((light.wavelength_um, aerosol))
    return excess


def chavez_exponent(dark_radiance: Numbers, light: Lighting) -> Numbers:
    """Choose the exponent of Chavez's relative scattering model from the brightness of the blue dark object.

    Parameters
    ----------
    dark_radiance : float or array_like
        The radiance of the dark object in the starting band. [W m⁻² sr⁻¹ µm⁻¹]
    light : Lighting
        The lighting of that band.

    Returns
    -------
    float or ndarray
        −4 for very clear air, −2 for clear, −1 for moderate, −0.7 for hazy and −0.5 for very hazy. Chavez's limits are
        for blue, so a starting band beyond 0.52 µm always gives −2.

    References
    ----------
    Chavez (1988).

    Examples
    --------
    >>> chavez_exponent([25, 40, 50, 60, 80], Lighting(1880, 0.485, 35))
    array([-4. , -2. , -1. , -0.7, -0.5])
    """
    limits, exponents = zip(*_EXPONENT_BELOW_RADIANCE, strict=True)
    by_blue = np.array([*exponents, FLATTEST_EXPONENT])[np.searchsorted(limits, dark_radiance)]
    return as_numbers(np.where(np.greater(light.wavelength_um, 0.52), -2.0, by_blue))


def relative_scattering(start_radiance: Numbers, start: Lighting, light: Lighting, exponent: Numbers) -> Numbers:
    """Predict the dark object's radiance in one band from that in another, if haze radiance goes as λ^exponent.

    Parameters
    ----------
    start_radiance : float or array_like
        The radiance of the dark object in the starting band. [W m⁻² sr⁻¹ µm⁻¹]
    start : Lighting
        The lighting of the starting band.
    light : Lighting
        The lighting of the band to predict.
    exponent : float or array_like
        From −4 for very clear air to −0.5 for very hazy air.

    Returns
    -------
    float or ndarray
        The radiance of an object that reflects 1%, seen through that haze. [W m⁻² sr⁻¹ µm⁻¹]

    References
    ----------
    Chavez (1988).
    """
    haze = np.maximum(as_numbers(start_radiance) - DARK_REFLECTANCE * start.white_radiance, 0.0)
    ratio = as_numbers(light.wavelength_um) / as_numbers(start.wavelength_um)
    return as_numbers(haze * ratio ** as_numbers(exponent) + DARK_REFLECTANCE * light.white_radiance)


@dataclass(frozen=True)
class HazeSpectrum:
    """The dark objects that Chavez's model predicts from one band's.

    Attributes
    ----------
    start : str
        The name of the band that the prediction starts from.
    exponent : float
        The power of the wavelength that haze radiance follows.
    lowered : dict of str to float
        The predicted radiance of each band in which it is below the darkest pixels. Elsewhere the dark object stands,
        because haze cannot be brighter than the pixels that are seen through it. [W m⁻² sr⁻¹ µm⁻¹]
    """

    start: str
    exponent: float
    lowered: dict[str, float]


def predict_haze(
    dark_radiance: Mapping[str, float], lighting: Mapping[str, Lighting], exponent: float | None = None
) -> HazeSpectrum:
    """Predict every band's dark object from the blue one, for a scene that has no water or deep shadow.

    Parameters
    ----------
    dark_radiance : mapping of str to float
        The radiance of the darkest pixels, by band name. [W m⁻² sr⁻¹ µm⁻¹]
    lighting : mapping of str to Lighting
        The lighting of each band. With no band named `blue`, the shortest wavelength is the start.
    exponent : float, optional
        The power of the wavelength that haze radiance follows. By default, `chavez_exponent` chooses it.

    Returns
    -------
    HazeSpectrum
        The prediction. Put its `lowered` values in place of the measured ones before you call a model such as `dos1`.

    References
    ----------
    Chavez (1988).
    """
    start = "blue" if "blue" in dark_radiance else min(lighting, key=lambda name: lighting[name].wavelength_um)
    if exponent is None:
        exponent = chavez_exponent(dark_radiance[start], lighting[start])
    lowered = {}
    for name, seen in dark_radiance.items():
        predicted = relative_scattering(dark_radiance[start], lighting[start], lighting[name], exponent)
        if name != start and predicted < seen:
            lowered[name] = predicted
    return HazeSpectrum(start, exponent, lowered)
