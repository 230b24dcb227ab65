"""Values as the colours of a picture, for thumbnails and for the pages."""

from collections.abc import Mapping

import numpy as np

from isolume.stac.writing.layer import MapClass

_GAMMA = 0.8


def stretch_limits(pixels: np.ndarray) -> np.ndarray:
    """The 2nd and 98th percentile of each band of (bands, pixels), as two rows. They are 0 if there is no pixel."""
    return np.percentile(pixels, [2, 98], axis=1) if pixels.size else np.zeros((2, len(pixels)))


def stretched(values: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """RGBA of one or three bands, each from black at `low` to full at `high`. No data is transparent."""
    rgba = np.zeros((*values.shape[1:], 4), np.uint8)
    valid = np.isfinite(values).all(axis=0)
    share = (values[:, valid].T - low) / np.maximum(high - low, 1e-12)
    rgba[valid, :3], rgba[valid, 3] = 255 * share.clip(0, 1) ** _GAMMA, 255
    return rgba


def in_class_colours(values: np.ndarray, classes: Mapping[int, MapClass]) -> np.ndarray:
    """RGBA of a class map. A value that is no class is transparent."""
    rgba = np.zeros((*values.shape, 4), np.uint8)
    for value, entry in classes.items():
        rgba[values == value] = (*bytes.fromhex(entry.colour), 255)
    return rgba
