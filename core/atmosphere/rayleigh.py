"""A sky of molecules alone, at sea level."""

import numpy as np

from isolume.core.arrays import Numbers, as_numbers, cos_zenith


def rayleigh_optical_depth(wavelength_um: Numbers) -> Numbers:
    """Compute the optical depth of a sky of molecules alone, at sea level.

    Parameters
    ----------
    wavelength_um : float or array_like
        The wavelength. [µm]

    Returns
    -------
    float or ndarray
        The optical depth, in the same shape.

    References
    ----------
    Song et al. (2001), eq. 8, after Hansen and Travis (1974).

    Examples
    --------
    >>> rayleigh_optical_depth([0.485, 0.84]).round(4)
    array([0.1627, 0.0175])
    """
    wavelength_um = as_numbers(wavelength_um)
    return 0.008569 * wavelength_um**-4 * (1 + 0.0113 * wavelength_um**-2 + 0.00013 * wavelength_um**-4)


def rayleigh_diffuse_irradiance(optical_depth: Numbers, sun_zenith_deg: Numbers, solar_irradiance: Numbers) -> Numbers:
    """Compute the skylight at the ground under a sky of molecules alone.

    It is the two-stream total transmittance less the direct beam. Song et al. (2001) ran 6S for this, which gives about
    1% less in blue.

    Parameters
    ----------
    optical_depth : float or array_like
        The result of `rayleigh_optical_depth`.
    sun_zenith_deg : float or array_like
        The sun's angle from the vertical. [degree]
    solar_irradiance : float or array_like
        ESUN/d², the sunlight above the atmosphere. [W m⁻² µm⁻¹]

    Returns
    -------
    float or ndarray
        The diffuse irradiance, in the shape that the arguments broadcast to. [W m⁻² µm⁻¹]
    """
    mu = cos_zenith(sun_zenith_deg)
    optical_depth = as_numbers(optical_depth)
    direct = np.exp(-optical_depth / mu)
    total = ((2 / 3 + mu) + (2 / 3 - mu) * direct) / (4 / 3 + optical_depth)
    return as_numbers((total - direct) * as_numbers(solar_irradiance) * mu)


def rayleigh_path_reflectance(wavelength_um: Numbers, sun_zenith_deg: Numbers) -> Numbers:
    """Compute what molecules add to the reflectance that is seen from straight above.

    It counts single scattering only, which is good to about 10% under a high sun.

    Parameters
    ----------
    wavelength_um : float or array_like
        The wavelength. [µm]
    sun_zenith_deg : float or array_like
        The sun's angle from the vertical. [degree]

    Returns
    -------
    float or ndarray
        The path reflectance, in the shape that the arguments broadcast to.
    """
    mu = cos_zenith(sun_zenith_deg)
    return rayleigh_optical_depth(wavelength_um) * 0.75 * (1 + mu**2) / (4 * mu)
