"""A small picture of a product."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from PIL import Image

from isolume.stac.writing.layer import Layer

_COMPOSITES = (("red", "green", "blue"), ("nir", "red", "green"), ("nir08", "red", "green"), ("b3", "b2", "b1"))


def composite_bands(names: Sequence[str]) -> list[str]:
    """The bands to show as red, green and blue: true colour where there is one, or else grey."""
    return next((list(rgb) for rgb in _COMPOSITES if set(rgb) <= set(names)), [names[0]] * 3)


def write_thumbnail(path: Path, layers: Sequence[Layer], overviews: Mapping[str, np.ndarray]) -> None:
    """A PNG of the first layer in its class colours, or else of the bands, stretched from 2% to 98%."""
    first = layers[0]
    rgba = np.zeros((*overviews[first.key].shape, 4), np.uint8)
    if first.classes:
        for value, entry in first.classes.items():
            rgba[overviews[first.key] == value] = (*bytes.fromhex(entry.colour), 255)
    else:
        by_key = {layer.key: layer for layer in layers}
        values = np.array([by_key[key].decode(overviews[key]) for key in composite_bands(list(by_key))])
        valid = np.isfinite(values).all(axis=0)
        if valid.any():
            low, high = np.percentile(values[:, valid], [2, 98], axis=1)
            stretched = (values[:, valid].T - low) / np.maximum(high - low, 1e-12)
            rgba[valid, :3] = 255 * np.clip(stretched, 0, 1) ** 0.8
            rgba[valid, 3] = 255
    Image.fromarray(rgba).save(path, compress_level=1)
