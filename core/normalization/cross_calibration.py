"""Published lines between Landsat sensors, and the atmosphere that Paolini et al. 2006 apply after them."""

from collections.abc import Mapping

import numpy as np

from isolume.core.arrays import Numbers, as_numbers
from isolume.core.atmosphere.dos import DARK_REFLECTANCE, Atmosphere, Lighting
from isolume.core.atmosphere.rayleigh import rayleigh_optical_depth
from isolume.core.linear import Linear


def _by_band(gains: str, offsets: str) -> dict[str, Linear]:
    rows = zip(("blue", "green", "red", "nir", "swir16", "swir22"), gains.split(), offsets.split(), strict=True)
    return {name: Linear(float(gain), float(offset)) for name, gain, offset in rows}


VOGELMANN = _by_band("0.9398 1.7731 1.5348 1.4239 0.9828 1.3017", "4.2934 4.7289 3.9796 7.0320 7.0185 7.6568")
"""By band name, the `Linear` from Landsat 5 TM DN to ETM+ DN at high gain. Vogelmann et al. (2001), as in table 1 of
Paolini et al. (2006).
"""
ETM_HIGH_GAIN = _by_band("0.775 0.795 0.619 0.637 0.125 0.043", "-6.2 -6.4 -5.0 -5.1 -1.0 -0.35")
"""By band name, the `Linear` from ETM+ DN at high gain to W m⁻² sr⁻¹ µm⁻¹. Table 2 of Paolini et al. (2006)."""

_ROY_RMA = _by_band("0.9785 0.9542 0.9825 1.0073 1.0171 0.9949", "-0.0095 -0.0016 -0.0022 -0.0021 -0.0030 0.0029")
ROY = {
    ("oli", "ols"): _by_band("0.8474 0.8483 0.9047 0.8462 0.8937 0.9071", "0.0003 0.0088 0.0061 0.0412 0.0254 0.0172"),
    ("etm+", "ols"): _by_band("0.8850 0.9317 0.9372 0.8339 0.8639 0.9165", "0.0183 0.0123 0.0123 0.0448 0.0306 0.0116"),
    ("oli", "rma"): _ROY_RMA,
    ("etm+", "rma"): {name: line.inverse() for name, line in _ROY_RMA.items()},
}
"""The `Linear` between the surface reflectance of ETM+ and OLI, from table 2 of Roy et al. (2016). Look it up as
`ROY[target, regression][band]`. The target is the sensor to convert to, `oli` or `etm+`, and the regression is `ols`
or `rma`.
"""


def paolini_dos3(dark_radiance: Numbers, light: Lighting) -> Atmosphere:
    """Estimate one band's atmosphere from its dark object, by Paolini's form of DOS3.

    Molecules dim the sun's path. Unlike in `dos3`, the path to the sensor is clear and there is no skylight.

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
    Paolini et al. (2006), eqs. 3 to 6.
    """
    depth = rayleigh_optical_depth(light.wavelength_um)
    sun = as_numbers(np.exp(-depth / light.cos_sun))
    path = as_numbers(dark_radiance) - DARK_REFLECTANCE * light.white_radiance * sun
    return Atmosphere(path, 1.0, sun, 0.0, depth)


def vogelmann_mismatch(radiance_gains: Mapping[str, float]) -> dict[str, float]:
    """Measure how far Vogelmann's lines are from what a TM product's own calibration implies.

    The lines hold for TM DN as they were scaled around 2000, and later products are scaled in other ways.

    Parameters
    ----------
    radiance_gains : mapping of str to float
        The product's gain for each band, by common name. [W m⁻² sr⁻¹ µm⁻¹ per DN]

    Returns
    -------
    dict of str to float
        For each band, the gain that the lines imply over the product's own, less 1. So 0 is perfect agreement.
    """
    return {band: VOGELMANN[band].gain * ETM_HIGH_GAIN[band].gain / gain - 1 for band, gain in radiance_gains.items()}
