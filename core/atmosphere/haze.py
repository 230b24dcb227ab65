"""How haze varies with wavelength: a check on dark objects, and a stand-in where a band has none."""

from collections.abc import Mapping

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
    """The bands whose dark object is brighter than any atmosphere explains, with the excess as reflectance.

    What is left of the haze after Rayleigh scattering is aerosol, which cannot fall more slowly than
    λ^-0.5. So each band sets a ceiling for all those of longer wavelength.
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


def chavez_exponent(dark_radiance: float, light: Lighting) -> float:
    """Chavez's class of atmosphere from the blue dark object; "clear" where there is no blue band."""
    if light.wavelength_um > 0.52:
        return -2.0
    return next((n for limit, n in _EXPONENT_BELOW_RADIANCE if dark_radiance <= limit), FLATTEST_EXPONENT)


def relative_scattering(start_radiance: float, start: Lighting, light: Lighting, exponent: float) -> float:
    """The radiance that a 1% object would have in another band, if haze radiance goes as λ^exponent."""
    haze = max(start_radiance - DARK_REFLECTANCE * start.white_radiance, 0.0)
    return haze * (light.wavelength_um / start.wavelength_um) ** exponent + DARK_REFLECTANCE * light.white_radiance
