"""Equation 1 of Pons et al. (2014) on pixels: haze and terrain are corrected together."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from isolume.core.arrays import Numbers, as_numbers
from isolume.core.invariant_areas.model import ModelBand, radiance_weight
from isolume.core.terrain.corrections import LARGEST_FACTOR
from isolume.core.terrain.illumination import MAX_INCIDENCE_DEG, Illumination


@dataclass(frozen=True)
class LitBand:
    """One band of one scene, as the model of Pons et al. (2014) needs it.

    Attributes
    ----------
    constants : ModelBand
        The paper's constants, from `TM_BANDS`, `MSS_BANDS` or `nearest_band`.
    wavelength_um : float
        The centre of the band. [µm]
    irradiance : float
        ESUN/d², the sunlight above the atmosphere on that day. [W m⁻² µm⁻¹]
    air_mass : float
        The result of `air_mass` for the scene's angles.
    """

    constants: ModelBand
    wavelength_um: float
    irradiance: float
    air_mass: float

    def weight(self, optical_depth: Any, cos_incidence: np.ndarray) -> np.ndarray:
        """Return the reflectance of one unit of radiance, at this `optical_depth` and `cos_incidence`."""
        return radiance_weight(self.irradiance, self.air_mass, optical_depth, cos_incidence)


@dataclass(frozen=True)
class BandAtmosphere:
    """One band's atmosphere in the model of Pons et al. (2014).

    Attributes
    ----------
    path_radiance : float
        La, the light that haze scatters into the sensor. [W m⁻² sr⁻¹ µm⁻¹]
    optical_depth : float
        The optical depth, or with `by_elevation` what is added to the standard one, which is the paper's c.
    by_elevation : bool
        Whether the optical depth follows the standard atmosphere's as the ground rises.
    """

    path_radiance: float
    optical_depth: float
    by_elevation: bool

    def depth_at(self, band: LitBand, elevation_m: Numbers) -> Numbers:
        """Return the whole optical depth of `band` over ground at `elevation_m`, one height or one for each pixel."""
        return (band.constants.optical_depth(elevation_m) if self.by_elevation else 0) + self.optical_depth


def usable_incidence(
    light: Illumination, max_incidence_deg: float, keep_shadows: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Return the cos i to divide by, and the pixels' flags of terrain shadow and grazing light.

    Flagged pixels are NaN. With `keep_shadows` they keep a value, and those in shadow count as level ground.
    """
    flags, level = light.flags(max_incidence_deg), light.sun.cos_zenith
    cos_incidence = np.maximum(light.cos_incidence, level / LARGEST_FACTOR)
    if keep_shadows:
        np.copyto(cos_incidence, level, where=light.shadow)
    else:
        np.copyto(cos_incidence, np.nan, where=flags != 0)
    return cos_incidence, flags


def pons_reflectance(
    radiance: np.ndarray,
    band: LitBand,
    air: BandAtmosphere,
    light: Illumination,
    *,
    max_incidence_deg: float = MAX_INCIDENCE_DEG,
    keep_shadows: bool = False,
) -> np.ndarray:
    """Correct one band for haze and terrain together: ρ = π·(L − La) / (cos i·E·τ1·τ2).

    Parameters
    ----------
    radiance : array_like
        L, in the shape of the arrays of `light`. [W m⁻² sr⁻¹ µm⁻¹]
    band : LitBand
        The band's constants, sunlight and air mass.
    air : BandAtmosphere
        Its path radiance and optical depth. `solve_band` fits them to invariant areas. For the 1994 model, give the
        dark object's radiance and one optical depth.
    light : Illumination
        The terrain under the scene's sun, from `illuminate`.
    max_incidence_deg : float, optional
        Ground that the sun meets at more than this angle from its normal is too poorly lit to correct. [degree]
    keep_shadows : bool, optional
        Whether such ground, and ground in shadow, keeps a value. By default it is NaN.

    Returns
    -------
    ndarray
        Surface reflectance, in the shape of `radiance`.

    References
    ----------
    Pons et al. (2014), eqs. 1 to 5; Pons and Solé-Sugrañes (1994).

    Examples
    --------
    >>> from isolume.core.invariant_areas import TM_BANDS, air_mass
    >>> from isolume.core.terrain import Sun, illuminate
    >>> light = illuminate(np.zeros((3, 3)), Sun(elevation_deg=60, azimuth_deg=140), 30)
    >>> band = LitBand(TM_BANDS["red"], 0.66, irradiance=1500, air_mass=air_mass(30, 0))
    >>> air = BandAtmosphere(path_radiance=10, optical_depth=0.1, by_elevation=False)
    >>> round(float(pons_reflectance(np.full((3, 3), 50.0), band, air, light)[1, 1]), 3)
    0.12
    """
    cos_incidence, _ = usable_incidence(light, max_incidence_deg, keep_shadows)
    weight = band.weight(air.depth_at(band, light.elevation_m), cos_incidence)
    return (as_numbers(radiance) - air.path_radiance) * weight
