"""Dark-object subtraction: DOS1 to DOS4 of Song et al. 2001, and the COST models of Clark and Pellikka.

Radiance is in W m⁻² sr⁻¹ µm⁻¹ and irradiance in W m⁻² µm⁻¹. Each model takes the radiance of the
dark object and the band's lighting, and returns the atmosphere that they imply.
"""

import math
from collections.abc import Callable

import numpy as np

from isolume.core.arrays import Numbers, as_numbers
from isolume.core.atmosphere.lighting import Atmosphere, Lighting
from isolume.core.atmosphere.rayleigh import rayleigh_diffuse_irradiance, rayleigh_optical_depth
from isolume.core.errors import AssumptionError

DARK_REFLECTANCE = 0.01
_MAX_ROUNDS = 50


type DosModel = Callable[[Numbers, Lighting], Atmosphere]


def _from_dark_object(
    dark_radiance: Numbers, light: Lighting, *, view: Numbers, sun: Numbers, skylight: Numbers, depth: Numbers = None
) -> Atmosphere:
    """Song's eq. 7, in which the dark object's own 1% is dimmed by the atmosphere too."""
    path = as_numbers(dark_radiance) - DARK_REFLECTANCE * light.white_radiance_through(view, sun, skylight)
    return Atmosphere(path, view, sun, skylight, depth)


def _from_undimmed_dark_object(
    dark_radiance: Numbers, light: Lighting, *, view: Numbers, sun: Numbers, depth: Numbers = None
) -> Atmosphere:
    """Clark and Pellikka's eq. 3, whose path radiance has no transmittance in it."""
    return Atmosphere(as_numbers(dark_radiance) - DARK_REFLECTANCE * light.white_radiance, view, sun, 0.0, depth)


def _transmittances(depth: Numbers, light: Lighting) -> dict[str, Numbers]:
    return {"view": as_numbers(np.exp(-depth / light.cos_view)), "sun": as_numbers(np.exp(-depth / light.cos_sun))}


def dos1(dark_radiance: Numbers, light: Lighting) -> Atmosphere:
    """Estimate one band's atmosphere from its dark object, by the DOS1 model.

    No light is lost on the way down or up, and there is no skylight.

    Parameters
    ----------
    dark_radiance : float or array_like
        The radiance of the dark object, which is taken to reflect 1%. [W m⁻² sr⁻¹ µm⁻¹]
    light : Lighting
        How the band is lit and seen.

    Returns
    -------
    Atmosphere
        The atmosphere that the dark object implies. Its `to_reflectance` corrects the band.

    References
    ----------
    Song et al. (2001), eq. 7.

    Examples
    --------
    >>> light = Lighting(solar_irradiance=1880, wavelength_um=0.485, sun_zenith_deg=35)
    >>> to_reflectance = dos1(40.0, light).to_reflectance(light)
    >>> to_reflectance(np.array([40.0, 90.0])).round(3)
    array([0.01 , 0.112])
    """
    return _from_dark_object(dark_radiance, light, view=1.0, sun=1.0, skylight=0.0)


def dos2(dark_radiance: Numbers, light: Lighting) -> Atmosphere:
    """Estimate one band's atmosphere from its dark object, by the DOS2 model.

    Sunlight is dimmed by cos θz below 1 µm, and not at all above. The path to the sensor is clear, and there is no
    skylight. Beyond a sun zenith of 55°, the cosine understates the transmittance.

    Parameters
    ----------
    dark_radiance : float or array_like
        The radiance of the dark object, which is taken to reflect 1%. [W m⁻² sr⁻¹ µm⁻¹]
    light : Lighting
        How the band is lit and seen.

    Returns
    -------
    Atmosphere
        The atmosphere that the dark object implies. Its `to_reflectance` corrects the band.

    References
    ----------
    Song et al. (2001), eq. 7; Chavez (1996).

    Examples
    --------
    >>> round(dos2(40.0, Lighting(solar_irradiance=1880, wavelength_um=0.485, sun_zenith_deg=35)).path_radiance, 2)
    35.98
    """
    sun = as_numbers(np.where(np.less(light.wavelength_um, 1), light.cos_sun, 1.0))
    return _from_dark_object(dark_radiance, light, view=1.0, sun=sun, skylight=0.0)


def dos3(dark_radiance: Numbers, light: Lighting, diffuse_irradiance: Numbers | None = None) -> Atmosphere:
    """Estimate one band's atmosphere from its dark object, by the DOS3 model.

    Both transmittances and the skylight are those of a sky of molecules alone.

    Parameters
    ----------
    dark_radiance : float or array_like
        The radiance of the dark object, which is taken to reflect 1%. [W m⁻² sr⁻¹ µm⁻¹]
    light : Lighting
        How the band is lit and seen.
    diffuse_irradiance : float or array_like, optional
        The skylight at the ground. By default it comes from `rayleigh_diffuse_irradiance`. [W m⁻² µm⁻¹]

    Returns
    -------
    Atmosphere
        The atmosphere that the dark object implies. Its `to_reflectance` corrects the band.

    References
    ----------
    Song et al. (2001), eqs. 7 and 8.

    Examples
    --------
    >>> dos3(40.0, Lighting(1880, 0.485, sun_zenith_deg=[30, 60])).sun_transmittance.round(3)
    array([0.829, 0.722])
    """
    depth = rayleigh_optical_depth(light.wavelength_um)
    if diffuse_irradiance is None:
        diffuse_irradiance = rayleigh_diffuse_irradiance(depth, light.sun_zenith_deg, light.solar_irradiance)
    skylight = as_numbers(diffuse_irradiance)
    return _from_dark_object(dark_radiance, light, **_transmittances(depth, light), skylight=skylight, depth=depth)


