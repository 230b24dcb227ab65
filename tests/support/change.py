"""Pairs of dates with planted change."""

import numpy as np

from tests.support.products import BANDS, textured_dn, write_raster

CLEARING = np.array([6, 8, 14, -15, 25, 20], "float32")

COVERS = {
    # Round figures for the reflectance of common covers in the six `BANDS`, as spectral libraries show them.
    "forest": (0.025, 0.045, 0.03, 0.30, 0.13, 0.055),
    "crop": (0.03, 0.07, 0.04, 0.45, 0.20, 0.08),
    "grass": (0.05, 0.08, 0.08, 0.28, 0.25, 0.14),
    "soil": (0.09, 0.13, 0.17, 0.25, 0.33, 0.27),
    "water": (0.03, 0.04, 0.025, 0.012, 0.005, 0.003),
    "silty water": (0.06, 0.09, 0.09, 0.06, 0.012, 0.008),
    "char": (0.035, 0.045, 0.055, 0.09, 0.15, 0.16),
    "slash": (0.04, 0.07, 0.08, 0.24, 0.26, 0.14),
    "stubble": (0.07, 0.10, 0.13, 0.24, 0.33, 0.20),
    "concrete": (0.20, 0.24, 0.27, 0.31, 0.35, 0.32),
}
EVENTS = {
    "burn": ("forest", "char"),
    "water-gain": ("grass", "silty water"),
    "water-loss": ("water", "soil"),
    "vegetation-loss": ("forest", "slash"),
    "vegetation-gain": ("stubble", "crop"),
    "built": ("grass", "concrete"),
}


def spectra(*covers):
    """One pixel of each cover, by role."""
    return dict(zip(BANDS[1:], np.array([COVERS[cover] for cover in covers], "float32").T[1:], strict=True))


def landscape_pair(*events, rows=12, seed=0, shape=(80, 90)):
    """Reflectance of strips of five covers, hazier on the later date, and a map of the `events` from 1.

    Each event is the cover before and the cover after, and takes `rows` rows from the top down.
    """
    rng = np.random.default_rng(seed)
    strips = np.array([COVERS[name] for name in ("forest", "crop", "grass", "soil", "water")]).T
    before = np.repeat(strips[:, None, np.arange(shape[1]) * 5 // shape[1]], shape[0], axis=1)
    after, truth = before.copy(), np.zeros(shape, "uint8")
    for index, covers in enumerate(events):
        part = slice(index * rows, (index + 1) * rows)
        before[:, part], after[:, part] = (np.array(COVERS[cover])[:, None, None] for cover in covers)
        truth[part] = index + 1
    texture = rng.uniform(0.9, 1.1, shape) * rng.uniform(0.96, 1.04, before.shape)
    after = 0.9 * after * texture + np.array([0.04, 0.03, 0.02, 0.01, 0.004, 0.002])[:, None, None]
    before, after = ((date + rng.normal(0, 0.002, date.shape)).astype("float32") for date in (before * texture, after))
    return before, after, truth


def pixels(*images):
    """Each (bands, rows, cols) image as (bands, pixels)."""
    return [image.reshape(len(image), -1) for image in images]


def planted_pair(folder, *, gain=1.0, offset=0.0, names=BANDS, **options):
    """Noisy float dates with one clearing of 30 × 40 pixels, and where it is."""
    before = textured_dn().astype("float32")
    truth = np.zeros(before.shape[1:], bool)
    truth[40:70, 30:70] = True
    after = before + CLEARING[:, None, None] * truth + np.random.default_rng(1).normal(0, 0.7, before.shape)
    return write_pair(folder, before, (gain * after + offset).astype("float32"), names=names, **options), truth


def write_pair(folder, before, after, **options):
    return {
        "before": write_raster(folder / "before.tif", before, **options),
        "after": write_raster(folder / "after.tif", after, **options),
    }
