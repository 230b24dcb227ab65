"""Values that do not fit the type of their layer. They are counted as they are written, whatever computed them."""

from collections.abc import Mapping, Sequence

import numpy as np

from isolume.core.errors import Notice, WrongQuantityError
from isolume.core.linear import Linear
from isolume.core.quality import Quality, has_flag
from isolume.stac.scene.metadata import Metadata
from isolume.stac.writing.layer import QUALITY, Layer

MAX_CLIPPED_SHARE = 0.5
"""If more of a product's values are clipped, it is refused."""
_MAX_NAMED = 8


def can_clip(layer: Layer) -> bool:
    """Whether the layer holds scaled values as integers. Classes, counts and copied DN always fit."""
    return np.dtype(layer.dtype).kind != "f" and not layer.is_categorical and layer.scale != Linear()


def count_clipped(layer: Layer, stored: Mapping[str, np.ndarray]) -> np.ndarray:
    """Return how many of a block's pixels lie at an end of the layer's range, and how many hold data.

    Saturated pixels are left out of the first count, since their flag already says that their value is unknown.
    """
    numbers, (low, high) = stored[layer.key], layer.stored_range
    at_end = (numbers == low) | (numbers == high)
    if QUALITY.key in stored and at_end.any():
        at_end &= ~has_flag(stored[QUALITY.key], Quality.SATURATED)
    return np.array([np.count_nonzero(at_end), numbers.size - np.count_nonzero(layer.is_nodata(numbers))])


def judge_clipping(metadata: Metadata, layers: Sequence[Layer], counts: Mapping[str, np.ndarray]) -> tuple[Notice, ...]:
    """Return a warning if any values were clipped, and raise if most were. `counts` sums `count_clipped` by key."""
    clipped = [layer for layer in layers if layer.key in counts and counts[layer.key][0]]
    if not clipped:
        return ()
    total, valid = np.sum(list(counts.values()), axis=0).tolist()
    low, high = clipped[0].scale(np.array(clipped[0].stored_range, float))
    named = ", ".join(f"{counts[layer.key][0]:,} in {layer.key}" for layer in clipped[:_MAX_NAMED])
    named += f", and more in {len(clipped) - _MAX_NAMED} other layers" if len(clipped) > _MAX_NAMED else ""
    share = f"{total / valid:.0%}" if total >= 0.01 * valid else "under 1%"
    found = (
        f"{total:,} values of {metadata.name} ({share}) do not fit the output, which holds {low:.5g} to {high:.5g} in "
        f"{clipped[0].key}: {named}."
    )
    advice = "Check the input's scale and nodata value."
    if metadata.quantity.is_reflectance:
        advice = (
            "Reflectance lies between 0 and about 1. If the input holds reflectance × 10000, give scale=0.0001 to "
            "`ingest`. Otherwise check its calibration, its nodata value and the sun's elevation."
        )
    if total > MAX_CLIPPED_SHARE * valid:
        raise WrongQuantityError(f"{found} {advice}")
    return (Notice("values-clipped", f"{found} They were clipped to that range. {advice}"),)
