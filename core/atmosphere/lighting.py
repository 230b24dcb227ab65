"""The light that reaches one band of a scene, and the atmosphere that a dark-object model puts in its way."""

import math
from dataclasses import dataclass

from isolume.core.arrays import Numbers, as_numbers, cos_zenith
from isolume.core.linear import Linear


@dataclass(frozen=True)
class Lighting:
    """How one band of one scene is lit and seen. Each field is a number, or an array with one for each pixel.

    Attributes
    ----------
    solar_irradiance : float or array_like
        E0 = ESUN/d², the sunlight above the atmosphere on that day. [W m⁻² µm⁻¹]
    wavelength_um : float or array_like
        The centre of the band. [µm]
    sun_zenith_deg : float or array_like
        The sun's angle from the vertical. Results are NaN from 90° on. [degree]
    view_zenith_deg : float or array_like
        The sensor's angle from the vertical. [degree]
    """

    solar_irradiance: Numbers
    wavelength_um: Numbers
    sun_zenith_deg: Numbers
    view_zenith_deg: Numbers = 0.0

    @property
    def cos_sun(self) -> Numbers:
        """The cosine of the sun zenith."""
        return cos_zenith(self.sun_zenith_deg)

    @property
    def cos_view(self) -> Numbers:
        """The cosine of the view zenith."""
        return cos_zenith(self.view_zenith_deg)

    @property
    def white_radiance(self) -> Numbers:
        """The radiance of a perfect diffuser under no atmosphere, in W m⁻² sr⁻¹ µm⁻¹."""
        return as_numbers(self.solar_irradiance) * self.cos_sun / math.pi

    def white_radiance_through(self, view: Numbers, sun: Numbers, skylight: Numbers) -> Numbers:
        """Return what a perfect diffuser adds to the radiance at the sensor, in W m⁻² sr⁻¹ µm⁻¹.

        `view` and `sun` are the transmittances of the two paths, and `skylight` is the diffuse irradiance in W m⁻²
        µm⁻¹.
        """
        return view * (self.white_radiance * sun + skylight / math.pi)


@dataclass(frozen=True)
class Atmosphere:
    """One band's atmosphere under a dark-object model: the terms of eq. 6 of Song et al. (2001).

    Attributes
    ----------
    path_radiance : float or ndarray
        Lp, the light that haze scatters into the sensor. [W m⁻² sr⁻¹ µm⁻¹]
    view_transmittance : float or ndarray
        Tv, the share of the light that passes from the ground to the sensor.
    sun_transmittance : float or ndarray
        Tz, the share of the light that passes from the sun to the ground.
    diffuse_irradiance : float or ndarray
        Edown, the skylight at the ground. [W m⁻² µm⁻¹]
    optical_depth : float or ndarray, or None
        The depth that the transmittances come from, if the model has one.
    """

    path_radiance: Numbers
    view_transmittance: Numbers = 1.0
    sun_transmittance: Numbers = 1.0
    diffuse_irradiance: Numbers = 0.0
    optical_depth: Numbers | None = None

    def to_reflectance(self, light: Lighting) -> Linear:
        """Return the line from radiance to surface reflectance under `light`.

        It is ρ = π·(L − Lp) / (Tv·(E0·cos θz·Tz + Edown)), with L in W m⁻² sr⁻¹ µm⁻¹.
        """
        gain = 1 / light.white_radiance_through(
            self.view_transmittance, self.sun_transmittance, self.diffuse_irradiance
        )
        return Linear(gain, -gain * self.path_radiance)
