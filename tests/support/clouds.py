"""Top-of-atmosphere images with planted clouds, shadows and the ground that is mistaken for them.

The spectra are textbook values for each cover under a clear sky, and are not taken from the code under test.
"""

import numpy as np

from tests.support.products import BANDS, BIAS, ESUN, GAIN, write_tm

SPECTRA = {
    "forest": (0.085, 0.07, 0.045, 0.30, 0.14, 0.055),
    "shade": (0.07, 0.05, 0.03, 0.10, 0.04, 0.015),
    "cloud": (0.62, 0.60, 0.61, 0.66, 0.48, 0.33),
    "water": (0.085, 0.06, 0.04, 0.02, 0.006, 0.003),
    "burn": (0.09, 0.07, 0.065, 0.08, 0.11, 0.11),
    "sand": (0.24, 0.30, 0.41, 0.48, 0.62, 0.55),
    "roof": (0.50, 0.50, 0.50, 0.52, 0.45, 0.38),
    "snow": (0.85, 0.82, 0.82, 0.75, 0.06, 0.05),
}
SUN = {"sun_elevation_deg": 55.0, "sun_azimuth_deg": 125.0}
OFFSET = (-16, -23)
"""Rows and columns to the shadow of a cloud 1,200 m high under that sun, in pixels of 30 m."""
CUMULUS = ((60, 70, 13), (120, 140, 9), (140, 60, 6))


def ground(cover="forest", shape=(180, 200)):
    noise = np.random.default_rng(0).normal(1, 0.02, shape)
    return (np.array(SPECTRA[cover])[:, None, None] * noise).astype("float32")


def paint(image, cover, where):
    image[:, *where] = np.array(SPECTRA[cover])[:, None, None]


def opacity(shape, clouds, offset=(0, 0)):
    """Round clouds, given by row, column and radius, that are opaque in the middle and fade outwards."""
    rows, cols = np.indices(shape)
    each = [1.6 * (1 - np.hypot(rows - r - offset[0], cols - c - offset[1]) / radius) for r, c, radius in clouds]
    return np.clip(np.max(each, axis=0), 0, 1)


def add_clouds(image, clouds=CUMULUS, offset=OFFSET):
    """Darken and cover the image in place, and return where it is plainly cloud, and plainly shadow."""
    cloud = opacity(image.shape[1:], clouds)
    shadow = np.minimum(2 * opacity(image.shape[1:], clouds, offset), 1) if offset else 0 * cloud
    image *= 1 - shadow * (1 - np.divide(SPECTRA["shade"], SPECTRA["forest"]))[:, None, None]
    image += cloud * (np.array(SPECTRA["cloud"])[:, None, None] - image)
    return cloud > 0.2, (shadow > 0.7) & (cloud == 0)


def by_name(image, names=BANDS):
    return {name: image[BANDS.index(name)] for name in names}


def write_cloudy_tm(folder, image, **options):
    """The image as a Landsat 5 product with no QA band. Blue saturates at 0.39, as it really does."""
    radiance = image * (ESUN * np.sin(np.radians(55)) / np.pi / 1.0167**2)[:, None, None]
    numbers = np.clip(np.rint((radiance - BIAS[:, None, None]) / GAIN[:, None, None]), 1, 255)
    return write_tm(folder, numbers.astype("uint8"), **options)
