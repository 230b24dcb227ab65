"""Dark-object subtraction: DOS1 to DOS4 of Song et al. 2001, and the COST models of Clark and Pellikka.

Radiance is in W m⁻² sr⁻¹ µm⁻¹ and irradiance in W m⁻² µm⁻¹. Each model takes the radiance of the
dark object and the band's lighting, and returns the atmosphere that they imply.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from isolume.core.atmosphere.rayleigh import rayleigh_diffuse_irradiance, rayleigh_optical_depth
from isolume.core.errors import AssumptionError
from isolume.core.linear import Linear

DARK_REFLECTANCE = 0.01
_MAX_ROUNDS = 50


@dataclass(frozen=True)
class Lighting:
    """How one band of one scene is lit and seen."""

    solar_irradiance: float
    """E0 = ESUN/d²."""
    wavelength_um: float
    sun_zenith_deg: float
    view_zenith_deg: float = 0.0

    @property
    def cos_sun(self) -> float:
        return math.cos(math.radians(self.sun_zenith_deg))

    @property
    def cos_view(self) -> float:
        return math.cos(math.radians(self.view_zenith_deg))

    @property
    def white_radiance(self) -> float:
        """The radiance of a perfect diffuser under no atmosphere."""
        return self.solar_irradiance * self.cos_sun / math.pi


@dataclass(frozen=True)
class Atmosphere:
    """The terms of Song's eq. 6 for one band."""

    path_radiance: float
    view_transmittance: float = 1.0
    sun_transmittance: float = 1.0
    diffuse_irradiance: float = 0.0
    optical_depth: float | None = None

    def to_reflectance(self, light: Lighting) -> Linear:
        """Radiance to surface reflectance: ρ = π(L − Lp) / (Tv·(E0·cos θz·Tz + Edown)), eq. 6."""
        gain = 1 / _white(light, self.view_transmittance, self.sun_transmittance, self.diffuse_irradiance)
        return Linear(gain, -gain * self.path_radiance)


type DosModel = Callable[[float, Lighting], Atmosphere]


def _white(light: Lighting, view: float, sun: float, diffuse: float) -> float:
    return view * (light.white_radiance * sun + diffuse / math.pi)


def _song(
    dark_radiance: float, light: Lighting, view: float, sun: float, diffuse: float, depth: float | None = None
) -> Atmosphere:
    """Song's eq. 7: the dark object's own 1% is dimmed by the atmosphere too."""
    path = dark_radiance - DARK_REFLECTANCE * _white(light, view, sun, diffuse)
    return Atmosphere(path, view, sun, diffuse, depth)


def _clark(dark_radiance: float, light: Lighting, view: float, sun: float, depth: float | None = None) -> Atmosphere:
    """Clark and Pellikka's eq. 3, which has no transmittance in it."""
    return Atmosphere(dark_radiance - DARK_REFLECTANCE * light.white_radiance, view, sun, 0.0, depth)


def _transmittances(depth: float, light: Lighting) -> tuple[float, float]:
    return math.exp(-depth / light.cos_view), math.exp(-depth / light.cos_sun)


def dos1(dark_radiance: float, light: Lighting) -> Atmosphere:
    """No loss on either path, and no skylight."""
    return _song(dark_radiance, light, 1.0, 1.0, 0.0)


def dos2(dark_radiance: float, light: Lighting) -> Atmosphere:
    """Tz = cos θz below 1 µm (TM 1–4), and 1 above."""
    return _song(dark_radiance, light, 1.0, light.cos_sun if light.wavelength_um < 1 else 1.0, 0.0)


def dos3(dark_radiance: float, light: Lighting, diffuse_irradiance: float | None = None) -> Atmosphere:
    """The transmittances and, unless it is given, the skylight of a Rayleigh atmosphere."""
    depth = rayleigh_optical_depth(light.wavelength_um)
    if diffuse_irradiance is None:
        diffuse_irradiance = rayleigh_diffuse_irradiance(depth, light.sun_zenith_deg, light.solar_irradiance)
    return _song(dark_radiance, light, *_transmittances(depth, light), diffuse_irradiance, depth)


def dos4(dark_radiance: float, light: Lighting) -> Atmosphere:
    """Optical depth from the path radiance under an isotropic sky (eqs. 9 and 10), by iteration.

    A negative path radiance, usual in the SWIR, means a clear path and not a transmittance above 1.
    """
    atmosphere = dos1(dark_radiance, light)
    for _ in range(_MAX_ROUNDS):
        path = max(atmosphere.path_radiance, 0.0)
        sun = 1 - 4 * path / light.white_radiance
        if sun <= 0:
            break
        depth = abs(light.cos_sun * math.log(sun))
        previous = atmosphere
        atmosphere = _song(dark_radiance, light, *_transmittances(depth, light), math.pi * path, depth)
        if abs(atmosphere.path_radiance - previous.path_radiance) < 1e-10 * light.white_radiance:
            return atmosphere
    raise AssumptionError(
        f"DOS4 has no solution at {light.wavelength_um} µm: the dark object's reflectance is "
        f"{dark_radiance / light.white_radiance:.2f}, which leaves no direct sunlight. The sun "
        f"({90 - light.sun_zenith_deg:.1f}° high) is too low, or the scene is too hazy or has no dark object. "
        "Try dos3."
    )


def clark_dos(dark_radiance: float, light: Lighting) -> Atmosphere:
    """DOS1 with Tv = cos θv (Clark and Pellikka, table 2)."""
    return _clark(dark_radiance, light, light.cos_view, 1.0)


def cost1(dark_radiance: float, light: Lighting) -> Atmosphere:
    """Tv = cos θv and Tz = cos θz (Clark and Pellikka, table 2)."""
    return _clark(dark_radiance, light, light.cos_view, light.cos_sun)


def cost2(dark_radiance: float, light: Lighting) -> Atmosphere:
    """Rayleigh transmittances and no skylight (Clark and Pellikka, table 2)."""
    depth = rayleigh_optical_depth(light.wavelength_um)
    return _clark(dark_radiance, light, *_transmittances(depth, light), depth)