def dos4(dark_radiance: Numbers, light: Lighting) -> Atmosphere:
    """Estimate one band's atmosphere from its dark object, by the DOS4 model.

    The optical depth and the skylight follow from the path radiance itself under an even sky, by iteration. A negative
    path radiance, which is usual in the SWIR, is taken as clear air.

    Parameters
    ----------
    dark_radiance : float or array_like
        The radiance of the dark object, which is taken to reflect 1%. [W m⁻² sr⁻¹ µm⁻¹]
    light : Lighting
        How the band is lit and seen.

    Returns
    -------
    Atmosphere
        The atmosphere that the dark object implies. Its `to_reflectance` corrects the band.

    Raises
    ------
    AssumptionError
        If the dark object is so bright, or the sun so low, that no direct sunlight would be left.

    References
    ----------
    Song et al. (2001), eqs. 7, 9 and 10.
    """
    atmosphere = dos1(dark_radiance, light)
    for _ in range(_MAX_ROUNDS):
        path = as_numbers(np.maximum(atmosphere.path_radiance, 0.0))
        sun = 1 - 4 * path / light.white_radiance
        if np.any(unsolved := sun <= 0):
            break
        depth, previous = as_numbers(np.abs(light.cos_sun * np.log(sun))), atmosphere
        paths = _transmittances(depth, light)
        atmosphere = _from_dark_object(dark_radiance, light, **paths, skylight=math.pi * path, depth=depth)
        precision = max(1e-10, 10 * float(np.finfo(np.result_type(atmosphere.path_radiance)).eps))
        unsolved = np.abs(atmosphere.path_radiance - previous.path_radiance) >= precision * light.white_radiance
        if not np.any(unsolved):
            return atmosphere
    dark = as_numbers(dark_radiance) / light.white_radiance
    unsolved, *terms = np.broadcast_arrays(unsolved, light.wavelength_um, dark, light.sun_zenith_deg)
    wavelength, reflectance, zenith = (term[unsolved][0] for term in terms)
    raise AssumptionError(
        f"DOS4 has no solution at {wavelength} µm: the dark object's reflectance is {reflectance:.2f}, which leaves "
        f"no direct sunlight. The sun ({90 - zenith:.1f}° high) is too low, or the scene is too hazy or has no dark "
        "object. Try dos3."
    )


def clark_dos(dark_radiance: Numbers, light: Lighting) -> Atmosphere:
    """Estimate one band's atmosphere from its dark object, by Clark and Pellikka's DOS model.

    It is DOS1 with cos θv as the transmittance of the path to the sensor, for scenes that were seen off nadir.

    Parameters
    ----------
    dark_radiance : float or array_like
        The radiance of the dark object, which is taken to reflect 1%. [W m⁻² sr⁻¹ µm⁻¹]
    light : Lighting
        How the band is lit and seen.

    Returns
    -------
    Atmosphere
        The atmosphere that the dark object implies. Its `to_reflectance` corrects the band.

    References
    ----------
    Clark and Pellikka, eq. 3 and table 2.
    """
    return _from_undimmed_dark_object(dark_radiance, light, view=light.cos_view, sun=1.0)


def cost1(dark_radiance: Numbers, light: Lighting) -> Atmosphere:
    """Estimate one band's atmosphere from its dark object, by the COST1 model.

    The cosines of the sun zenith and the view zenith stand for the two transmittances. There is no skylight.

    Parameters
    ----------
    dark_radiance : float or array_like
        The radiance of the dark object, which is taken to reflect 1%. [W m⁻² sr⁻¹ µm⁻¹]
    light : Lighting
        How the band is lit and seen.

    Returns
    -------
    Atmosphere
        The atmosphere that the dark object implies. Its `to_reflectance` corrects the band.

    References
    ----------
    Clark and Pellikka, eq. 3 and table 2; Chavez (1996).
    """
    return _from_undimmed_dark_object(dark_radiance, light, view=light.cos_view, sun=light.cos_sun)


def cost2(dark_radiance: Numbers, light: Lighting) -> Atmosphere:
    """Estimate one band's atmosphere from its dark object, by the COST2 model.

    Both transmittances are those of a sky of molecules alone. There is no skylight.

    Parameters
    ----------
    dark_radiance : float or array_like
        The radiance of the dark object, which is taken to reflect 1%. [W m⁻² sr⁻¹ µm⁻¹]
    light : Lighting
        How the band is lit and seen.

    Returns
    -------
    Atmosphere
        The atmosphere that the dark object implies. Its `to_reflectance` corrects the band.

    References
    ----------
    Clark and Pellikka, eq. 3 and table 2; Chavez (1996).
    """
    depth = rayleigh_optical_depth(light.wavelength_um)
    return _from_undimmed_dark_object(dark_radiance, light, **_transmittances(depth, light), depth=depth)
