"""A haze spectrum from single scattering, for where 6S cannot run. It leaves out absorption by gases."""

import math
from collections.abc import Sequence

from isolume.core.atmosphere.rayleigh import rayleigh_optical_depth
from isolume.core.atmosphere.sixs.case import Case
from isolume.core.atmosphere.transfer import Transfer

_SCALE_HEIGHT_M = 8500
# A continental aerosol: its Ångström exponent, albedo, phase function towards the back, and share scattered forwards.
_ANGSTROM, _ALBEDO, _BACK_PHASE, _FORWARD = 1.1, 0.89, 0.22, 0.84


class SingleScattering:
    """A solver for `Sky` that needs no program, for where 6S cannot run.

    It assumes a continental aerosol and leaves out absorption by gases, so bright ground may come out up to a tenth too
    dark.
    """

    def run(self, cases: Sequence[Case]) -> list[Transfer]:
        """Return the `Transfer` of each of `cases`."""
        return [_transfer(case) for case in cases]


def _transfer(case: Case) -> Transfer:
    sky, wavelength = case.conditions, case.response.centre_um
    sun, view, azimuth = map(math.radians, (sky.sun_zenith, sky.view_zenith, sky.relative_azimuth))
    cos_sun, cos_view = math.cos(sun), math.cos(view)
    cos_scattering = cos_sun * cos_view + math.sin(sun) * math.sin(view) * math.cos(azimuth)
    molecules = rayleigh_optical_depth(wavelength) * math.exp(-max(sky.elevation, 0) / _SCALE_HEIGHT_M)
    aerosol = case.aot550 * (wavelength / 0.55) ** -_ANGSTROM
    path = (molecules * 0.75 * (1 + cos_scattering**2) + aerosol * _ALBEDO * _BACK_PHASE) / (4 * cos_sun * cos_view)
    lost = molecules / 2 + aerosol * (1 - _ALBEDO * _FORWARD)  # what is scattered forwards still arrives
    skylight = math.exp(-lost / cos_sun) - math.exp(-(molecules + aerosol) / cos_sun)
    return Transfer(path, math.exp(-lost / cos_sun - lost / cos_view), lost / (1 + lost), 1.0, skylight)
