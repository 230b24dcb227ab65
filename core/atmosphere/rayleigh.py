"""A sky of molecules alone, at sea level."""

import math


def rayleigh_optical_depth(wavelength_um: float) -> float:
    """Song et al. 2001, eq. 8."""
    return 0.008569 * wavelength_um**-4 * (1 + 0.0113 * wavelength_um**-2 + 0.00013 * wavelength_um**-4)


def rayleigh_diffuse_irradiance(optical_depth: float, sun_zenith_deg: float, solar_irradiance: float) -> float:
    """Skylight at the ground, in the unit of `solar_irradiance` (ESUN/d²).

    The two-stream total transmittance less the direct beam. Song et al. ran 6S for this.
    """
    mu = math.cos(math.radians(sun_zenith_deg))
    direct = math.exp(-optical_depth / mu)
    total = ((2 / 3 + mu) + (2 / 3 - mu) * direct) / (4 / 3 + optical_depth)
    return (total - direct) * solar_irradiance * mu


def rayleigh_path_reflectance(wavelength_um: float, sun_zenith_deg: float) -> float:
    """What molecules add to reflectance at nadir, by single scattering: good to about 10% for a high sun."""
    mu = math.cos(math.radians(sun_zenith_deg))
    return rayleigh_optical_depth(wavelength_um) * 0.75 * (1 + mu**2) / (4 * mu)
