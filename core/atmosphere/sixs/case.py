"""One run of 6S: its input deck, and the numbers read from its listing. Both suit 6SV 1.1 and 2.1."""

import math
import re
from dataclasses import dataclass
from typing import Literal

from isolume.core.atmosphere.response import Response
from isolume.core.atmosphere.transfer import Transfer

Profile = Literal[
    "tropical", "midlatitude-summer", "midlatitude-winter", "subarctic-summer", "subarctic-winter", "us-standard"
]
Aerosol = Literal["continental", "maritime", "urban", "desert", "biomass-burning"]

_PROFILES = {
    "tropical": 1,
    "midlatitude-summer": 2,
    "midlatitude-winter": 3,
    "subarctic-summer": 4,
    "subarctic-winter": 5,
    "us-standard": 6,
}
_AEROSOLS = {"continental": 1, "maritime": 2, "urban": 3, "desert": 5, "biomass-burning": 6}
_TYPICAL_OZONE_ATM_CM = 0.3
_NUMBER = r"\s*(-?\d*\.\d+)"


@dataclass(frozen=True)
class Conditions:
    """All that 6S needs to know of a scene, apart from the amount of aerosol.

    Attributes
    ----------
    sun_zenith : float
        The sun's angle from the vertical. [degree]
    view_zenith : float
        The sensor's angle from the vertical. [degree]
    relative_azimuth : float
        The angle between the sun and the sensor as seen from the ground. It is 0 when the sun is behind the sensor.
        [degree]
    elevation : float
        The height of the ground. 6S takes ground below sea level as at sea level. [m]
    atmosphere : str
        The profile of gases. `standard_atmosphere` chooses one, and lists them.
    aerosol : str
        `continental`, `maritime`, `urban`, `desert` or `biomass-burning`.
    water_vapour : float or None
        A measured column above sea level, which replaces the gases of `atmosphere`. [g cm⁻²]
    """

    sun_zenith: float
    view_zenith: float = 0.0
    relative_azimuth: float = 0.0
    elevation: float = 0.0
    atmosphere: Profile = "us-standard"
    aerosol: Aerosol = "continental"
    water_vapour: float | None = None


@dataclass(frozen=True)
class Case:
    """One run of 6S: one band under one sky.

    Attributes
    ----------
    conditions : Conditions
        The geometry, elevation, gases and kind of aerosol.
    response : Response
        The band.
    aot550 : float
        The aerosol optical thickness at 550 nm.
    """

    conditions: Conditions
    response: Response
    aot550: float

    def deck(self) -> str:
        """Return the text that 6S reads. Inputs are rounded below what matters, so that like cases share a result."""
        sky, band = self.conditions, self.response
        if not (0 <= sky.sun_zenith < 90 and 0 <= sky.view_zenith < 90):  # 6S would print nonsense, and exit with 0
            raise ValueError("The sun and the sensor must be above the horizon.")
        azimuth = sky.relative_azimuth if sky.view_zenith else 0
        gases = [str(_PROFILES[sky.atmosphere])]
        if sky.water_vapour is not None:
            gases = ["8", f"{sky.water_vapour:.2f} {_TYPICAL_OZONE_ATM_CM}"]
        aerosol = [str(_AEROSOLS[sky.aerosol]), "0", f"{self.aot550:.3f}"] if self.aot550 >= 0.0005 else ["0", "-1"]
        curve = ["1", f"{band.start_um:.4f} {band.wavelengths_um[-1]:.4f}", *map(str, band.weights)]
        lines = [
            "0",
            f"{sky.sun_zenith:.1f} 0 {sky.view_zenith:.1f} {azimuth:.0f} 4 4",  # no ratio depends on the date
            *gases,
            *aerosol,
            f"{-max(sky.elevation, 0) / 1000:.2f}",
            "-1000",  # the sensor is above the atmosphere
            *([str(band.sixs_filter)] if band.sixs_filter else curve),
            *("0", "0", "0", "0.1"),  # uniform Lambertian ground
            *("0", "-0.2"),  # ask for the coefficients of the correction
        ]
        return "\n".join(lines) + "\n"

    def parse(self, listing: str) -> Transfer:
        """Read the atmosphere from the `listing` that 6S printed. Raises ValueError unless the listing is whole."""
        gas = _numbers(listing, r"global gas\. trans\. :", 3)[2]
        transmittance = gas * _numbers(listing, r"total +sca\. +\" +:", 3)[2]
        if transmittance < 0.005:  # an opaque band, whose coefficients overflow their columns
            return Transfer(0.0, transmittance, 0.0, gas)
        offset, albedo = _numbers(listing, r"coefficients xa xb xc +: *\S+", 2)
        diffuse = _numbers(listing, r"environment +irr[\s*]+", 2)[1]
        width, sunlight = _numbers(listing, r"int\. sol\. spect \(in w/m2\)[\s*]+", 2)
        incoming = sunlight / width * math.cos(math.radians(round(self.conditions.sun_zenith, 1)))
        return Transfer(offset * transmittance, transmittance, albedo, gas, diffuse / incoming)


def _numbers(listing: str, label: str, count: int) -> list[float]:
    found = re.search(label + _NUMBER * count, listing)
    if found is None:
        raise ValueError("its listing is incomplete")
    return [float(number) for number in found.groups()]


def standard_atmosphere(latitude_deg: float, month: int) -> Profile:
    """Choose the standard profile of gases for a place and season.

    Parameters
    ----------
    latitude_deg : float
        The latitude, which is negative in the south. [degree]
    month : int
        From 1 to 12. Summer is May to October in the north, and the rest of the year in the south.

    Returns
    -------
    str
        `tropical`, `midlatitude-summer`, `midlatitude-winter`, `subarctic-summer` or `subarctic-winter`. The sixth
        profile, `us-standard`, is for an unknown place.

    Examples
    --------
    >>> standard_atmosphere(-33, month=1)
    'midlatitude-summer'
    """
    if abs(latitude_deg) < 23.5:
        return "tropical"
    summer = (5 <= month <= 10) == (latitude_deg > 0)
    if abs(latitude_deg) < 52.5:  # half-way between the 45° and 60° that the profiles stand for
        return "midlatitude-summer" if summer else "midlatitude-winter"
    return "subarctic-summer" if summer else "subarctic-winter"
