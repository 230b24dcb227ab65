"""Writing a change map, and what its report always says."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from isolume.core.quality import Quality
from isolume.core.radiometry.quantity import Quantity
from isolume.processes.context import Context
from isolume.processes.products import Arrays, Product, Written
from isolume.processes.reductions import sample
from isolume.stac.grid import Window
from isolume.stac.metadata import Band, Metadata
from isolume.stac.scene import Pixels, Scene
from isolume.stac.writing.items import timestamp
from isolume.stac.writing.layer import QUALITY, Layer, MapClass

CHANGE = Layer(
    "change", "Change", "uint8", 255, classes={0: MapClass("no change", "E8E8E8"), 1: MapClass("change", "D55E00")}
)
MAGNITUDE = Layer("magnitude", "Change magnitude")
EXAMPLE = {
    "before": "/data/LT05_L1TP_028031_19910623_20200915_02_T1",
    "after": "/data/LE07_L1TP_028031_20010610_20200917_02_T1",
}

type Magnitude = Callable[[Window], tuple[np.ndarray, np.ndarray]]
"""A block's float32 magnitude, NaN where either date is not usable, and the flags of both dates."""


def sample_magnitude(context: Context, scene: Scene, magnitude: Magnitude) -> np.ndarray:
    """One pass, for a magnitude that depends on a pixel's neighbours. `scene` gives the grid."""

    def pixels(window: Window) -> Pixels:
        values, flags = magnitude(window)
        return [values], flags

    derived = scene.derive(pixels, Quantity.MAP, [Band(MAGNITUDE.key)])
    return sample(context, [derived], "Choosing a threshold").values[0][0]


def write_change_map(
    context: Context, pair: Sequence[Scene], magnitude: Magnitude, threshold: float
) -> tuple[Written, dict[str, Any]]:
    """The `change`, `magnitude` and `quality` assets, and the areas for the report."""
    before, after = (scene.metadata for scene in pair)

    def compute(window: Window) -> Arrays:
        values, flags = magnitude(window)
        change = np.where(np.isnan(values), np.uint8(255), values > threshold)
        return {CHANGE.key: change, MAGNITUDE.key: values, QUALITY.key: flags & np.uint8(~Quality.MASKED & 0xFF)}

    times = sorted(when for when in (before.datetime, after.datetime) if when)
    span = {"start_datetime": timestamp(times[0]), "end_datetime": timestamp(times[1])} if len(times) == 2 else {}
    metadata = Metadata(f"{before.name} to {after.name}", Quantity.MAP, datetime=after.datetime)
    written = context.write(
        Product(pair[0].grid, metadata, [CHANGE, MAGNITUDE, QUALITY], compute, pair, properties=span)
    )

    unchanged, changed = written.pixels[CHANGE.key][:2]
    areas = written.areas_km2.get(CHANGE.key)
    extent = f"{changed:,} pixels" if areas is None else f"{areas[1]:,.2f} km²"
    return written, {
        "summary": f"{extent} changed: {changed / (changed + unchanged):.1%} of what is clear on both dates.",
        "changed_area_km2": None if areas is None else areas[1],
        "compared_area_km2": None if areas is None else areas[:2].sum(),
        "changed_pixels": changed,
        "compared_pixels": changed + unchanged,
        "changed_share": changed / (changed + unchanged),
        "threshold": threshold,
    }
