"""Published lines between Landsat sensors, and the atmosphere that Paolini et al. 2006 apply after them."""

import math

from isolume.core.atmosphere.dos import DARK_REFLECTANCE, Atmosphere, Lighting
from isolume.core.atmosphere.rayleigh import rayleigh_optical_depth
from isolume.core.linear import Linear


def _by_band(gains: str, offsets: str) -> dict[str, Linear]:
    rows = zip(("blue", "green", "red", "nir", "swir16", "swir22"), gains.split(), offsets.split(), strict=True)
    return {name: Linear(float(gain), float(offset)) for name, gain, offset in rows}


VOGELMANN = _by_band("0.9398 1.7731 1.5348 1.4239 0.9828 1.3017", "4.2934 4.7289 3.9796 7.0320 7.0185 7.6568")
"""Landsat 5 TM DN to ETM+ DN at high gain (Vogelmann et al. 2001; Paolini's table 1)."""
ETM_HIGH_GAIN = _by_band("0.775 0.795 0.619 0.637 0.125 0.043", "-6.2 -6.4 -5.0 -5.1 -1.0 -0.35")
"""That DN to radiance, in W m⁻² sr⁻¹ µm⁻¹ (Paolini's table 2)."""

_ROY_RMA = _by_band("0.9785 0.9542 0.9825 1.0073 1.0171 0.9949", "-0.0095 -0.0016 -0.0022 -0.0021 -0.0030 0.0029")
ROY = {
    ("oli", "ols"): _by_band("0.8474 0.8483 0.9047 0.8462 0.8937 0.9071", "0.0003 0.0088 0.0061 0.0412 0.0254 0.0172"),
    ("etm+", "ols"): _by_band("0.8850 0.9317 0.9372 0.8339 0.8639 0.9165", "0.0183 0.0123 0.0123 0.0448 0.0306 0.0116"),
    ("oli", "rma"): _ROY_RMA,
    ("etm+", "rma"): {name: line.inverse() for name, line in _ROY_RMA.items()},
}
"""Surface reflectance between ETM+ and OLI, by the sensor converted *to* and the regression (Roy et al. 2016)."""


def paolini_dos3(dark_radiance: float, light: Lighting) -> Atmosphere:
    """Rayleigh loss on the sun's path, none on the view path, and no skylight (Paolini's eqs. 3–6)."""
    depth = rayleigh_optical_depth(light.wavelength_um)
    sun = math.exp(-depth / light.cos_sun)
    return Atmosphere(dark_radiance - DARK_REFLECTANCE * light.white_radiance * sun, 1.0, sun, 0.0, depth)
