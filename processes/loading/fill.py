"""Fill that a raster does not declare, which would otherwise be mapped as change."""

from collections.abc import Sequence

import numpy as np

from isolume.core.errors import NoValidPixelsError
from isolume.core.quality import Quality, flag_where
from isolume.core.radiometry.quantity import Quantity
from isolume.processes.change.shared.no_change_model import SAMPLE_SIZE, subset
from isolume.processes.runtime.context import Context
from isolume.processes.runtime.reductions import Sample, sample
from isolume.stac.scene import Scene

_MIN_BANDS = 3
_NOTICEABLE_SHARE = 0.001


def sample_pair(context: Context, pair: Sequence[Scene]) -> tuple[list[Scene], Sample]:
    """A sample of both dates, and the dates with any undeclared fill flagged."""
    both = sample(context, pair, "Sampling both dates", SAMPLE_SIZE)
    flagged, kept = list(pair), np.ones(both.rows.size, bool)
    for index, (scene, values) in enumerate(zip(pair, both.values, strict=True)):
        if len(values) < _MIN_BANDS or scene.quantity in (Quantity.INDEX, Quantity.MAP) or not scene.excluded:
            continue
        blank = _is_blank(values)
        if blank.mean() > _NOTICEABLE_SHARE:
            context.warn(
                "undeclared-fill",
                f"{blank.mean():.1%} of {scene.metadata.name} is {values[0, blank.argmax()]:g} in every band, and was "
                "taken as no data. Declare it as the raster's nodata; if it is ground, give mask=none.",
            )
            flagged[index] = scene.flag(lambda _, block: flag_where(_is_blank(block.values), Quality.FILL), needs=scene)
            kept &= ~blank
    if not kept.any():
        raise NoValidPixelsError("no pixel holds data on both dates: the rest is one number in every band, as fill is.")
    return flagged, subset(both, kept)


def _is_blank(values: np.ndarray) -> np.ndarray:
    return (values[0] <= 0) & (values == values[0]).all(axis=0)
