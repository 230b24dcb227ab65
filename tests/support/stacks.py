"""Stacks of planted reflectance, stored as exports store it."""

import numpy as np
from scipy import ndimage

from tests.support.products import write_raster

SHAPE = (40, 48)
LEVELS = {"coastal": 0.05, "blue": 0.06, "green": 0.09, "red": 0.08, "nir": 0.32, "swir16": 0.21, "swir22": 0.13}
LEVELS |= {"nir08": 0.34, "rededge1": 0.14, "cirrus": 0.004, "pan": 0.085}
SIX = ["blue", "green", "red", "nir", "swir16", "swir22"]
CLOUD_PATCH = np.zeros(SHAPE, bool)
CLOUD_PATCH[10:18, 20:30] = True


def reflectance(names, seed=0):
    """A different textured band for each name, in steps of 0.0001. A name gives the same band in every call."""
    fields = ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=(len(LEVELS) + 1, *SHAPE)), (0, 2, 2))
    fields = np.clip(fields / fields.std(), -3, 3)
    places = [list(LEVELS).index(name) for name in names]
    return np.array(
        [LEVELS[n] * (1 + 0.15 * fields[-1] + 0.08 * fields[p]) for n, p in zip(names, places, strict=True)]
    ).round(4)


STORAGES = {
    "fraction": lambda values: values.astype("float32"),
    "10000": lambda values: np.rint(values * 1e4).astype("uint16"),
    "10000 signed": lambda values: np.rint(values * 1e4).astype("int16"),
    "10000 + 1000": lambda values: np.rint(values * 1e4 + 1000).astype("uint16"),
    "collection 2": lambda values: np.rint((values + 0.2) / 2.75e-5).astype("uint16"),
    "bytes": lambda values: np.rint(values * 400).astype("uint8"),
}


def write_stack(path, bands, storage="10000", *, layers=None, seed=0, **options):
    """`bands` maps each description to the common name of what is planted, and `layers` to an array or a number."""
    stored = STORAGES[storage](reflectance(list(bands.values()), seed))
    extra = [np.broadcast_to(layer, SHAPE).astype(stored.dtype) for layer in (layers or {}).values()]
    path.parent.mkdir(parents=True, exist_ok=True)
    return write_raster(path, np.array([*stored, *extra]), names=[*bands, *(layers or {})], **options)


def described(text, names=SIX):
    return dict(zip(text.split(), names, strict=True))


def inferred(scene):
    return {inference.subject: inference.value for inference in scene.metadata.inferences}


def notices(scene):
    return {notice.code for notice in scene.metadata.notices}
