"""Telling an alpha band from a band of the image."""

from collections.abc import Sequence

import numpy as np
from rasterio.enums import ColorInterp

from isolume.stac.scene.labels import parse_label

_OPAQUE_BYTES = (1, 255)
_MIN_OPAQUE_SHARE = 0.8


def declared_alpha(colours: Sequence[ColorInterp], descriptions: Sequence[str]) -> list[int]:
    """The bands, counted from 1, that a file of several calls alpha and does not describe as spectral."""
    labels = [parse_label(text) for text in descriptions]
    return [
        index
        for index, (colour, label) in enumerate(zip(colours, labels, strict=True), 1)
        if len(labels) > 1 and not label.is_spectral and (colour is ColorInterp.alpha or label.quality == "alpha")
    ]


def holds_opacity(stored: np.ndarray) -> bool:
    """Whether nearly all of these numbers are 0 or one top value. Edges may be feathered."""
    shown = stored[stored > 0]
    if not shown.size:
        return True
    is_opaque = np.count_nonzero(shown == shown.max()) >= _MIN_OPAQUE_SHARE * shown.size
    return bool(is_opaque and (stored.itemsize > 1 or shown.max() in _OPAQUE_BYTES))
