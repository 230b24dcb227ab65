"""A small picture of a product."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from PIL import Image

from isolume.stac.writing.colours import in_class_colours, stretch_limits, stretched
from isolume.stac.writing.layer import Layer

_COMPOSITES = (("red", "green", "blue"), ("nir", "red", "green"), ("nir08", "red", "green"), ("b3", "b2", "b1"))


def composite_bands(names: Sequence[str]) -> list[str]:
    """The bands to show as red, green and blue: true colour where there is one, or else grey."""
    return next((list(rgb) for rgb in _COMPOSITES if set(rgb) <= set(names)), [names[0]] * 3)


def write_thumbnail(path: Path, layers: Sequence[Layer], overviews: Mapping[str, np.ndarray]) -> None:
    """A PNG of the first layer in its class colours, or else of the bands, stretched from 2% to 98%."""
    first = layers[0]
    if first.classes:
        rgba = in_class_colours(overviews[first.key], first.classes)
    else:
        by_key = {layer.key: layer for layer in layers}
        values = np.array([by_key[key].decode(overviews[key]) for key in composite_bands(list(by_key))])
        rgba = stretched(values, *stretch_limits(values[:, np.isfinite(values).all(axis=0)]))
    Image.fromarray(rgba).save(path, compress_level=1)
