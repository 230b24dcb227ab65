"""Small arrays with a planted truth, for the direct tests of `isolume.core`."""

import numpy as np
from scipy import ndimage

from isolume.core.atmosphere import SingleScattering, band_response
from isolume.core.atmosphere.sixs import Conditions, Sky

WAVELENGTHS_UM = {"blue": 0.485, "green": 0.56, "red": 0.66, "nir": 0.84, "swir16": 1.65, "swir22": 2.22}
GAINS, OFFSETS = np.array([1.25, 0.8, 1.1]), np.array([-12.0, 9.0, 4.0])


def texture(shape, seed=0, scale=2.0):
    """A smooth random field with a mean of 0 and a deviation of 1."""
    field = ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=shape), scale, mode="wrap")
    return (field - field.mean()) / field.std()


def planted_pair(pixels=3000, *, changed=0.0, noise=0.5, seed=0):
    """A date and its reference (3, pixels), joined by GAINS and OFFSETS. The first share `changed` is unrelated."""
    rng = np.random.default_rng(seed)
    ground = rng.uniform(20, 120, pixels) + rng.uniform(0, 30, (3, pixels))
    values = (ground - OFFSETS[:, None]) / GAINS[:, None]
    count = round(changed * pixels)
    values[:, :count] = rng.uniform(20, 220, (3, count))
    return values + rng.normal(0, noise, ground.shape), ground + rng.normal(0, noise, ground.shape)


def gains_of(fits):
    return np.array([fit.map.gain for fit in fits])


def plain_sky():
    """A sky that needs no 6S. Scenes made with it share their physics with the methods, so they test the inversion."""
    responses = {name: band_response(None, None, centre) for name, centre in WAVELENGTHS_UM.items()}
    return Sky(SingleScattering(), Conditions(35.0), responses)


def forest(swir):
    """The reflectance of vegetation that obeys eq. 11 of Song et al., from that at 2.2 µm."""
    swir = np.asarray(swir, float)
    bands = swir / 4, 0.02 + swir / 2, swir / 2, np.full(swir.shape, 0.3), 2.5 * swir, swir
    return dict(zip(WAVELENGTHS_UM, bands, strict=True))


def seen_through(ground, aot):
    """Top-of-atmosphere reflectance under `plain_sky`."""
    return {name: air.to_toa(ground[name]) for name, air in plain_sky().at(aot, list(ground)).items()}
