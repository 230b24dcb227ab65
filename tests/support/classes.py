"""A scene of three planted Gaussian classes, with training data."""

import numpy as np
import pyproj

from tests.support.products import write_raster

NAMES = ("bare", "forest", "water")
MEANS = np.array([[90.0, 100, 110], [40, 45, 130], [35, 25, 12]])
SHAPE = (60, 90)
_TO_DEGREES = pyproj.Transformer.from_crs(32614, 4326, always_xy=True)


def planted_cover():
    """Three upright stripes, 30 pixels wide, valued 1 to 3."""
    return np.repeat(np.arange(1, 4, dtype=np.uint8), 30)[None].repeat(SHAPE[0], axis=0)


def planted_image(cover=None, *, noise=4.0, seed=0):
    cover = planted_cover() if cover is None else cover
    rng = np.random.default_rng(seed)
    own = rng.normal(size=(3, *cover.shape)) * (0.5 + 0.3 * cover) + 0.5 * rng.normal(size=cover.shape)
    return (np.moveaxis(MEANS[cover - 1], 2, 0) + noise * own).astype(np.float32)


def write_image(path, values=None):
    values = planted_image() if values is None else values
    return write_raster(path, values, names=("green", "red", "nir", "swir16")[: len(values)])


def lonlat(row, col):
    return list(_TO_DEGREES.transform(500_000 + 30 * col, 4_500_000 - 30 * row))


def box(name, row, col, height=8, width=8, **properties):
    corners = [(row, col), (row + height, col), (row + height, col + width), (row, col + width), (row, col)]
    geometry = {"type": "Polygon", "coordinates": [[lonlat(*corner) for corner in corners]]}
    return {"type": "Feature", "geometry": geometry, "properties": {"class": name, **properties}}


def collection(*features):
    return {"type": "FeatureCollection", "features": list(features)}


def training(*more, names=NAMES):
    """Three 8 × 8 boxes in each stripe, all above row 40."""
    return collection(*(box(name, row, 30 * i + 4) for i, name in enumerate(names) for row in (2, 14, 26)), *more)


def training_mask():
    mask = np.zeros(SHAPE, bool)
    for row in (2, 14, 26):
        for col in (4, 34, 64):
            mask[row : row + 8, col : col + 8] = True
    return mask


def legend(item, key="classes"):
    return {entry["value"]: entry["title"] for entry in item["assets"][key]["classification:classes"]}


def message(results, code):
    return " ".join(warning["message"] for warning in results["report"]["warnings"] if warning["code"] == code)
